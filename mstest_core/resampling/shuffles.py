"""For two groups of independent points: deal out the labels anew within each stratum.

That is exact if both groups have one law there. If the smaller group is the noisier, the statistic
varies more than the shuffles show, so it is then scaled down. That cannot spoil the exact level.
"""

import math
from typing import Literal

import numpy as np
import pandas as pd
from numpy.random import Generator

from mstest_core.arrays import Bits, Bools, Floats, Ints
from mstest_core.designs.groups import ShuffledPoints
from mstest_core.errors import counted
from mstest_core.methods.base import Method
from mstest_core.options import Options
from mstest_core.resampling.base import Patterns, Resampling, check_size
from mstest_core.scan.draws import Draws
from mstest_core.scan.interface import Scan
from mstest_core.scan.intervals import edges_of
from mstest_core.scan.jit import compiled
from mstest_core.scan.lanes import WIDTH
from mstest_core.scan.planner import Scanner
from mstest_core.scan.pool import Progress

_SIDES: tuple[Literal["left", "right"], ...] = ("left", "right")


class Shuffles(Resampling):
    exact, keeps_directions = True, False

    def __init__(self, design: ShuffledPoints, method: Method, options: Options) -> None:
        super().__init__(design, method, options)
        self.contrasts = contrasts = design.residuals
        self.exact = self.exact and contrasts.band is None  # it is proved on the band's edge alone
        method.assumption = "of one law in both groups at each x"

    def coins(self) -> float:
        from scipy.special import binom

        return float(np.log2(binom(self.contrasts.sizes, self.contrasts.seconds)).sum())

    def patterns(self, size: int, pilot: bool = False) -> Patterns:
        """Return the shuffles. A set bit is a contrast above zero."""
        check_size(len(self.design), size)
        is_low = self.contrasts.signs * self.contrasts.labels < 0
        rng = self.generator(pilot)
        edges, seconds = edges_of(self.contrasts.strata), self.contrasts.seconds
        words = _dealt(rng, math.ceil(size / WIDTH), edges, seconds, is_low)
        return Patterns(Draws(words), size)

    def scan(self, scanner: Scanner, patterns: Patterns, progress: Progress) -> list[Scan]:
        scans, factor = super().scan(scanner, patterns, progress), np.sqrt(self._excess_variance())
        return [Scan(statistics / factor, maxima) for statistics, maxima in scans]

    def _excess_variance(self) -> float:
        """Return the factor by which unequal spreads raise a rank statistic's variance, if they do.

        As in Brunner and Munzel's test, it comes from each error's place among the other group's.
        """
        contrasts = self.contrasts
        second, values = contrasts.labels > 0, pd.Series(contrasts.tested * contrasts.labels)
        cells = values.groupby([contrasts.strata, second])
        sizes = cells.transform("size").to_numpy()
        errors = (values - cells.transform("mean")) * np.sqrt(sizes / np.maximum(sizes - 1, 1))
        errors = np.where(sizes > 1, errors, values)
        variances = []
        for members in (~second, second):
            others = np.sort(errors[~members])
            places = sum(np.searchsorted(others, errors[members], side) for side in _SIDES)
            variances.append(12 * np.var(places / (2 * len(others))))
        return max(float(np.average(variances, weights=[second.sum(), (~second).sum()])), 1.0)

    def best_case(self, maxima: Floats, patterns: Patterns) -> float:
        """Return how large the statistic can get beyond the resamples.

        Where the labels can fall in few ways, the resamples have met the most telling one.
        """
        return -np.inf if self.coins() < np.log2(patterns.size) else np.inf

    def words(self, size: int, complete: bool) -> str:
        return f"{counted(size, 'random permutation')} (seed {self.seed}) of the labels at each x"


@compiled
def _dealt(rng: Generator, rows: int, edges: Ints, seconds: Ints, is_low: Bools) -> Bits:
    """Return the patterns of the labels, dealt out anew.

    Each point in turn joins the second group with the chance that its free places leave.
    """
    words = np.zeros((rows, len(is_low)), np.uint64)
    for row in range(rows):
        for stratum in range(len(seconds)):
            free = np.full(WIDTH, seconds[stratum])
            for i in range(edges[stratum], edges[stratum + 1]):
                for lane in range(WIDTH):
                    is_second = rng.random() * (edges[stratum + 1] - i) < free[lane]
                    free[lane] -= is_second
                    words[row, i] |= np.uint64(is_second != is_low[i]) << np.uint64(lane)
    return words
