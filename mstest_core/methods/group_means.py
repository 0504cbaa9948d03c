"""Two groups of subjects: the difference of their means, over its standard error."""

from mstest_core.arrays import Floats
from mstest_core.methods.subject_means import SubjectMeans
from mstest_core.options import Options
from mstest_core.sample.residuals import Residuals
from mstest_core.sample.sample import Sample
from mstest_core.scan.planner import Scanner

_UNEVEN = 1.5  # a ratio of variances


class GroupMeans(SubjectMeans):
    title = "test of Welch's statistic on the subjects' capped, kernel-weighted means"
    assumption = "of one law in both groups, as are the subjects' x values"

    def __init__(self, sample: Sample, options: Options) -> None:
        super().__init__(sample, options)
        self.are_alike = sample.groups is not None and sample.groups.exact  # in their x values

    def unpooled_maxima(self, scanner: Scanner, r: Residuals, coins: Floats) -> Floats | None:
        """Under flips that keep each group's spread; None if the two look alike."""
        assert self.second is not None
        means, values = self.prepare(scanner), self.weigh(r.levels, r.signs, r.tested)[1]
        if self.are_alike and means.variance_ratio(values, self.second) < _UNEVEN:
            return None
        return means.unpooled_maxima(values, coins, self.second, scanner.upward)
