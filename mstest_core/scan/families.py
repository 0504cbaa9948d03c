"""Families of intervals. The level is exact for any family that is chosen without the signs."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.scan.jit import compiled

FIRST, LAST, FIRST_STEP, LAST_STEP, COUNT = range(5)
BLOCK = 1 << 16  # weights formed at a time, unless one interval has more
ALL_WIDTHS_TO = 11  # the sparse family has every interval up to this width


@dataclass(frozen=True, eq=False)
class Family:
    """Intervals of whole x values, stored as runs so that millions of them take no memory.

    The points of x value `g` are `edges[g]` to `edges[g + 1] - 1`. A row of `runs` stands for
    `COUNT` intervals: the x values `FIRST` to `LAST`, then each moved on by its step. Intervals are
    numbered through the runs in order. One that holds a single point has an infinite penalty.
    """

    edges: Ints
    runs: Ints

    @cached_property
    def offsets(self) -> Ints:
        """The number of each run's first interval, and then the size of the family."""
        return np.concatenate(([0], np.cumsum(self.runs[:, COUNT])))

    def __len__(self) -> int:
        return int(self.offsets[-1])

    def bounds(self, numbers: Ints) -> tuple[Ints, Ints]:
        """The first and last point, j and k, of the intervals with these numbers."""
        run = np.searchsorted(self.offsets, numbers, side="right") - 1
        place = numbers - self.offsets[run]
        first = self.runs[run, FIRST] + place * self.runs[run, FIRST_STEP]
        last = self.runs[run, LAST] + place * self.runs[run, LAST_STEP]
        return self.edges[first], self.edges[last + 1] - 1

    def largest_score(self, statistics: Floats) -> float:
        """T_n, from the T_jk of every interval."""
        return _largest(self.edges, self.runs, statistics, self.penalties)

    def blocks(self) -> list[tuple[int, int]]:
        """Ranges of interval numbers, each within one run and with about BLOCK weights."""
        blocks: list[tuple[int, int]] = []
        for begin, end in pairwise(self.offsets):
            first, last = self.bounds(np.arange(begin, end - 1))
            filled = np.cumsum(last - first + 1) // BLOCK
            cuts = begin + 1 + np.flatnonzero(np.diff(filled, prepend=0))
            blocks.extend(pairwise([begin, *cuts, end]))
        return blocks

    @cached_property
    def penalties(self) -> Floats:
        """sqrt(2 log(n / (k - j))), indexed by k - j."""
        n = int(self.edges[-1])
        return np.concatenate(([np.inf], np.sqrt(2 * np.log(n / np.arange(1, n)))))


@compiled
def member(edges: Ints, runs: Ints, run: int, place: int) -> tuple[int, int]:
    """`Family.bounds` for compiled code, of the interval at `place` in a run."""
    first = runs[run, FIRST] + place * runs[run, FIRST_STEP]
    last = runs[run, LAST] + place * runs[run, LAST_STEP]
    return edges[first], edges[last + 1] - 1


@compiled
def _largest(edges: Ints, runs: Ints, statistics: Floats, penalties: Floats) -> float:
    largest, number = -np.inf, 0
    for run in range(len(runs)):
        for place in range(runs[run, COUNT]):
            j, k = member(edges, runs, run, place)
            largest = max(largest, abs(statistics[number]) - penalties[k - j])
            number += 1
    return largest


def edges_of(x: Floats) -> Ints:
    """Where each distinct value of the sorted `x` begins, and then the number of points."""
    return np.concatenate(([0], np.flatnonzero(np.diff(x)) + 1, [len(x)]))


def full(edges: Ints) -> Family:
    """Every interval: one run for each left end."""
    first = np.arange(len(edges) - 1)
    still, moving = np.zeros_like(first), np.ones_like(first)
    return Family(edges, np.column_stack((first, first, still, moving, len(first) - first)))


def single_values(edges: Ints) -> Family:
    """The intervals that hold one x value each."""
    return Family(edges, np.array([[0, 0, 1, 1, len(edges) - 1]]))


def sparse(edges: Ints) -> Family:
    """About 12 n log2(n) weights: two widths for each doubling, starts a sixth of the width apart.

    Widths count x values. The short ones are complete, every width reaches both ends of the data,
    and the whole range is included.
    """
    values = len(edges) - 1
    doubling = np.rint(ALL_WIDTHS_TO * 2 ** (np.arange(2 * values.bit_length()) / 2))
    widths = np.concatenate((np.arange(1, ALL_WIDTHS_TO), doubling.astype(np.int64)))
    runs = []
    for width in [*widths[widths < values], values]:
        stride = max(1, width // 6)
        steps, rest = divmod(values - width, stride)
        runs.append((0, width - 1, stride, stride, steps + 1))
        if rest:
            runs.append((values - width, values - 1, 1, 1, 1))
    return Family(edges, np.array(runs, dtype=np.int64))
