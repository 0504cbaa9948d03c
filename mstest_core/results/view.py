"""All that is known of a test at one level: what checks and presentation read."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Generic, Self, TypeVar

import numpy as np
import pandas as pd

from mstest_core.arrays import Ints
from mstest_core.methods.base import Method
from mstest_core.notes import Note
from mstest_core.options import checked_alpha
from mstest_core.resampling.base import Resampling
from mstest_core.resampling.calibration import Calibration
from mstest_core.results.scores import Scores
from mstest_core.sample.sample import Sample

Kind = TypeVar("Kind", bound=Scores, covariant=True)


@dataclass(frozen=True, eq=False)
class View(Generic[Kind]):
    """`Result` is its public face, and documents the attributes that the two share."""

    sample: Sample
    method: Method
    resampling: Resampling
    scores: Kind
    calibration: Calibration
    settings: dict[str, Any]  # with every "auto" resolved
    checks: tuple[Callable[["View[Any]"], Iterable[Note]], ...]  # those that depend on alpha
    settled: tuple[Note, ...] = ()  # the notes that do not

    def at(self, alpha: float) -> Self:
        return replace(self, settings=self.settings | {"alpha": checked_alpha(alpha)})

    @property
    def alpha(self) -> float:
        return float(self.settings["alpha"])

    @property
    def pvalue(self) -> float:
        return self.calibration.pvalue

    @property
    def critical_value(self) -> float:
        return self.calibration.critical_value(self.alpha)

    @property
    def threshold(self) -> float:
        return self.calibration.threshold(self.alpha)

    @property
    def reject(self) -> bool:
        if self.pvalue <= self.alpha or not self.settings["randomized"]:
            return self.pvalue <= self.alpha
        coin = np.random.default_rng([self.settings["seed"], 1]).random()
        return coin < self.calibration.chance_to_reject(self.alpha)

    @property
    def exactness(self) -> str:
        return "exact" if self.resampling.exact else "approximate"

    @property
    def parameters(self) -> dict[str, float]:
        return dict(fit.parameters) if (fit := self.sample.residuals.fit) else {}

    @cached_property
    def notes(self) -> list[Note]:
        return [*(note for check in self.checks for note in check(self)), *self.settled]

    @cached_property
    def minimal(self) -> Ints:
        return self.scores.minimal(self.threshold)

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each of `minimal`."""
        return self.table_of(self.minimal)

    def table_of(self, numbers: Ints) -> pd.DataFrame:
        columns, medians = self.scores.described(numbers, self.sample)
        statistics = self.scores.statistics[numbers]
        return pd.DataFrame(columns).assign(
            direction=pd.Index(["below", "above"])[(statistics > 0).astype(int)],
            statistic=statistics,
            p_adjusted=self.calibration.pvalues(self.scores.of(numbers)),
            median_residual=medians,
        )
