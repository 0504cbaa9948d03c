"""Predictions that the file gives in percent. If all are below 1, their values do not show it."""

from dataclasses import dataclass, replace

from mstest_core.designs.counts import Predictions
from mstest_core.errors import quoted
from mstest_core.notes import Doubt, Priority, Remedy, with_remedies
from mstest_core.results.view import View
from mstest_core.tables.choice import is_in_percent
from mstest_core.tables.table import Table


@dataclass(frozen=True)
class InPercent(Doubt):
    """Predictions in percent were taken as probabilities."""

    topic, priority = "percent", Priority.PERCENT
    column: str

    @property
    def observation(self) -> str:
        return f"{quoted(self.column)} is in percent, but was taken as a probability from 0 to 1."


def with_percent_noticed(view: View, table: Table, x: str | None) -> View:
    """Return the view with x/100 wherever x was taken, or is offered, as a probability."""
    if x is None or table.kinds.get(x) != "number" or not is_in_percent(table, x):
        return view
    notes = [with_remedies(note, _divided) for note in view.settled]
    if isinstance(view.design, Predictions) and view.design.reference_name == "x":
        notes.insert(0, InPercent(x, remedies=({"null": "x/100"},)))
    return replace(view, settled=tuple(notes))


def _divided(remedy: Remedy) -> Remedy:
    return remedy | {"null": "x/100"} if remedy.get("null") == "x" else remedy
