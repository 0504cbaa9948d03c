"""Everything that a scan has found. None of it depends on alpha."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from mstest_core.arrays import Floats, Ints
from mstest_core.inference.calibration import Calibration
from mstest_core.inference.diagnostics import Diagnostics
from mstest_core.inference.intervals import Intervals, Observed
from mstest_core.inference.medians import range_medians
from mstest_core.inference.notes import Note
from mstest_core.inference.sample import Sample


@dataclass(frozen=True, eq=False)
class Findings:
    """The part that curves and surfaces share."""

    sample: Any
    calibration: Calibration
    exact: bool
    settings: dict[str, Any]
    notes: tuple[Note, ...]

    def listed(
        self,
        bounds: dict[str, Any],
        counts: Ints,
        statistics: Floats,
        scores: Floats,
        medians: Floats,
    ) -> pd.DataFrame:
        return pd.DataFrame(
            {
                **bounds,
                "n_points": counts,
                "direction": pd.Index(["below", "above"])[(statistics > 0).astype(int)],
                "statistic": statistics,
                "p_adjusted": self.calibration.pvalues(scores),
                "median_residual": medians,
            }
        )


@dataclass(frozen=True, eq=False)
class Evidence(Findings):
    sample: Sample
    observed: Observed
    diagnostics: Diagnostics | None

    def minimal(self, alpha: float) -> Intervals:
        """The minimal intervals of D_alpha, sorted."""
        return self.observed.minimal(self.calibration.threshold(alpha))

    def table(self, found: Intervals) -> pd.DataFrame:
        x, first, last = self.sample.x, found.first, found.last
        medians = range_medians(self.sample.residuals.values, first, last)
        bounds = {"start": x[first], "end": x[last]}
        return self.listed(bounds, last - first + 1, found.statistic, found.score, medians)
