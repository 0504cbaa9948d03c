"""A result as plain text, for a terminal."""

import textwrap

from mstest_core.checks import by_importance
from mstest_core.errors import counted
from mstest_core.notes import Note
from mstest_core.present.words.estimates import estimates_table, fit_lines
from mstest_core.present.words.listing import as_text, findings_table
from mstest_core.present.words.remedies import with_flags
from mstest_core.present.words.sizes import size_lines
from mstest_core.present.words.verdict import leading_doubt, untold_notes, verdict
from mstest_core.questions.request import Request
from mstest_core.results.localizing import fails
from mstest_core.results.sizes import has_sizes
from mstest_core.results.view import View

_MOST_ROWS = 20
_OTHER_MODELS = "To try other models, use mstest models."


def key_figures(view: View) -> str:
    if view.localized or view.is_void:  # their statistic is not that of the question
        return f"n = {len(view.sample):,} · {view.settings['method']} test · {view.exactness}"
    subjects = f"{counted(view.sample.n_subjects, 'subject')} · " * bool(view.sample.design)
    return (
        f"n = {len(view.sample):,} · {subjects}Tₙ = {view.calibration.statistic:.4f} · "
        f"κ = {view.critical_value:.4f} · {view.settings['method']} test · "
        f"{view.settings['scan']} scan · {view.exactness}"
    )


def summary(request: Request, view: View) -> str:
    sample, table = view.sample, findings_table(view)
    paragraphs = [_wrapped(" ".join(verdict(view)))]
    if leading := leading_doubt(view):
        paragraphs[0] += f"\n{with_flags(leading.remedies, request)}".rstrip()
    notes = untold_notes(view)
    foremost = by_importance(notes)[:1]
    paragraphs += [_with_advice(note, request) for note in foremost]
    if fails(view) and view.holds_somewhere is None:
        paragraphs.append("Add --localize to test against the model fitted where it holds.")
    elif fails(view) and sample.shape == "curve":
        paragraphs.append(_OTHER_MODELS)
    table = table[:0] if view.is_void else table
    if len(table):
        paragraphs.append(as_text(table.head(_MOST_ROWS), view).to_string(index=False))
    if len(table) > _MOST_ROWS:
        paragraphs[-1] += f"\n... and {len(table) - _MOST_ROWS:,} more; --out FILE.xlsx saves all."
    paragraphs += map(_wrapped, size_lines(view))
    if view.sizes is None and has_sizes(view):
        what = "how far off the truth is at least" if view.reject else "what could have been shown"
        paragraphs.append(f"Add --complete to learn {what}. That takes longer.")
    paragraphs += (
        f"{line}\n{estimates_table(view).to_string(index=False)}" for line in fit_lines(view)
    )
    paragraphs += [_with_advice(note, request) for note in notes if note not in foremost]
    tested = f"Tested {sample.y_name} against {sample.x_name}. Reference: {sample.reference_label}."
    paragraphs.append("\n".join((tested, key_figures(view), _wrapped(" ".join(request.account)))))
    return "\n\n".join(filter(None, paragraphs))


def _with_advice(note: Note, request: Request) -> str:
    return f"{_wrapped('Note: ' + note.text)}\n{with_flags(note.remedies, request)}".strip()


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 100, break_on_hyphens=False)
