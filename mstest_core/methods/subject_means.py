"""One number for each subject and interval: the mean of its residuals there."""

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.methods.base import Method
from mstest_core.options import Options
from mstest_core.sample.residuals import Residuals
from mstest_core.sample.sample import Sample
from mstest_core.scan.draws import Draws
from mstest_core.scan.interface import Scan
from mstest_core.scan.intervals import Intervals
from mstest_core.scan.lanes import WIDTH
from mstest_core.scan.means import Means
from mstest_core.scan.planner import Scanner
from mstest_core.scan.pool import Progress


class SubjectMeans(Method):
    title = (
        "test of the subjects' kernel-weighted mean residuals, capped at four times their median"
    )
    assumption = "symmetric about zero for each subject as a whole"

    def __init__(self, sample: Sample, options: Options) -> None:
        super().__init__(sample, options)
        assert sample.subjects is not None
        _, self.heads, self.subjects = np.unique(sample.subjects, True, True)  # a point of each
        self.sides = sample.sides  # of two groups of subjects: -1 in the first, 1 in the second
        self.second = None if self.sides is None else self.sides[self.heads]

    def weigh(self, levels: Ints, signs: Floats, residuals: Floats) -> tuple[Ints, Floats]:
        """Between groups, a residual counts towards their difference. Here that is undone."""
        return levels, residuals if self.sides is None else residuals * self.sides

    def prepare(self, scanner: Scanner) -> Means:
        assert isinstance(scanner.family, Intervals)
        return Means(scanner.kernel_rows, scanner.family, self.subjects)

    def scan(self, scanner: Scanner, r: Residuals, draws: Draws, progress: Progress) -> list[Scan]:
        own = Draws(draws.words[:, self.heads])
        patterns = own.multipliers(range(WIDTH * len(own.words)))
        values = self.weigh(r.levels, r.signs, r.tested)[1]
        found = self.prepare(scanner).scan(values, patterns, self.second, scanner.upward, progress)
        return [scanner.clipped(found)]

    def maxima(
        self, scanner: Scanner, levels: Ints, signs: Floats, residuals: Floats
    ) -> list[Floats]:
        values = self.weigh(levels, signs, residuals)[1]
        return [scanner.floored(self.prepare(scanner).maxima(values, self.second, scanner.upward))]
