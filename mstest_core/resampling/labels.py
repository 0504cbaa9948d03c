"""For two groups of subjects: deal out the labels anew.

That is exact if both groups have one law, but rejects a fifth of the time if one has thrice the
spread. So where the spreads look different, the subjects are also flipped within their groups, and
the larger p-value counts. A larger p-value cannot spoil the exact level.
"""

import math
from itertools import combinations

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.errors import counted
from mstest_core.methods.group_means import GroupMeans
from mstest_core.resampling.base import Patterns, check_size
from mstest_core.resampling.subjects import Subjects
from mstest_core.scan.draws import Draws
from mstest_core.scan.interface import Scan
from mstest_core.scan.lanes import WIDTH
from mstest_core.scan.planner import Scanner
from mstest_core.scan.pool import Progress

_GUARD = " (and where their spreads differed also by sign flips, taking the larger p-value)"


class Labels(Subjects):
    def patterns(self, size: int, pilot: bool = False) -> Patterns:
        """A set bit puts a point's subject into the second group."""
        assert self.blocks is not None
        assert self.sample.sides is not None
        check_size(len(self.sample), size)
        _, heads, subjects = np.unique(self.blocks, True, True)
        observed = self.sample.sides[heads] > 0
        complete = (ways := math.comb(len(observed), int(observed.sum()))) <= size + 1
        size = ways if complete else size
        labels = np.tile(observed, (WIDTH * math.ceil(size / WIDTH), 1))
        if complete:
            labels[:size] = False
            chosen = list(combinations(range(len(observed)), int(observed.sum())))
            labels[np.arange(size)[:, None], chosen] = True
        else:
            labels = np.random.default_rng(self.stream(pilot)).permuted(labels, axis=1)
        words = np.ascontiguousarray(np.packbits(labels.T, axis=1, bitorder="little")).view("<u8")
        return Patterns(Draws(words.T[:, subjects]), size, complete)

    def scan(self, scanner: Scanner, patterns: Patterns, progress: Progress) -> list[Scan]:
        assert isinstance(self.method, GroupMeans)
        ((statistics, maxima),) = super().scan(scanner, patterns, progress)
        shape = patterns.size, self.sample.n_subjects
        coins = np.random.default_rng([self.seed, 6]).choice([-1.0, 1.0], shape)
        flipped = self.method.unpooled_maxima(scanner, self.sample.residuals, coins)
        if flipped is not None:
            maxima = np.maximum(np.sort(maxima[: patterns.size]), np.sort(flipped))
        return [Scan(statistics, maxima)]

    def errors(self, draws: Draws, resamples: range) -> Floats:
        """For simulated shifts. Subjects cannot change their x, so the labels serve as coins."""
        return self.sample.residuals.tested * draws.multipliers(resamples)

    def words(self, size: int, complete: bool) -> str:
        drawn = f"{counted(size, 'random permutation')} (seed {self.seed})"
        return (
            f"{f'all {size:,} assignments' if complete else drawn} of the subjects' labels{_GUARD}"
        )
