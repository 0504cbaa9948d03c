"""A result as plain text, for a terminal."""

import textwrap

from mstest_core.notes import Note, by_priority, remedies_of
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
    """Return one line with the sizes, the statistic, the method and its exactness."""
    method = f"{view.settings['method']} test"
    if view.localized or view.is_void:  # their statistic is not that of the question
        return " · ".join([f"n = {len(view.design):,}", method, view.exactness])
    figures = f"Tₙ = {view.calibration.statistic:.4f}", f"κ = {view.critical_value:.4f}"
    scan = f"{view.settings['scan']} scan"
    return " · ".join([*view.design.words.sizes, *figures, method, scan, view.exactness])


def summary(request: Request, view: View) -> str:
    design, table = view.design, findings_table(view)
    paragraphs = [_wrapped(" ".join(verdict(view)))]
    if leading := leading_doubt(view):
        paragraphs[0] += f"\n{with_flags(leading.remedies, request)}".rstrip()
    notes = untold_notes(view)
    foremost = by_priority(notes)[:1]
    paragraphs += [_with_advice(note, request) for note in foremost]
    if fails(view) and view.holds_somewhere is None:
        paragraphs.append("Add --localize to test against the model fitted where it holds.")
    elif fails(view) and design.shape == "curve":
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
    tested = f"Tested {design.y_name} against {design.x_name}. Reference: {design.reference_label}."
    paragraphs.append("\n".join((tested, key_figures(view), _wrapped(" ".join(request.account)))))
    return "\n\n".join(filter(None, paragraphs))


def _with_advice(note: Note, request: Request) -> str:
    return f"{_wrapped('Note: ' + note.text)}\n{with_flags(remedies_of(note), request)}".strip()


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 100, break_on_hyphens=False)
