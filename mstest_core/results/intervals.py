"""From the observed T_jk to the significant and the minimal intervals, at any level."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mstest_core.arrays import Bools, Floats, Ints
from mstest_core.results.medians import range_medians
from mstest_core.results.scores import Scores
from mstest_core.sample.sample import Sample
from mstest_core.scan.intervals import COUNT, FIRST_STEP, Intervals, member
from mstest_core.scan.jit import compiled

_CHUNK = 1 << 18


class IntervalScores(Scores):
    family: Intervals
    shape, noun, listed_as = "curve", "interval", "intervals"

    def of(self, numbers: Ints) -> Floats:
        first, last = self.family.bounds(numbers)
        return np.abs(self.statistics[numbers]) - self.family.penalties[last - first]

    def chunks(self) -> Iterator[Ints]:
        """All the intervals, a bounded number at a time."""
        for begin in range(0, len(self.family), _CHUNK):
            yield np.arange(begin, min(begin + _CHUNK, len(self.family)))

    def above(self, threshold: float) -> Ints:
        return self._in_order(np.hstack([c[self.of(c) > threshold] for c in self.chunks()]))

    def minimal(self, threshold: float) -> Ints:
        family = self.family
        kept = _shortest(family.edges, family.runs, self.statistics, family.penalties, threshold)
        numbers = self._in_order(np.flatnonzero(kept))
        return numbers[_minimal(*family.bounds(numbers), self.statistics[numbers])]

    def described(self, numbers: Ints, sample: Sample) -> tuple[dict[str, Any], Floats]:
        x, (first, last) = sample.x.values, self.family.bounds(numbers)
        columns = {"start": x[first], "end": x[last], "n_points": last - first + 1}
        return columns, range_medians(sample.residuals.values, first, last)

    def _in_order(self, numbers: Ints) -> Ints:
        return numbers[np.lexsort(self.family.bounds(numbers)[::-1])]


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
