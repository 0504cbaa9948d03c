"""A panel: one family of sets with one statistic, and its null distribution."""

from dataclasses import dataclass, replace

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.inference.link import PILOT, Link, link_from
from mstest_core.methods.base import Method
from mstest_core.resampling.base import Patterns, Resampling
from mstest_core.resampling.calibration import Calibration, calibrate
from mstest_core.scan.draws import Draws
from mstest_core.scan.interface import Scan
from mstest_core.scan.lanes import WIDTH
from mstest_core.scan.planner import Scanner
from mstest_core.scan.pool import Progress, silent, stage


@dataclass(eq=False)
class Panel:
    """A curve is one panel. Under a tolerance each edge of the band is one."""

    name: str
    scanner: Scanner  # the family, with its engine
    method: Method
    resampling: Resampling  # which has the residuals
    n_resamples: int
    _link: Link | None = None  # drawn once, as a screen scans in rounds

    def calibrated(
        self, progress: Progress = silent, patterns: Patterns | None = None
    ) -> tuple[Floats, Calibration]:
        """Return T_jk for every set, and the null distribution of their largest score."""
        patterns = patterns or self.resampling.patterns(self.n_resamples)
        statistics, maxima = self.scan(patterns, progress)
        largest = self.scanner.family.largest_score(statistics)
        best_case = self.resampling.best_case(maxima, patterns)
        calibration = calibrate(largest, maxima[: patterns.size], patterns.complete, best_case)
        return statistics, replace(calibration, parts=2 if self.scanner.upward else 1)

    def scan(self, patterns: Patterns, progress: Progress) -> Scan:
        """Return T_jk for every set, and each pattern's largest score."""
        if self.method.statistics == 1:
            return self.resampling.scan(self.scanner, patterns, progress)[0]
        if self._link or self.resampling.design.fit:
            link = self._drawn_link(stage(progress, 0, 0.25))
            first, second = self.resampling.scan(self.scanner, patterns, stage(progress, 0.25, 1))
            return link.scan(first, second, self.scanner.family)
        # The pilot rides along, so that the ranks and the denominators are formed once.
        pilot = self.resampling.patterns(PILOT, pilot=True)
        words = np.vstack((pilot.draws.words, patterns.draws.words))
        cut = WIDTH * len(pilot.draws.words)
        both = Patterns(Draws(words), cut + patterns.size)
        scans = self.resampling.scan(self.scanner, both, progress)
        self._link = link_from(*(scan.maxima[: pilot.size] for scan in scans))
        first, second = (scan._replace(maxima=scan.maxima[cut:]) for scan in scans)
        return self._link.scan(first, second, self.scanner.family)

    def maxima(self, size_ranks: Ints, signs: Floats, residuals: Floats) -> Floats:
        """Return T_n of other samples on the same x, which are given one to a row."""
        first, *others = self.method.maxima(self.scanner, size_ranks, signs, residuals)
        return self._drawn_link(silent).maxima(first, *others) if others else first

    def _drawn_link(self, progress: Progress) -> Link:
        if not self._link:
            pilot = self.resampling.patterns(PILOT, pilot=True)
            scans = self.resampling.scan(self.scanner, pilot, progress)
            self._link = link_from(*(scan.maxima[: pilot.size] for scan in scans))
        return self._link
