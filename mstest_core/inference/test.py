"""A test is a sample, a family, a method and a resampling. Here they are put together."""

from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.errors import InputError, quoted
from mstest_core.inference.link import PILOT, Link, link_from
from mstest_core.methods.base import Method
from mstest_core.methods.correlated import Correlated
from mstest_core.options import Options
from mstest_core.resampling.base import Patterns, Resampling
from mstest_core.resampling.calibration import Calibration, calibrate
from mstest_core.resampling.innovations import Innovations
from mstest_core.resampling.refits import Refits
from mstest_core.resampling.shuffles import Shuffles
from mstest_core.sample.building import Fitting
from mstest_core.sample.contrasts import Contrasts
from mstest_core.sample.counts import Counting
from mstest_core.sample.decades import without_zero
from mstest_core.sample.inputs import name_of
from mstest_core.sample.sample import Sample
from mstest_core.scan.draws import Draws
from mstest_core.scan.interface import Scan
from mstest_core.scan.lanes import WIDTH
from mstest_core.scan.planner import Scanner, scanner_for, scanner_of_counts, scanner_of_means
from mstest_core.scan.pool import Progress, silent, stage

SIDES = (-1, 1)  # below and above, in the order of everything that is kept by side


@dataclass(frozen=True, eq=False)
class Test:
    sample: Sample
    scanner: Scanner  # the family, with its engine
    method: Method
    resampling: Resampling
    options: Options

    @staticmethod
    def of(sample: Sample, options: Options, scanner: Scanner | None = None) -> "Test":
        fit, scans = sample.residuals.fit, scanner_of_counts if sample.counts else scanner_for
        scans = scanner_of_means if sample.design else scans
        names = options.names(sample.shape, sample.design)
        if scanner is None:
            is_logged = options.log_x and sample.shape == "curve"
            positions = np.log(without_zero(sample.x)) if is_logged else sample.positions
            scanner = scans(positions, options.kernel, options.scan, bool(fit))
            if isinstance(sample.residuals, Contrasts):
                scanner = scanner.in_unit(sample.residuals.unit)
        method_class, resampling_class = _parts(names, sample, options)
        method = method_class(sample, options)
        resampling = resampling_class(sample, method, options)
        resampling = Refits(resampling, fit) if fit else resampling
        return Test(sample, scanner, method, resampling, options)

    @property
    def resolved(self) -> Options:
        """The options, with what the method and the resampling have made of each "auto"."""
        own: dict[str, Any] = self.method.settings | self.resampling.resolved
        return replace(self.options, **own)

    def on(self, sample: Sample) -> "Test":
        """The same test of other residuals at the same x."""
        return Test.of(sample, self.options, self.scanner)

    def beyond(self, side: int, band: Floats | float) -> "Test":
        """The one-sided test of whether the truth lies more than `band` to this side."""
        sample = replace(self.sample, residuals=self.sample.residuals.beyond(side, band))
        return Test.of(sample, self.resolved, self.scanner.one_sided)

    @property
    def parts(self) -> list["Test"]:
        """The tests that share the level: this one, or one for each side.

        The sides part under a tolerance, and where a limit leaves signs unknown.
        """
        r = self.sample.residuals
        if r.band is None and not (r.unknown_signs.any() and self.method.can_use(self.sample)):
            return [self]
        return [self.beyond(side, 0.0 if r.band is None else r.band) for side in SIDES]

    def evidence(self, progress: Progress = silent) -> tuple[Floats, tuple[Calibration, ...]]:
        """T_jk for every set, and the calibration of each part."""
        first, *others = self.parts
        statistics, calibration = first.calibrated(stage(progress, 0, 1 / (1 + len(others))))
        if not others:
            return statistics, (calibration,)
        above, upper = others[0].calibrated(stage(progress, 0.5, 1))
        return np.where(above >= statistics, above, -statistics), (calibration, upper)

    def calibrated(
        self, progress: Progress = silent, patterns: Patterns | None = None
    ) -> tuple[Floats, Calibration]:
        """For one part: T_jk for every set, and the null distribution of their largest score."""
        patterns = patterns or self.resampling.patterns(self.options.n_resamples)
        statistics, maxima = self.scan(patterns, progress)
        largest = self.scanner.family.largest_score(statistics)
        best_case = self.resampling.best_case(maxima, patterns)
        calibration = calibrate(largest, maxima[: patterns.size], patterns.complete, best_case)
        return statistics, replace(calibration, parts=2 if self.scanner.upward else 1)

    def scan(self, patterns: Patterns, progress: Progress) -> Scan:
        if self.method.statistics == 1:
            return self.resampling.scan(self.scanner, patterns, progress)[0]
        if "link" in vars(self) or self.sample.residuals.fit:
            link = self._link(stage(progress, 0, 0.25))
            first, second = self.resampling.scan(self.scanner, patterns, stage(progress, 0.25, 1))
            return link.scan(first, second, self.scanner.family)
        # The pilot rides along, so that the ranks and the denominators are formed once.
        pilot = self.resampling.patterns(PILOT, pilot=True)
        words, cut = (
            np.vstack((pilot.draws.words, patterns.draws.words)),
            WIDTH * len(pilot.draws.words),
        )
        scans = self.resampling.scan(
            self.scanner, Patterns(Draws(words), cut + patterns.size), progress
        )
        first, second = (own._replace(maxima=own.maxima[cut:]) for own in scans)
        return self._keep_link(pilot, scans).scan(first, second, self.scanner.family)

    def maxima(self, levels: Ints, signs: Floats, residuals: Floats) -> Floats:
        """T_n of other samples on the same x, one to a row."""
        first, *others = self.method.maxima(self.scanner, levels, signs, residuals)
        return self._link(silent).maxima(first, *others) if others else first

    def _link(self, progress: Progress) -> Link:
        """Drawn once, as a screen scans in rounds."""
        if "link" in vars(self):
            return vars(self)["link"]
        pilot = self.resampling.patterns(PILOT, pilot=True)
        return self._keep_link(pilot, self.resampling.scan(self.scanner, pilot, progress))

    def _keep_link(self, pilot: Patterns, scans: list[Scan]) -> Link:
        """From scans whose first resamples are the pilot's."""
        link = vars(self)["link"] = link_from(*(scan.maxima[: pilot.size] for scan in scans))
        return link


def _parts(names: tuple[str, str], sample: Sample, options: Options) -> tuple[Any, Any]:
    """Return the classes of the method and the resampling, as this sample needs them."""
    method, resampling = _named("methods", names[0]), _named("resampling", names[1])
    if Innovations.serve(sample, options):
        return method if method.allows_skew else Correlated, Innovations
    if sample.has_strata and names[1] == "flips":
        return method, Shuffles
    return method, resampling


def fitting_for(options: Options) -> Fitting:
    method = _named("methods", options.method)
    fitting = Fitting(method.allows_skew, one_spread=not method.allows_outliers)
    if not (law := getattr(method, "law", None)):
        return fitting
    sizes_only = replace(options, block=1)  # blocks are refused later, in the words for the shape
    sizes_only.resampling("curve")  # trials for a Poisson count are refused before its rows are
    if isinstance(sizes := getattr(options, law.size), str):
        raise InputError(f"Give the {law.size} as a number or as values, not as {quoted(sizes)}.")
    counting = Counting(law, sizes, bool(options.dispersion), name_of(sizes, law.size))
    return fitting._replace(counting=counting)


@cache
def _named(folder: str, name: str) -> Any:
    """The class that a name in `combinations.py` stands for."""
    file = import_module(f"mstest_core.{folder}.{name.replace('-', '_')}")
    return getattr(file, name.title().replace("-", ""))
