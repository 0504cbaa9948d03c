"""A result as plain text, for a terminal."""

import textwrap

from mstest_core.analysis import Analysis
from mstest_core.inference.result import Outcome, findings_of, found_of
from mstest_core.present.listing import as_text
from mstest_core.present.verdict import fit_lines, verdict

_MOST_ROWS = 20


def key_figures(result: Outcome) -> str:
    settings = result.settings
    return (
        f"n = {result.n:,} · Tₙ = {result.statistic:.4f} · κ = {result.critical_value:.4f} · "
        f"{settings['method']} test · {settings['scan']} scan · "
        f"{'exact' if result.exact else 'approximate'}"
    )


def summary(analysis: Analysis) -> str:
    result, sample = analysis.result, findings_of(analysis.result).sample
    paragraphs = [
        textwrap.fill(" ".join(verdict(result)), 100),
        *fit_lines(result),
        *(textwrap.fill(f"Note: {text}", 100) for text in result.notes),
    ]
    if len(table := found_of(result)[1]):
        paragraphs.append(as_text(table.head(_MOST_ROWS)).to_string(index=False))
    if len(table) > _MOST_ROWS:
        paragraphs[-1] += f"\n... and {len(table) - _MOST_ROWS:,} more; --out FILE.csv saves all."
    tested = (
        f"Tested {sample.y_name} against {sample.x_name}. Reference: {result.settings['null']}."
    )
    paragraphs.append(
        "\n".join((tested, key_figures(result), textwrap.fill(" ".join(analysis.account), 100)))
    )
    return "\n\n".join(paragraphs)
