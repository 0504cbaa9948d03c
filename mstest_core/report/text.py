"""A report as plain text, for a terminal or Python's prompt."""

import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from mstest_core.errors import printable
from mstest_core.labels import some_of
from mstest_core.notes import Note, Remedy, by_priority, remedies_of, with_keywords
from mstest_core.report.base import Listing, Report, Step
from mstest_core.report.words.commands import with_flags

_MOST_ROWS, _WIDTH = 20, 100


class Voice(NamedTuple):
    """How a medium tells its user what to do."""

    advise: Callable[[Sequence[Remedy]], str]
    steps: Mapping[Step, str]
    the_rest: str  # where to find the rows that are not shown


IN_PYTHON = Voice(
    with_keywords,
    {
        Step.LOCALIZE: "To see where the model holds, call localize().",
        Step.OTHER_MODELS: "To try other models, call compare_models().",
        Step.SIZE_BOUND: "To learn how far off the truth is at least, call size_bound().",
        Step.DETECTABLE: "To learn what could have been shown, call detectable().",
    },
    "the result's findings has all",
)
_COMMAND_STEPS = {
    Step.LOCALIZE: "Add --localize to test against the model fitted where it holds.",
    Step.OTHER_MODELS: "To try other models, use mstest models.",
    Step.ONE_MODEL: "For one model's parameters and places, use `mstest run` with --fit MODEL.",
    Step.SIZE_BOUND: "Add --complete to learn how far off the truth is at least. That takes "
    "longer.",
    Step.DETECTABLE: "Add --complete to learn what could have been shown. That takes longer.",
}


def voice_of(report: Report) -> Voice:
    """Return the command's voice for a report on a file, and otherwise the library's."""
    if not report.origin:
        return IN_PYTHON
    advise = partial(with_flags, analysis=report.origin.analysis)
    return Voice(advise, _COMMAND_STEPS, "--out FILE.xlsx saves all")


def as_text(report: Report) -> str:
    """Return the report in paragraphs. The foremost doubt stands right under the verdict."""
    voice, notes = voice_of(report), report.notes

    def with_advice(text: str, note: Note | None) -> str:
        return f"{_wrapped(text)}\n{voice.advise(remedies_of(note))}".strip()

    foremost = by_priority(notes)[:1]
    paragraphs = [with_advice(" ".join(report.verdict), report.told)]
    paragraphs += [with_advice(f"Note: {doubt.text}", doubt) for doubt in foremost]
    paragraphs += _listed(report.findings, voice)
    paragraphs += [voice.advise([remedy]) for remedy in report.further_remedies]
    paragraphs += map(_wrapped, report.statements)
    paragraphs += [voice.steps[step] for step in report.steps]
    paragraphs += _listed(report.parameters, voice)
    paragraphs += [with_advice(f"Note: {n.text}", n) for n in notes if n not in foremost]
    account = [_wrapped(" ".join(report.origin.account))] if report.origin else []
    paragraphs.append("\n".join([*report.scope, *account]))
    return "\n\n".join(filter(None, paragraphs))


def _listed(listing: Listing | None, voice: Voice) -> list[str]:
    """Return the table, and then each of its asides once, with the rows that share it."""
    if not listing:
        return []
    shown = replace(listing, values=listing.values.drop(columns=list(listing.asides)))
    table = shown.as_text(_MOST_ROWS).map(printable)
    lines = [listing.caption, table.to_string(index=False)]
    if n_more := len(listing.values) - len(table):
        lines.append(f"... and {n_more:,} more; {voice.the_rest}.")
    paragraphs = ["\n".join(filter(None, lines))]
    for column in listing.asides:
        rows = listing.values[listing.values[column] != ""]
        sharing = rows.groupby(column, sort=False)[rows.columns[0]].agg(list).head(_MOST_ROWS)
        paragraphs += [_wrapped(f"{some_of(names)}: {text}") for text, names in sharing.items()]
    return paragraphs


def _wrapped(text: str) -> str:
    return textwrap.fill(text, _WIDTH, break_on_hyphens=False)
