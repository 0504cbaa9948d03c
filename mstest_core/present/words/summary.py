"""A result as plain text, for a terminal."""

import textwrap

from mstest_core.errors import counted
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
    if fails(view):
        step = "Add --localize to test against the model fitted where it holds."
        steps = [step] * (view.holds_somewhere is not False)
        paragraphs.append("\n".join(steps + [_OTHER_MODELS] * (sample.shape == "curve")))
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
    for note in untold_notes(view):
        advice = with_flags(note.remedies, request)
        paragraphs.append(f"{_wrapped('Note: ' + note.text)}\n{advice}".strip())
    tested = f"Tested {sample.y_name} against {sample.x_name}. Reference: {sample.reference_label}."
    paragraphs.append("\n".join((tested, key_figures(view), _wrapped(" ".join(request.account)))))
    return "\n\n".join(filter(None, paragraphs))


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 100)
