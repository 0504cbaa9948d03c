"""Everything that a scan has found. None of it depends on alpha."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from mstest_core.inference.calibration import Calibration
from mstest_core.inference.diagnostics import Diagnostics
from mstest_core.inference.intervals import Intervals, Observed
from mstest_core.inference.notes import Note
from mstest_core.inference.sample import Sample
from mstest_core.scan.problem import ERROR_BOUND


@dataclass(frozen=True, eq=False)
class Evidence:
    sample: Sample
    observed: Observed
    calibration: Calibration
    diagnostics: Diagnostics | None
    exact: bool
    settings: dict[str, Any]
    notes: tuple[Note, ...]

    @cached_property
    def _candidates(self) -> Intervals:
        maxima = self.calibration.maxima
        return self.observed.candidates(maxima.min(), maxima.max() + ERROR_BOUND)

    def minimal(self, alpha: float) -> Intervals:
        """The minimal intervals of D_alpha, sorted."""
        candidates = self._candidates
        return candidates[self.calibration.significant(candidates.score, alpha)].minimal()
