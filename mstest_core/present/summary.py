"""A result as plain text, for a terminal."""

import textwrap

from mstest_core.analysis import Analysis
from mstest_core.errors import quoted
from mstest_core.inference.result import Result
from mstest_core.present.listing import as_text
from mstest_core.present.verdict import verdict

_MOST_ROWS = 20


def key_figures(result: Result) -> str:
    settings = result.settings
    return (
        f"n = {result.n:,} · Tₙ = {result.statistic:.4f} · κ = {result.critical_value:.4f} · "
        f"{settings['scan']} scan · {'exact' if result.exact else 'approximate'}"
    )


def summary(analysis: Analysis) -> str:
    request, result = analysis.request, analysis.result
    x = "the row number" if request.x is None else quoted(request.x)
    paragraphs = [
        textwrap.fill(" ".join(verdict(result)), 100),
        *(textwrap.fill(f"Note: {text}", 100) for text in result.notes),
    ]
    if len(table := result.intervals):
        paragraphs.append(as_text(table.head(_MOST_ROWS)).to_string(index=False))
    if len(table) > _MOST_ROWS:
        paragraphs[-1] += f"\n... and {len(table) - _MOST_ROWS:,} more; --out FILE.csv saves all."
    tested = f"Tested {quoted(request.y)} against {x}. Reference: {result.settings['null']}."
    paragraphs.append(
        "\n".join((tested, key_figures(result), textwrap.fill(" ".join(analysis.account), 100)))
    )
    return "\n\n".join(paragraphs)
