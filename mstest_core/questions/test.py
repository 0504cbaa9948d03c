"""A test is a sample, a family, a method and a resampling. Here they are put together and run."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from typing import Any, Generic

from mstest_core import checks
from mstest_core.arrays import Floats
from mstest_core.methods.base import Method
from mstest_core.options import Options
from mstest_core.resampling.base import Patterns, Resampling
from mstest_core.resampling.calibration import Calibration, calibrate
from mstest_core.resampling.refits import Refits
from mstest_core.results.view import Kind, View
from mstest_core.sample.sample import Fitting, Sample
from mstest_core.scan.planner import Scanner
from mstest_core.scan.pool import Progress, silent


@dataclass(frozen=True, eq=False)
class Test(Generic[Kind]):
    sample: Sample
    scanner: Scanner  # the family, with its engine
    method: Method
    resampling: Resampling
    options: Options
    scores: type[Kind]

    @staticmethod
    def of(
        sample: Sample, options: Options, scanner_for: Callable[..., Scanner], scores: type[Kind]
    ) -> "Test[Kind]":
        draw, fit = _named("resampling", options.resampling(scores.shape)), sample.residuals.fit
        scanner = scanner_for(sample.positions, options.kernel, options.scan, fit is not None)
        method = _named("methods", options.method)(sample, options)
        resampling = draw(sample, method, options)
        resampling = Refits(resampling, fit) if fit else resampling
        return Test(sample, scanner, method, resampling, options, scores)

    def calibrated(
        self, progress: Progress = silent, patterns: Patterns | None = None
    ) -> tuple[Floats, Calibration]:
        """T_jk for every set, and the null distribution of their largest score."""
        patterns = patterns or self.resampling.patterns(self.options.n_resamples)
        statistics, maxima = self.resampling.scan(self.scanner, patterns, progress)
        largest = self.scanner.family.largest_score(statistics)
        best_case = self.resampling.best_case(maxima, patterns)
        return statistics, calibrate(largest, maxima[: patterns.size], patterns.complete, best_case)

    def run(self, progress: Progress = silent) -> View[Kind]:
        statistics, calibration = self.calibrated(progress)
        scores = self.scores(self.scanner.family, statistics, calibration.maxima.min())
        parts = (self.sample, self.method, self.resampling)
        view = View(*parts, scores, calibration, self._settings(), checks.AT_EACH_LEVEL)
        doubts = (note for check in checks.ONCE for note in check(view))
        remarks = (*self.resampling.remarks, *self.method.remarks, *self.sample.notes)
        return replace(view, settled=(*doubts, *remarks))

    def _settings(self) -> dict[str, Any]:
        settings: dict[str, Any] = {"null": self.sample.reference_name}
        if fit := self.sample.residuals.fit:
            asked = fit.request
            settings |= {"fit": asked.model, "loss": asked.loss, "start": asked.start}
        options = vars(self.options) | self.method.settings | self.resampling.settings
        options |= {"kernel": self.options.kernel.name, "scan": self.scanner.name}
        return settings | {name: value for name, value in options.items() if value is not None}


def fitting_for(options: Options) -> Fitting:
    return Fitting(options.seed, to_median=_named("methods", options.method).allows_skew)


@cache
def _named(folder: str, name: str) -> Any:
    """The class that a name in `combinations.py` stands for."""
    file = import_module(f"mstest_core.{folder}.{name.replace('-', '_')}")
    return getattr(file, name.title().replace("-", ""))
