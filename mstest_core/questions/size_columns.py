"""The column of a file that holds the exposure or the trials of its counts."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from mstest_core.checks import counts
from mstest_core.combinations import SIZES, switch
from mstest_core.errors import quoted
from mstest_core.notes import Note, doubt
from mstest_core.results.view import View
from mstest_core.tables.choice import likely_sizes
from mstest_core.tables.table import Table

_METHODS = {"exposure": "poisson", "trials": "binomial"}
_MEANINGS = {"exposure": "the time or population behind each count", "trials": "their trials"}


def size_columns(options: Mapping[str, Any]) -> dict[str, str]:
    """Those options that name a column."""
    return {key: options[key] for key in SIZES if isinstance(options.get(key), str)}


def with_sizes_resolved(table: Table, options: dict[str, Any]) -> dict[str, Any]:
    return options | {key: table.resolve(name) for key, name in size_columns(options).items()}


def with_sizes_offered(view: View, table: Table, y: str, used: Collection[str]) -> View:
    """Counts that are taken without their sizes change wherever those do."""
    sample, r = view.sample, view.sample.counts
    if (r.counting.sizes is not None if r else not sample.calls_for) or sample.design:
        return view
    is_pointwise = sample.curve is None and sample.shape == "curve"
    if is_pointwise or not (found := likely_sizes(table, y, used)):
        return view
    key, name = found
    may_switch = key == "exposure" or sample.residuals.fit or sample.residuals.reference.max() <= 1
    sizes = {"method": _METHODS[key], key: name}
    if r:
        text = (
            f"{quoted(name)} looks like {_MEANINGS[key]}, and was not used. Where it is larger, "
            "more events are to be expected."
        )
        remedies = [switch(view.options.method, _METHODS[key]) | {key: name}] * bool(may_switch)
        return replace(view, settled=(doubt("sizes", text, *remedies), *view.settled))

    def amended(note: Note) -> Note:
        if note.topic != counts.TOPIC or not may_switch:
            return note
        text = f"{note.text} {quoted(name)} looks like {_MEANINGS[key]}."
        text = text.replace("Poisson", "binomial") if key == "trials" else text
        return note._replace(text=text, remedies=tuple(own | sizes for own in note.remedies))

    return replace(view, settled=tuple(map(amended, view.settled)))
