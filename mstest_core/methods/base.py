"""What every method provides."""

from typing import ClassVar

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.designs.base import Design
from mstest_core.notes import Note
from mstest_core.options import Options
from mstest_core.sample.residuals import Residuals
from mstest_core.scan.draws import Draws
from mstest_core.scan.interface import Scan
from mstest_core.scan.planner import Scanner
from mstest_core.scan.pool import Progress


class Method:
    """The engines score sum psi s R / sqrt(sum psi^2 R^2). A method says what s and R are."""

    title: ClassVar[str]  # follows "the multiscale"
    assumption: str  # follows "the errors are independent and"
    allows_skew: ClassVar = False  # the reference is the errors' median, and a fit must follow it
    allows_outliers: ClassVar = True
    is_ranked: ClassVar = True  # so that residuals may be capped
    statistics: ClassVar = 1  # how many it scans under the same resamples

    def __init__(self, design: Design, options: Options) -> None:
        self.settings: dict[str, float] = {}  # its own options, as it has resolved them
        self.remarks: list[Note] = []

    def can_use(self, design: Design) -> bool:
        """Return whether the design has no readings beyond a limit that would spoil this test."""
        return design.residuals.limits is None or (self.is_ranked and design.residuals.is_capped)

    def weigh(self, size_ranks: Ints, signs: Floats, residuals: Floats) -> tuple[Ints, Floats]:
        """Return what to rank for R, and s. There may be several samples, one to a row."""
        return size_ranks, signs

    def scan(self, scanner: Scanner, r: Residuals, draws: Draws, progress: Progress) -> list[Scan]:
        """Return a scan for each of the method's statistics."""
        return [scanner.scan(*self.weigh(r.size_ranks, r.signs, r.tested), draws, progress)]

    def maxima(
        self, scanner: Scanner, size_ranks: Ints, signs: Floats, residuals: Floats
    ) -> list[Floats]:
        """Return the largest score of each row, for each of the method's statistics."""
        return [scanner.maxima(*self.weigh(size_ranks, signs, residuals))]

    def prepare(self, scanner: Scanner) -> object:
        """Form what `maxima` needs, once, before several threads ask for it."""
        return scanner.members

    def spreads(self, residuals: Floats) -> Floats:
        """Return the sizes that a resample's multipliers are applied to."""
        return np.abs(residuals)
