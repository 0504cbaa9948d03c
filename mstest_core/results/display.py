"""How a result shows itself, at Python's prompt and in a notebook."""

from html import escape

import pandas as pd

from mstest_core.errors import counted
from mstest_core.notes import first_of, remedies_of, with_keywords
from mstest_core.results.localizing import fails
from mstest_core.results.view import Diagnosis, View

_MOST_ROWS = 12


def as_text(view: View) -> str:
    found = _table(view)
    table = [found.to_string(index=False, max_rows=_MOST_ROWS)] if len(found) else []
    return "\n".join([*_summary(view), *table, *_notes(view)])


def as_html(view: View) -> str:
    """The classes keep a notebook from reading the user's $ signs as mathematics."""
    found = _table(view)
    table = found.to_html(index=False, max_rows=_MOST_ROWS) if len(found) else ""
    summary = "<br>".join(map(escape, _summary(view)))
    notes = "".join(f"<p>{escape(text)}</p>" for text in _notes(view))
    return f'<div class="tex2jax_ignore mathjax_ignore"><p>{summary}</p>{table}{notes}</div>'


def _table(view: View) -> pd.DataFrame:
    """Return the findings; a plate's lists of wells would be too long to print."""
    return view.findings_table.drop(columns="core_wells", errors="ignore")


def _summary(view: View) -> list[str]:
    noun, tolerance = view.scores.noun, view.settings.get("tolerance")
    band, what = (f" ± {tolerance}", "the band") if tolerance else ("", "the reference")
    lines = [
        *[view.diagnosis] * bool(view.diagnosis),
        f"Multiscale test of {len(view.design):,} points against "
        f"{view.design.reference_label}{band}, "
        f"{view.settings['method']}, {view.exactness}, kernel {view.settings['kernel']}",
    ]
    if not view.localized and view.method.can_use(view.design):  # else p is not of the question
        outcome = "rejected" if view.reject else "not rejected"
        lines.append(
            f"T_n = {view.calibration.statistic:.4f}, critical value = {view.critical_value:.4f}, "
            f"p = {view.pvalue:.4g}: {outcome} at alpha = {view.alpha:g}"
        )
    if view.is_void:
        lines.append("This method does not suit the data, so its findings cannot be trusted:")
    elif len(view.table):
        minimal = counted(len(view.table), f"minimal {noun}")
        found = f"{counted(len(view.findings), 'finding')}, from {minimal}"
        lines.append(f"{found}; the truth leaves {what} somewhere inside each:")
    elif not (view.reject or view.localized):
        lines.append(f"No significant {noun}. That does not prove {what} right.")
    return lines


def _notes(view: View) -> list[str]:
    notes = (note for note in view.notes if note is not first_of(Diagnosis, view.notes))
    lines = [f"Note: {note.text} {with_keywords(remedies_of(note))}".strip() for note in notes]
    return lines + ["To see where the model holds, call localize()."] * fails(view)
