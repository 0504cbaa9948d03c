"""The separate deviations: minimal sets of one direction that overlap, taken together."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from mstest_core.arrays import Bools, Floats, Ints
from mstest_core.results.scores import Merged
from mstest_core.sample import places
from mstest_core.sample.sample import Sample

DIRECTIONS = pd.Index(["below", "above"])


@dataclass(frozen=True, eq=False)
class Findings:
    """In reading order."""

    sample: Sample
    points: list[Ints]
    rows: list[Ints]  # of the table of minimal sets
    above: Bools
    pvalues: Floats

    def __len__(self) -> int:
        return len(self.points)

    @staticmethod
    def of(sample: Sample, merged: Merged, pvalues: Floats) -> "Findings":
        points, rows = _by_label(merged.of_points.ravel()), _by_label(merged.of_minimal)
        points = [own % len(sample) for own in points]
        order = sorted(range(len(points)), key=lambda t: rows[t][0])
        kept = [points[t] for t in order], [rows[t] for t in order]
        return Findings(sample, *kept, merged.above[order], pvalues[order])

    @cached_property
    def table(self) -> pd.DataFrame:
        sample, columns = self.sample, dict[str, Any]()
        for axis, own in enumerate(sample.coordinates, 1):
            ends = np.array([places.bounds(own, one) for one in self.points], int).reshape(-1, 2)
            prefix = f"x{axis}_" * (sample.shape == "surface")
            columns |= {f"{prefix}start": own.values[ends[:, 0]]}
            columns |= {f"{prefix}end": own.values[ends[:, 1]]}
        residuals = sample.residuals.values
        table = pd.DataFrame(columns).assign(
            direction=DIRECTIONS[self.above.astype(int)],
            p_adjusted=self.pvalues,
            median_residual=np.array([np.median(residuals[one]) for one in self.points]),
            n_intervals=np.array(list(map(len, self.rows)), np.int64),
        )
        if r := sample.counts:
            table["observed"] = np.array([r.y[one].sum() for one in self.points], np.int64)
            table["expected"] = np.array([r.reference[one].sum() for one in self.points], float)
        if places.plate_axes(sample):
            table["wells"] = pd.array(
                [", ".join(places.wells(sample, p)) for p in self.points], "str"
            )
        return table

    @cached_property
    def sizes(self) -> Floats:
        """How far off each is, in the unit of a tolerance."""
        return np.abs([self.sample.residuals.typical(one) for one in self.points])

    def holders(self, points: Ints) -> Ints:
        """The finding that holds each point on its own side, or -1."""
        return self._of_points[(self.sample.residuals.signs[points] > 0).astype(int), points]

    def meeting(self, points: Ints, side: int) -> set[int]:
        """Return the rows of the findings on this side that hold any of the points."""
        return set(np.unique(self._of_points[int(side > 0), points]).tolist()) - {-1}

    @cached_property
    def _of_points(self) -> Ints:
        """The finding below that holds each point, and in a second row the one above; or -1."""
        rows = np.full((2, len(self.sample)), -1)
        for row, points in enumerate(self.points):
            rows[int(self.above[row]), points] = row
        return rows


def _by_label(labels: Ints) -> list[Ints]:
    """The places of each label from 0 on. Those with -1 have none."""
    places = np.flatnonzero(labels >= 0)
    places = places[np.argsort(labels[places], kind="stable")]
    return np.split(places, np.cumsum(np.bincount(labels[places])))[:-1]
