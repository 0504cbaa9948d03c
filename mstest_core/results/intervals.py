"""From the observed T_jk to the significant and the minimal intervals, at any level."""

from collections.abc import Iterator

import numpy as np

from mstest_core.arrays import Bools, Floats, Ints
from mstest_core.designs.base import Design
from mstest_core.results.scores import Columns, Merged, Scores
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
        """Yield all the intervals, a bounded number at a time."""
        for begin in range(0, len(self.family), _CHUNK):
            yield np.arange(begin, min(begin + _CHUNK, len(self.family)))

    def above(self, thresholds: Floats) -> Ints:
        found = [c[self.of(c) > thresholds[self.sides(c)]] for c in self.chunks()]
        return self._in_order(np.hstack(found))

    def minimal(self, thresholds: Floats) -> Ints:
        numbers = self._in_order(np.flatnonzero(_shortest(*self._arrays, thresholds)))
        return numbers[_minimal(*self.family.bounds(numbers), self.statistics[numbers])]

    def merged(self, minimal: Ints, design: Design) -> Merged:
        (first, last), sides = self.family.bounds(minimal), self.sides(minimal)
        of_minimal, of_points = np.empty_like(minimal), np.full((2, self.family.edges[-1]), -1)
        above: list[int] = []
        reach = last + (self.family.of_subjects or self.family.of_counts)  # often single x values
        for side in (0, 1):
            rows = np.flatnonzero(sides == side)  # their ends rise as their starts do
            cuts = 1 + np.flatnonzero(first[rows[1:]] > reach[rows[:-1]])
            if len(cuts):
                ends = first[rows[np.append(0, cuts)]], last[rows[np.append(cuts, 0) - 1]]
                cuts = cuts[~design.bridged(2 * side - 1, *ends)]
            for group in np.split(rows, cuts):
                if len(group):
                    of_points[side, first[group[0]] : last[group[-1]] + 1] = len(above)
                    of_minimal[group] = len(above)
                    above.append(side)
        best = _best_within(*self._arrays, of_points, len(above)) if above else np.empty(0)
        return Merged(of_minimal, of_points, np.array(above, bool), best)

    @property
    def _arrays(self) -> tuple[Ints, Ints, Floats, Floats]:
        return self.family.edges, self.family.runs, self.statistics, self.family.penalties

    def described(self, numbers: Ints, design: Design) -> tuple[Columns, Columns]:
        x, (first, last) = design.x.values, self.family.bounds(numbers)
        columns = {"start": x[first], "end": x[last], "n_points": last - first + 1}
        return columns, design.range_columns(slice(None), first, last)

    def _in_order(self, numbers: Ints) -> Ints:
        return numbers[np.lexsort(self.family.bounds(numbers)[::-1])]


@compiled
def _shortest(
    edges: Ints, runs: Ints, statistics: Floats, penalties: Floats, thresholds: Floats
) -> Bools:
    """Return the intervals above their threshold; where a run shares its left end, only the first
    of each direction, since the later ones hold it.
    """
    kept, found = np.zeros(len(statistics), np.bool_), np.zeros(2, np.bool_)
    number = 0
    for run in range(len(runs)):
        found[:] = False
        for place in range(runs[run, COUNT]):
            j, k = member(edges, runs, run, place)
            side = int(statistics[number] > 0)
            if abs(statistics[number]) - penalties[k - j] > thresholds[side] and not found[side]:
                kept[number], found[side] = True, runs[run, FIRST_STEP] == 0
            number += 1
    return kept


@compiled
def _best_within(
    edges: Ints, runs: Ints, statistics: Floats, penalties: Floats, groups: Ints, count: int
) -> Floats:
    best, number = np.full(count, -np.inf), 0
    for run in range(len(runs)):
        for place in range(runs[run, COUNT]):
            j, k = member(edges, runs, run, place)
            side = int(statistics[number] > 0)
            group = groups[side, j]
            if group >= 0 and group == groups[side, k]:
                best[group] = max(best[group], abs(statistics[number]) - penalties[k - j])
            number += 1
    return best


@compiled
def _minimal(first: Ints, last: Ints, statistic: Floats) -> Bools:
    """Return which intervals are minimal.

    From the right, keep one if it ends before all that start later. Then drop the longer of two
    that start together.
    """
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
