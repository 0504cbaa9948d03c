"""Predictions that the file gives in percent. If all are below 1, their values do not show it."""

from dataclasses import replace

from mstest_core.errors import quoted
from mstest_core.notes import Note, doubt
from mstest_core.results.view import View
from mstest_core.tables.choice import is_in_percent
from mstest_core.tables.table import Table


def with_percent_noticed(view: View, table: Table, x: str | None) -> View:
    if x is None or table.kinds.get(x) != "number" or not is_in_percent(table, x):
        return view
    notes = tuple(map(_divided, view.settled))
    if view.sample.are_predictions and view.sample.reference_name == "x":
        text = f"{quoted(x)} is in percent, but was taken as a probability from 0 to 1."
        notes = (doubt("percent", text, {"null": "x/100"}), *notes)
    return replace(view, settled=notes)


def _divided(note: Note) -> Note:
    remedies = (own | {"null": "x/100"} if own.get("null") == "x" else own for own in note.remedies)
    return note._replace(remedies=tuple(remedies))
