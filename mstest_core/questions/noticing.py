"""What a file's other columns and its units say of an answer: unused sizes, and percentages."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from mstest_core.arrays import Floats
from mstest_core.checks.counts import LikelyCounts
from mstest_core.combinations import METHOD_OF_SIZES, METHODS, SIZES, switch
from mstest_core.designs.counts import Predictions
from mstest_core.errors import InputError, quoted
from mstest_core.notes import Doubt, Note, Priority, Remedy, with_remedies
from mstest_core.results.view import View
from mstest_core.sample.noticing import are_counted, could_be_counts
from mstest_core.tables.choice import is_in_percent, likely_sizes
from mstest_core.tables.names import size_kind
from mstest_core.tables.table import Table

_MEANINGS = {"exposure": "the time or population behind each count", "trials": "their trials"}


class Unused(NamedTuple):
    """Counts that are taken without their sizes change wherever those do."""

    key: str
    name: str
    is_usable: bool  # with the reference at hand, which must be a probability for trials

    @staticmethod
    def among(
        table: Table, y: str, used: Collection[str], options: Mapping[str, Any], top: float
    ) -> "Unused | None":
        """Return the column that looks like the sizes, if there is one and none is given.

        `top` is the largest value of a fixed reference, and 0 for a fit.
        """
        is_given = any(options.get(key) is not None for key in SIZES)
        found = None if is_given else likely_sizes(table, y, used)
        return Unused(*found, found[0] == "exposure" or top <= 1) if found else None

    @property
    def text(self) -> str:
        return f"{quoted(self.name)} looks like {_MEANINGS[self.key]}"

    @property
    def remedy(self) -> Remedy:
        return {"method": METHOD_OF_SIZES[self.key], self.key: self.name}

    def doubt(self, method: str) -> Doubt:
        """Return the question on this column, for a test by this method."""
        remedy = switch(method, METHOD_OF_SIZES[self.key]) | {self.key: self.name}
        return UnusedSizes(self, remedies=(remedy,) if self.is_usable else ())

    def amended(self, note: Note) -> Note:
        """Return the note, with this column if it advises a method for counts."""
        if not isinstance(note, LikelyCounts) or not self.is_usable:
            return note
        method = "binomial" if self.key == "trials" else note.method
        remedies = tuple(remedy | self.remedy for remedy in note.remedies)
        return replace(note, method=method, hint=f"{self.text}.", remedies=remedies)


@dataclass(frozen=True)
class UnusedSizes(Doubt):
    """A column looks like the exposure or the trials, and was not used."""

    topic, priority = "sizes", Priority.SIZES
    advice = "It was not used. Where it is larger, more events are to be expected."
    column: Unused

    @property
    def observation(self) -> str:
        return f"Is {quoted(self.column.name)} {_MEANINGS[self.column.key]}?"


def check_trials(table: Table, y: str, used: Collection[str], options: Mapping[str, Any]) -> None:
    """Refuse successes that lack their trials.

    The test would too, but could not name the column.
    """
    if options.get("method") != "binomial":
        return
    unused = Unused.among(table, y, used, options, 0)
    if unused and unused.key == "trials" and table.column(y).values.max() > 1:
        raise InputError(f"{quoted(y)} counts successes, and {unused.text}. Give it as the trials.")


def goes_with_counts(sizes: str, y: Floats, y_name: str) -> bool:
    """Return whether y counts events out of this column: by the name of either, if y is whole."""
    return could_be_counts(y) and bool(size_kind(sizes) or are_counted(y, y_name))


def with_sizes_offered(view: View, table: Table, y: str, used: Collection[str]) -> View:
    design, r = view.design, view.design.residuals
    is_pointwise = design.curve is None and design.shape == "curve"
    if is_pointwise or not (design.takes_methods and design.is_one_curve):
        return view
    top = 0 if r.fit else r.reference.max()
    if not (unused := Unused.among(table, y, used, view.options.values(), top)):
        return view
    if design.calls_for:
        return replace(view, settled=tuple(map(unused.amended, view.settled)))
    is_counted = METHODS[view.options.method].counts
    if not (is_counted or goes_with_counts(unused.name, r.y, design.y_name)):
        return view
    return replace(view, settled=(unused.doubt(view.options.method), *view.settled))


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
