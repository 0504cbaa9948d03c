"""All that is known of a test at one level: what checks and presentation read."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Generic, NamedTuple, Self, TypeVar

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats, Ints
from mstest_core.inference.test import Test
from mstest_core.methods.base import Method
from mstest_core.notes import Note
from mstest_core.options import Options, checked_alpha
from mstest_core.resampling.base import Resampling
from mstest_core.resampling.calibration import Calibration
from mstest_core.results.core_columns import with_cores
from mstest_core.results.cores import cores_along, with_given
from mstest_core.results.evidence import Core
from mstest_core.results.findings import DIRECTIONS, Findings
from mstest_core.results.precautions import Precaution
from mstest_core.results.scores import Scores
from mstest_core.results.surface_cores import cores_across, plain_patches
from mstest_core.sample.excursions import MANY
from mstest_core.sample.outliers import lone_points
from mstest_core.sample.sample import Sample
from mstest_core.scan.pool import Progress

DIAGNOSIS = "diagnosis"  # the topic of the notes on how a model fails
Kind = TypeVar("Kind", bound=Scores, covariant=True)


def clear_level(alpha: float) -> float:
    """A p-value as small as this is clear evidence."""
    return min(alpha / 2, 0.01)


class Sizes(NamedTuple):
    bound: float
    detectable: pd.DataFrame | None  # for a curve that was not rejected
    sensitivity: pd.DataFrame | None = None  # for findings in a series in time


class Localized(NamedTuple):
    """What led to a fit on a part of the data."""

    set_aside: list[Core]
    caveat: str


class OtherVerdict(NamedTuple):
    """What the test says without a remedy that is in force, where that differs."""

    precaution: Precaution
    view: "View[Any]"
    has_power: bool  # with the remedy, a deviation there could have been found at all


@dataclass(frozen=True, eq=False)
class View(Generic[Kind]):
    """`Result` is its public face, and documents the attributes that the two share."""

    sample: Sample
    method: Method
    resampling: Resampling
    options: Options  # as they were asked for
    scores: Kind
    calibrations: tuple[Calibration, ...]  # one; or below and above, for a tolerance
    settings: dict[str, Any]  # with every "auto" resolved
    checks: tuple[Callable[["View[Any]"], Iterable[Note]], ...]  # those that depend on alpha
    answer: Callable[[Test, Progress], "View[Any]"]  # what made it, and can make another
    settled: tuple[Note, ...] = ()  # the notes that do not depend on alpha
    localized: Localized | None = None
    holds_somewhere: bool | None = None  # a failing model, once that has been sought
    other: OtherVerdict | None = None
    sizes: Sizes | None = None  # they take many scans, so `sizes.sized` must ask for them

    def at(self, alpha: float) -> Self:
        settings = self.settings | {"alpha": checked_alpha(alpha)}
        return replace(self, settings=settings, sizes=None, other=None)

    def second_look(self) -> Self:
        """At half the level. At the full one, one model in ten would be said to hold and not."""
        halved = tuple(replace(own, parts=2 * own.parts) for own in self.calibrations)
        return replace(self, calibrations=halved)

    @cached_property
    def calibration(self) -> Calibration:
        """That of the stronger evidence."""
        return min(self.calibrations, key=lambda own: (own.pvalue, -own.statistic))

    @property
    def alpha(self) -> float:
        return float(self.settings["alpha"])

    @property
    def pvalue(self) -> float:
        """NaN if readings beyond a limit leave the test without one. It then finds nothing."""
        return self.calibration.pvalue if self.method.can_use(self.sample) else np.nan

    @property
    def critical_value(self) -> float:
        return self.calibration.critical_value(self.alpha)

    @property
    def thresholds(self) -> Floats:
        """For sets below, and for sets above."""
        if np.isnan(self.pvalue):
            return np.full(2, np.inf)
        return np.array([self.calibrations[side].threshold(self.alpha) for side in (0, -1)])

    @property
    def reject(self) -> bool:
        if not (self.pvalue > self.alpha and self.settings["randomized"]):
            return self.pvalue <= self.alpha
        coin = np.random.default_rng([self.settings["seed"], 1]).random()
        return coin < self.calibration.chance_to_reject(self.alpha)

    @property
    def finds_something(self) -> bool:
        """Whether the answer speaks against the reference."""
        return self.reject or self.misses_replicates or self.localized is not None

    @property
    def is_void(self) -> bool:
        """Whether the method does not suit these data, so that it gives no verdict.

        That is so with readings beyond a limit that it cannot use, and for a rejection of counts.
        """
        if not self.method.can_use(self.sample):
            return True
        return bool(self.reject and self.sample.calls_for and not self.sample.design)

    @property
    def exactness(self) -> str:
        if not self.resampling.exact:
            return "approximate"
        if self.sample.has_given_reference or self.sample.are_predictions:
            return "exact for a reference that was fixed beforehand"
        return "exact"

    @property
    def direction_guaranteed(self) -> bool:
        rises = self.resampling.keeps_directions and not self.options.kernel.dips_below_zero
        return self.resampling.exact and rises

    @property
    def parameters(self) -> dict[str, float]:
        return dict(fit.parameters) if (fit := self.sample.residuals.fit) else {}

    @cached_property
    def estimates(self) -> pd.DataFrame:
        table = self.sample.residuals.estimates(self.alpha, self.resampling.blocks)
        return table if self.method.can_use(self.sample) else table * np.nan

    @property
    def set_aside(self) -> list[tuple[Any, Any]]:
        ranges = self.localized.set_aside if self.localized and self.sample.shape == "curve" else []
        return [tuple(self.sample.x.values[points[[0, -1]]].tolist()) for points, *_ in ranges]

    @property
    def diagnosis(self) -> str:
        """If it was sought: where a failing model holds, or how the data lie around it."""
        return next((note.text for note in self.settled if note.topic == DIAGNOSIS), "")

    @property
    def misses_replicates(self) -> bool:
        """Whether the lack-of-fit test fails clearly."""
        return self.settings["block"] == 1 and self.sample.lack_of_fit <= clear_level(self.alpha)

    @property
    def is_powerless(self) -> bool:
        """Whether no signs at all could give a p-value as small as alpha."""
        return self.calibration.smallest_pvalue > self.alpha

    @cached_property
    def notes(self) -> list[Note]:
        return [*(note for check in self.checks for note in check(self)), *self.settled]

    @cached_property
    def minimal(self) -> Ints:
        return self.scores.minimal(self.thresholds)

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each of `minimal`."""
        return self.table_of(self.minimal)

    def table_of(self, numbers: Ints) -> pd.DataFrame:
        columns, sizes = self.scores.described(numbers, self.sample)
        sides = self.scores.sides(numbers)
        return pd.DataFrame(columns).assign(
            direction=DIRECTIONS[sides],
            statistic=self.scores.statistics[numbers],
            p_adjusted=self._pvalues(self.scores.of(numbers), sides),
            **sizes,
        )

    def _pvalues(self, scores: Floats, above: Any) -> Floats:
        return np.where(above, *(self.calibrations[side].pvalues(scores) for side in (-1, 0)))

    @cached_property
    def findings(self) -> Findings:
        merged = self.scores.merged(self.minimal, self.sample)
        return Findings.of(self.sample, merged, self._pvalues(merged.best, merged.above))

    @cached_property
    def cores(self) -> list[Core]:
        """The effects, each with the findings that show it. A range that was set aside is one."""
        if not len(self.findings):
            cores = []
        elif self.sample.shape == "curve":
            cores = cores_along(self.sample, self.findings)
        else:
            return cores_across(self.sample, self.findings)
        if not self.localized:
            return cores
        return with_given(self.localized.set_aside, cores, self.findings)

    @property
    def leading_cores(self) -> list[Core]:
        """The cores, the farthest first; for counts by their surplus of events."""
        if self.sample.shape != "curve":
            return self.cores
        if counts := self.sample.counts:
            return sorted(self.cores, key=lambda core: -abs(counts.values[core.points].sum()))
        return sorted(self.cores, key=lambda core: -abs(core.offset))

    @cached_property
    def findings_table(self) -> pd.DataFrame:
        """A row for each finding, with its core."""
        return with_cores(self.findings, self.cores, self.sample)

    @cached_property
    def far_groups(self) -> list[Ints]:
        """The groups of points that lie far off together, inside a finding or not."""
        return self.sample.excursions(self.settings["block"], self.method.allows_skew)

    @cached_property
    def excursions(self) -> list[Ints]:
        """The `far_groups`, unless the findings or the cores hold most of them, or they
        are replicates that the lack-of-fit test has spoken for."""
        groups, x = self.far_groups, self.sample.x.position
        if groups and self.misses_replicates:
            groups = [own for own in groups if np.ptp(x[own])]
        if not groups:
            return [] if self.reject or self.sample.calls_for else plain_patches(self.sample)
        aside = np.hstack([[], *(core.points for core in self.cores)])
        unfound = ((own, own[self.findings.holders(own) < 0]) for own in groups)
        left = ((own, rest[~np.isin(rest, aside)]) for own, rest in unfound)
        return [
            own if len(rest) > len(own) / 2 else rest
            for own, rest in left
            if len(rest) > len(own) / 2 or len(rest) >= MANY
        ]

    @cached_property
    def lone_points(self) -> Ints:
        """Those far off that no finding or excursion accounts for, the farthest first."""
        far = lone_points(self.sample, self.options.method)
        if not len(far):
            return far
        usual = np.append(self.findings.sizes, 0)[self.findings.holders(far)]
        for core in self.cores:
            usual[np.isin(far, core.points)] = abs(core.offset)
        is_usual = np.abs(self.sample.residuals.values[far]) < 2.5 * usual
        told = np.hstack([far[is_usual], *self.far_groups])
        return far[~np.isin(far, told)]

    @property
    def points(self) -> pd.DataFrame:
        r, coordinates = self.sample.residuals, self.sample.coordinates
        names = ["x1", "x2"] if coordinates[1:] else ["x"]
        columns = {name: own.values for name, own in zip(names, coordinates, strict=True)}
        columns |= {"y": r.y, "reference": r.reference, "residual": r.values}
        if (counts := self.sample.counts) and counts.counting.sizes is not None:
            columns[counts.law.size] = counts.sizes
        return pd.DataFrame(columns)

    @property
    def resolved(self) -> Options:
        """The options of this very test."""
        chosen = {name: self.settings[name] for name in ("alpha", "scan")}
        chosen.update(self.resampling.resolved)
        return replace(self.options, **chosen)
