"""The description as a story: each step, and each stretch of gradual rise or fall."""

from typing import NamedTuple

import numpy as np

from mstest_core.questions.changes.tables import sides_of
from mstest_core.series.changes import Changes
from mstest_core.series.cutting import is_confirmed


class Event(NamedTuple):
    """Its places are a step's earliest and latest, or a line's first and last."""

    first: int
    last: int
    cut: int | None  # of a step
    before: float
    after: float
    is_confirmed: bool = False  # a finding of its direction overlaps it

    @property
    def rises(self) -> bool:
        return self.after > self.before

    @property
    def kind(self) -> str:
        return f"{'sudden' if self.cut else 'gradual'} {'rise' if self.rises else 'fall'}"

    @property
    def size(self) -> float:
        return abs(self.after - self.before)


def events_of(changes: Changes) -> list[Event]:
    """Return the events in the order of x. A line is not said to leave the range of the data."""
    description, events = changes.description, []
    seen = changes.search.scale.back(changes.search.means)
    for piece, opening in zip(description.pieces, [None, *description.breaks], strict=True):
        if opening and opening.is_step:
            places = opening.earliest, opening.latest, opening.cut
            events.append(Event(*places, *sides_of(changes, opening)))
        if piece.is_line and changes.cut not in piece[:2]:  # beside a known date, it is no finding
            ends = np.clip(changes.course[[piece.start, piece.end - 1]], seen.min(), seen.max())
            events.append(Event(piece.start, piece.end - 1, None, ends[0], ends[1]))
    return [one._replace(is_confirmed=_is_confirmed(one, changes)) for one in events if one.size]


def _is_confirmed(event: Event, changes: Changes) -> bool:
    if changes.step and event.cut == changes.cut:
        return changes.reject
    earliest = event.first if event.cut else event.first + 1
    return is_confirmed(changes.minimal, earliest, event.last, event.rises)


def notable(events: list[Event]) -> list[Event]:
    """Return the events that are confirmed, and those without which these would mislead.

    Of a dip, the test may confirm only the way up.
    """
    largest = max((event.size for event in events if event.is_confirmed), default=0)
    return [event for event in events if event.is_confirmed or event.size >= largest / 2]


def leading(events: list[Event], most: int = 3) -> list[Event]:
    """Return the largest of the notable events, in the order of x."""
    largest = sorted(notable(events), key=lambda event: -event.size)[:most]
    return [event for event in events if event in largest]
