"""The statistics of the paper: signed ranks, and signs alone."""

from mstest_core.arrays import Floats, Ints
from mstest_core.designs.base import Design
from mstest_core.methods.base import Method


class SignedRank(Method):
    """Each sign times the local rank of its magnitude."""

    title = "signed-rank test (Rohde, 2008)"
    assumption = "symmetric about zero"


class Sign(Method):
    """Equal ranks cancel out of T_jk, so tying every point is ranking each 1."""

    title = "sign test (Rohde, 2008, section 5.5)"
    assumption = "of median zero"
    allows_skew = True

    def can_use(self, design: Design) -> bool:
        return design.residuals.signs_suffice

    def weigh(self, size_ranks: Ints, signs: Floats, residuals: Floats) -> tuple[Ints, Floats]:
        return 0 * size_ranks, signs
