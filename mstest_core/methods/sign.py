"""Signs alone. Equal ranks cancel out of T_jk, so tying every point is ranking each 1."""

from mstest_core.arrays import Floats, Ints
from mstest_core.methods.base import Method
from mstest_core.sample.sample import Sample


class Sign(Method):
    title = "sign test (Rohde, 2008, section 5.5)"
    assumption = "of median zero"
    allows_skew = True

    def can_use(self, sample: Sample) -> bool:
        return sample.residuals.signs_suffice

    def weigh(self, levels: Ints, signs: Floats, residuals: Floats) -> tuple[Ints, Floats]:
        return 0 * levels, signs
