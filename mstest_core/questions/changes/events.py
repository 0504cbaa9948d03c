"""The description as a story: each step, and each stretch of gradual rise or fall."""

from typing import NamedTuple

import numpy as np

from mstest_core.questions.changes.tables import sides_of
from mstest_core.series.changes import Changes
from mstest_core.series.cutting import is_confirmed

_SMOOTH = 0.8  # from this correlation on, single moves show how quickly a step is made


class Event(NamedTuple):
    """Its places are a step's earliest and latest, or a line's first and last."""

    first: int
    last: int
    cut: int | None  # of a step
    before: float
    after: float
    takes_a_while: bool = False  # a step that the readings make in many small moves
    is_confirmed: bool = False  # a finding of its direction overlaps it

    @property
    def rises(self) -> bool:
        return self.after > self.before

    @property
    def kind(self) -> str:
        pace = "gradual" if self.cut is None else "steep" if self.takes_a_while else "sudden"
        return f"{pace} {'rise' if self.rises else 'fall'}"

    @property
    def size(self) -> float:
        return abs(self.after - self.before)


def events_of(changes: Changes) -> list[Event]:
    """Return the events in the order of x. None is said to leave the range of the data.

    At a known date, a step counts only if it is significant, and a trend only if it turns there.
    """
    description, step, events = changes.description, changes.step, []
    seen = changes.search.scale.back(changes.search.means)

    def as_seen(*values: float) -> tuple[float, float]:
        before, after = np.clip(values, seen.min(), seen.max()).tolist()
        return before, after

    for piece, opening in zip(description.pieces, [None, *description.breaks], strict=True):
        if opening and opening.is_step and (opening.cut != changes.cut or changes.reject):
            sides = sides_of(changes, opening)
            places, is_known = (
                (opening.earliest, opening.latest, opening.cut),
                opening.cut == changes.cut,
            )
            is_smooth = changes.search.correlation >= _SMOOTH and not opening.is_abrupt
            events.append(Event(*places, *(sides if is_known else as_seen(*sides)), is_smooth))
        is_beside_the_date = changes.cut in (piece.start, piece.end)
        if piece.is_line and (not is_beside_the_date or (step and step.turns)):
            ends = as_seen(*changes.course[[piece.start, piece.end - 1]])
            events.append(Event(piece.start, piece.end - 1, None, *ends))
    return [one._replace(is_confirmed=_is_confirmed(one, changes)) for one in events if one.size]


def _is_confirmed(event: Event, changes: Changes) -> bool:
    if changes.step and event.cut == changes.cut:
        return changes.reject
    earliest = event.first if event.cut else event.first + 1
    return is_confirmed(changes.minimal, earliest, event.last, event.rises)


def notable(events: list[Event]) -> list[Event]:
    """Return the events that are confirmed, and those without which these would mislead.

    Of a dip, the test may confirm only the way up; and of a step against a trend, only the trend.
    """
    largest = max((event.size for event in events if event.is_confirmed), default=0)
    kept = {event for event in events if event.is_confirmed or event.size >= largest / 2}
    for before, event, after in zip(events, events[1:], events[2:], strict=False):
        if before in kept and after in kept and before.cut is None and after.cut is None:
            kept.add(event)
    return [event for event in events if event in kept]


def leading(events: list[Event], most: int = 3) -> list[Event]:
    """Return the largest of the notable events, in the order of x."""
    largest = sorted(notable(events), key=lambda event: -event.size)[:most]
    return [event for event in events if event in largest]
