"""For repeated measurements: one coin for each subject, or their labels dealt out anew."""

import math
from itertools import combinations

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.designs.groups import BetweenSubjects
from mstest_core.designs.subjects import Subjects
from mstest_core.errors import counted
from mstest_core.methods.base import Method
from mstest_core.methods.means import GroupMeans
from mstest_core.notes import LevelRemark
from mstest_core.options import Options
from mstest_core.resampling.base import Patterns, check_size
from mstest_core.resampling.flips import Flips
from mstest_core.scan.draws import Draws
from mstest_core.scan.interface import Scan
from mstest_core.scan.lanes import WIDTH
from mstest_core.scan.planner import Scanner
from mstest_core.scan.pool import Progress
from mstest_core.streams import Stream

_TOLERANCE = (
    "With subjects and a tolerance the level is exact on the band's edge. Inside the band it was "
    "lower in every simulation, but that is not proved."
)
_GUARD = " (and where their spreads differed also by sign flips, taking the larger p-value)"


class SubjectFlips(Flips):
    assumption = "independent between subjects, whatever their dependence within one,"
    keeps_directions = False
    design: Subjects

    def __init__(self, design: Subjects, method: Method, options: Options) -> None:
        super().__init__(design, method, options)
        self.blocks = design.subjects
        if design.residuals.band is not None:
            self.exact, self.remarks = False, [LevelRemark(_TOLERANCE)]

    def coins(self) -> float:
        return self.design.n_subjects

    def words(self, size: int, complete: bool) -> str:
        return (
            f"{super().words(size, complete)} of {counted(self.design.n_subjects, 'whole subject')}"
        )

    def best_case(self, maxima: Floats, patterns: Patterns) -> float:
        return np.inf


class Labels(SubjectFlips):
    """For two groups of subjects.

    That is exact if both groups have one law, but rejects a fifth of the time if one has thrice the
    spread. So where the spreads look different, the subjects are also flipped within their groups,
    and the larger p-value counts. A larger p-value cannot spoil the exact level.
    """

    design: BetweenSubjects
    method: GroupMeans

    def patterns(self, size: int, pilot: bool = False) -> Patterns:
        """Return the assignments. A set bit puts a point's subject into the second group."""
        check_size(len(self.design), size)
        _, heads, subjects = np.unique(self.design.subjects, True, True)
        observed = self.design.sides[heads] > 0
        complete = (ways := math.comb(len(observed), int(observed.sum()))) <= size + 1
        size = ways if complete else size
        labels = np.tile(observed, (WIDTH * math.ceil(size / WIDTH), 1))
        if complete:
            labels[:size] = False
            chosen = list(combinations(range(len(observed)), int(observed.sum())))
            labels[np.arange(size)[:, None], chosen] = True
        else:
            labels = self.generator(pilot).permuted(labels, axis=1)
        words = np.ascontiguousarray(np.packbits(labels.T, axis=1, bitorder="little")).view("<u8")
        return Patterns(Draws(words.T[:, subjects]), size, complete)

    def scan(self, scanner: Scanner, patterns: Patterns, progress: Progress) -> list[Scan]:
        ((statistics, maxima),) = super().scan(scanner, patterns, progress)
        shape = patterns.size, self.design.n_subjects
        coins = Stream.GUARD.generator(self.seed).choice([-1.0, 1.0], shape)
        flipped = self.method.unpooled_maxima(scanner, self.design.residuals, coins)
        if flipped is not None:
            maxima = np.maximum(np.sort(maxima[: patterns.size]), np.sort(flipped))
        return [Scan(statistics, maxima)]

    def errors(self, draws: Draws, resamples: range) -> Floats:
        """Return noise for simulated shifts.

        Subjects cannot change their x, so labels serve as coins.
        """
        return self.design.residuals.tested * draws.multipliers(resamples)

    def words(self, size: int, complete: bool) -> str:
        drawn = f"{counted(size, 'random permutation')} (seed {self.seed})"
        return (
            f"{f'all {size:,} assignments' if complete else drawn} of the subjects' labels{_GUARD}"
        )
