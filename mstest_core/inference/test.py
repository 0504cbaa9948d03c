"""A test: a design, and the panels that share its draws and its level."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.designs.base import Design
from mstest_core.inference.panel import Panel
from mstest_core.labels import direction_of
from mstest_core.methods import STATISTICS
from mstest_core.methods.base import Method
from mstest_core.methods.combined import Correlated
from mstest_core.options import Options
from mstest_core.resampling import RESAMPLINGS
from mstest_core.resampling.base import Resampling
from mstest_core.resampling.calibration import Calibration
from mstest_core.resampling.refits import Refits
from mstest_core.sample.decades import without_zero
from mstest_core.scan.planner import Scanner
from mstest_core.scan.pool import Progress, silent, stage

SIDES = (-1, 1)  # below and above, in the order of everything that is kept by side


@dataclass(frozen=True, eq=False)
class Test:
    """It is put together from the names that the design gives for the options."""

    design: Design
    scanner: Scanner
    method: Method
    resampling: Resampling
    options: Options

    @staticmethod
    def of(design: Design, options: Options, scanner: Scanner | None = None) -> "Test":
        """Return the test, not yet run. A `scanner` for the same x saves forming one."""
        scheme = design.scheme(options)
        if scanner is None:
            is_logged = options.log_x and design.shape == "curve"
            positions = np.log(without_zero(design.x)) if is_logged else design.positions
            scanner = design.scanner(positions, options)
        statistic = STATISTICS[scheme.method]
        if scheme.resampling == "innovations" and not statistic.allows_skew:
            statistic = Correlated
        method = statistic(design, options)
        resampling = RESAMPLINGS[scheme.resampling](design, method, options)
        if design.fit:
            resampling = Refits(resampling, design.fit)
        return Test(design, scanner, method, resampling, options)

    @property
    def resolved(self) -> Options:
        """The options, with what the method and the resampling have made of each "auto"."""
        chosen: dict[str, Any] = self.method.settings | self.resampling.resolved
        return replace(self.options, **chosen)

    def on(self, design: Design) -> "Test":
        """Return the same test of other residuals at the same x."""
        return Test.of(design, self.options, self.scanner)

    def panels(self) -> list[Panel]:
        """Return one panel, or one for each side.

        The sides part under a tolerance, and where a limit leaves signs unknown.
        """
        r = self.design.residuals
        if r.band is None and not (r.unknown_signs.any() and self.method.can_use(self.design)):
            return [self._panel("either side")]
        return [self.beyond(side, 0.0 if r.band is None else r.band) for side in SIDES]

    def beyond(self, side: int, band: Floats | float) -> Panel:
        """Return the panel for whether the truth lies more than `band` to this side."""
        design = replace(self.design, residuals=self.design.residuals.beyond(side, band))
        one_sided = Test.of(design, self.resolved, self.scanner.one_sided)
        return one_sided._panel(direction_of(side))

    def _panel(self, name: str) -> Panel:
        return Panel(name, self.scanner, self.method, self.resampling, self.options.n_resamples)

    def run(self, progress: Progress = silent) -> tuple[Floats, tuple[Calibration, ...]]:
        """Return T_jk for every set, and each panel's calibration. They share the level equally."""
        panels = self.panels()
        statistics, calibration = panels[0].calibrated(stage(progress, 0, 1 / len(panels)))
        if len(panels) == 1:
            return statistics, (calibration,)
        above, upper = panels[1].calibrated(stage(progress, 0.5, 1))
        return np.where(above >= statistics, above, -statistics), (calibration, upper)

    def pvalue(self, progress: Progress = silent) -> float:
        """Run the test, and return its p-value alone."""
        return min(calibration.pvalue for calibration in self.run(progress)[1])
