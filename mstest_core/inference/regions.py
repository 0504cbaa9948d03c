"""The result of a test on a surface: its significant and its minimal rectangles, at any level."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats, Ints
from mstest_core.inference.evidence import Findings
from mstest_core.inference.medians import range_medians
from mstest_core.inference.notes import Note
from mstest_core.inference.residuals import Residuals
from mstest_core.inference.result import Outcome
from mstest_core.scan.rectangles import Ranges, Rectangles


@dataclass(frozen=True, eq=False)
class Surface:
    """A sample with two coordinates, sorted by them."""

    positions: Floats  # shape (n, 2)
    coordinates: tuple[pd.Index, pd.Index]  # each axis's distinct values, in the user's own units
    residuals: Residuals
    reference_name: str
    axis_names: tuple[str, str]
    y_name: str
    notes: tuple[Note, ...]

    def __len__(self) -> int:
        return len(self.positions)

    @property
    def x_name(self) -> str:
        return " and ".join(self.axis_names)


@dataclass(frozen=True, eq=False)
class SurfaceEvidence(Findings):
    sample: Surface
    family: Rectangles
    statistics: Floats

    @cached_property
    def _candidates(self) -> tuple[Ints, Floats, Floats]:
        """The rectangles that score above all those inside them with the same direction: their
        numbers, their scores, and the best score inside."""
        scores = self.family.scores(self.statistics)
        above = self.statistics.reshape(scores.shape) > 0
        inside = np.empty_like(scores)
        for side in (above, ~above):
            inside[side] = _best_inside(np.where(side, scores, -np.inf), self.family)[side]
        numbers = np.flatnonzero(scores > np.maximum(inside, self.calibration.maxima.min()))
        return numbers, scores.ravel()[numbers], inside.ravel()[numbers]

    def minimal(self, alpha: float) -> Ints:
        numbers, scores, inside = self._candidates
        significant = self.calibration.significant
        return numbers[significant(scores, alpha) & ~significant(inside, alpha)]

    def in_reading_order(self, numbers: Ints) -> Ints:
        a, b = np.divmod(numbers, len(self.family.second))
        one, two = self.family.first, self.family.second
        return numbers[np.lexsort((two.high[b], one.high[a], two.low[b], one.low[a]))]

    def scores(self, numbers: Ints) -> Floats:
        counts = self.family.counts.ravel()[numbers]
        return np.abs(self.statistics[numbers]) - self.family.penalties[counts - 1]

    def table(self, numbers: Ints) -> pd.DataFrame:
        family, residuals = self.family, self.sample.residuals.values
        a, b = np.divmod(numbers, len(family.second))
        columns = {}
        for axis, (ranges, chosen) in enumerate(((family.first, a), (family.second, b))):
            for end, places in zip(("start", "end"), ranges.ends(chosen), strict=True):
                columns[f"x{axis + 1}_{end}"] = self.sample.coordinates[axis][places]
        medians = np.empty(len(numbers))
        for strip, rows in pd.Series(a).groupby(a).indices.items():
            points, first, last = family.strip(strip, b[rows])
            medians[rows] = range_medians(residuals[points], first, last)
        counts = family.counts[a, b].astype(np.int64)
        return self.listed(columns, counts, self.statistics[numbers], self.scores(numbers), medians)


def _best_inside(scores: Floats, family: Rectangles) -> Floats:
    """For each rectangle, the best score of another that it holds."""
    inside_1 = _best_below(scores, family.first)  # narrower on the first axis only
    either = np.maximum(scores, inside_1)
    return np.maximum(inside_1, _best_below(np.ascontiguousarray(either.T), family.second).T)


def _best_below(scores: Floats, ranges: Ranges) -> Floats:
    """Row a: the maximum over the rows of all the ranges that lie inside range a."""
    best = np.full(scores.shape, -np.inf)
    for own, children in enumerate(ranges.children):
        if len(children):
            best[own] = np.maximum(scores[children], best[children]).max(axis=0)
    return best


@dataclass(frozen=True, eq=False, repr=False)
class SurfaceResult(Outcome):
    """What `multiscale_test_2d` returns: a `Result` with rectangles in place of intervals."""

    _evidence: SurfaceEvidence
    _noun = "rectangle"

    @property
    def regions(self) -> pd.DataFrame:
        """The minimal significant rectangles of each direction.

        With confidence 1 - alpha, for all of them at once, the true surface leaves the reference
        somewhere inside each one.
        """
        return self._minimal_table.copy()

    def all_regions(self) -> pd.DataFrame:
        """Every significant rectangle, with the columns of `regions`."""
        evidence = self._evidence
        significant = evidence.calibration.significant(
            evidence.family.scores(evidence.statistics), self.alpha
        )
        return evidence.table(evidence.in_reading_order(np.flatnonzero(significant)))

    @cached_property
    def _minimal(self) -> Ints:
        return self._evidence.in_reading_order(self._evidence.minimal(self.alpha))

    @cached_property
    def _minimal_table(self) -> pd.DataFrame:
        return self._evidence.table(self._minimal)


def regions_of(result: SurfaceResult) -> tuple[SurfaceEvidence, Ints]:
    """For the presentation layer: the evidence, and the number of each row of `regions`."""
    return result._evidence, result._minimal
