"""From the observed T_jk to the significant and the minimal intervals, at any level."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mstest_core.arrays import Bools, Floats, Ints
from mstest_core.scan.families import COUNT, FIRST_STEP, Family, member
from mstest_core.scan.jit import compiled

_CHUNK = 1 << 18


@dataclass(frozen=True, eq=False)
class Intervals:
    """Intervals by their first and last point, with T_jk and the score |T_jk| - penalty."""

    first: Ints
    last: Ints
    statistic: Floats
    score: Floats

    def __len__(self) -> int:
        return len(self.first)

    def __getitem__(self, chosen: Ints | Bools) -> "Intervals":
        return Intervals(
            self.first[chosen], self.last[chosen], self.statistic[chosen], self.score[chosen]
        )

    def sorted(self) -> "Intervals":
        return self[np.lexsort((self.last, self.first))]

    def minimal(self) -> "Intervals":
        """Those that hold no other one of the same direction. They must be sorted."""
        return self[_minimal(self.first, self.last, self.statistic)]


@dataclass(frozen=True, eq=False)
class Observed:
    """T_jk for every interval of a family."""

    family: Family
    statistics: Floats

    def take(self, numbers: Ints) -> Intervals:
        first, last = self.family.bounds(numbers)
        statistic = self.statistics[numbers]
        score = np.abs(statistic) - self.family.penalties[last - first]
        return Intervals(first, last, statistic, score)

    def chunks(self) -> Iterator[Intervals]:
        """All the intervals, a bounded number at a time."""
        for begin in range(0, len(self.family), _CHUNK):
            yield self.take(np.arange(begin, min(begin + _CHUNK, len(self.family))))

    def minimal(self, threshold: float) -> Intervals:
        """The minimal intervals among those that score above `threshold`, sorted."""
        family = self.family
        kept = _shortest(family.edges, family.runs, self.statistics, family.penalties, threshold)
        return self.take(np.flatnonzero(kept)).sorted().minimal()


@compiled
def _shortest(
    edges: Ints, runs: Ints, statistics: Floats, penalties: Floats, threshold: float
) -> Bools:
    """The intervals above the threshold; where a run shares its left end, only the first of each
    direction, since the later ones hold it."""
    kept, found = np.zeros(len(statistics), np.bool_), np.zeros(2, np.bool_)
    number = 0
    for run in range(len(runs)):
        found[:] = False
        for place in range(runs[run, COUNT]):
            j, k = member(edges, runs, run, place)
            side = int(statistics[number] > 0)
            if abs(statistics[number]) - penalties[k - j] > threshold and not found[side]:
                kept[number], found[side] = True, runs[run, FIRST_STEP] == 0
            number += 1
    return kept


@compiled
def _minimal(first: Ints, last: Ints, statistic: Floats) -> Bools:
    """From the right: keep an interval if it ends before all that start later, then drop the
    longer of two that start together."""
    kept = np.zeros(len(first), np.bool_)
    latest = np.full(2, -1)
    for t in range(len(first) - 1, -1, -1):
        side = int(statistic[t] > 0)
        other = latest[side]
        if other < 0 or last[t] < last[other]:
            if other >= 0 and first[other] == first[t]:
                kept[other] = False
            kept[t], latest[side] = True, t
    return kept
