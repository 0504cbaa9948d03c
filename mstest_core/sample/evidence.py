"""How well a shift of some points explains their residuals. Cores are the sets that gain most."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats, Ints
from mstest_core.curves.scatter import T_SCALE, local_errors, places_of, typical_size
from mstest_core.labels import direction_of
from mstest_core.sample.noise import FEWEST_TO_JUDGE, MEDIAN_SIZE, neighbour_order
from mstest_core.sample.residuals import Residuals

CAP = 3  # standard deviations; along a curve, no point counts for more
FAR = 1e9  # a cap that only keeps the sums finite
_PARTS = 8  # of a long curve, each with a spread of its own


class Core(NamedTuple):
    """The best estimate of where one effect lies, and of how large it is. It is not a test."""

    points: Ints
    side: int  # -1 for below, and 1 for above
    offset: float  # in the unit of a tolerance, with the sign of `side`
    findings: tuple[int, ...] = ()  # the rows of those that show this effect

    @property
    def direction(self) -> str:
        return direction_of(self.side)


@dataclass(frozen=True, eq=False)
class Evidence:
    """The evidence for one side. A set's shift is its summed `excess` over its summed `weights`."""

    excess: Floats
    weights: Floats

    def gain(self, points: Ints | slice) -> float:
        """Return twice the log-likelihood that shifting these points gains, if to this side."""
        excess = float(self.excess[points].sum())
        return excess if excess <= 0 else self._gain(excess, points)

    def _gain(self, excess: float, points: Ints | slice) -> float:
        return excess**2 / float(self.weights[points].sum())

    def on_a_grid(self, cells: Ints) -> tuple[Floats, Floats]:
        """Return each point's shift in standard deviations, and its weight.

        `cells` has each point's line along each axis. An outlier among sound neighbours is capped.
        """
        medians = pd.Series(self.excess).groupby(list(cells)).median()
        grid = np.full(cells.max(axis=1) + 3, -np.inf)
        grid[1:-1, 1:-1][tuple(np.array(medians.index.tolist()).T)] = medians
        beside = np.max([grid[:-2, 1:-1], grid[2:, 1:-1], grid[1:-1, :-2], grid[1:-1, 2:]], axis=0)
        return np.minimum(self.excess, np.maximum(beside[tuple(cells)], CAP)), self.weights


@dataclass(frozen=True, eq=False)
class EvidenceOfEvents(Evidence):
    """The evidence of counts, whose excess is a number of events."""

    expected: Floats
    room: Floats | None  # the expected failures
    side: int

    def _gain(self, excess: float, points: Ints | slice) -> float:
        gain = _deviance(self.expected[points].sum(), self.side * excess)
        if self.room is not None:
            gain += _deviance(self.room[points].sum(), -self.side * excess)
        return gain

    def on_a_grid(self, cells: Ints) -> tuple[Floats, Floats]:
        unit = self.weights.mean()
        return self.excess / self.weights * np.sqrt(unit), self.weights / unit


def _deviance(expected: float, more: float) -> float:
    seen = max(expected + more, 1e-100)
    return float(2 * (seen * np.log(seen / max(expected, 1e-100)) - more))


def spread_of_noise(positions: Floats, r: Residuals, rho: float) -> Floats | float:
    """Return the errors' standard deviation, from the differences between neighbours.

    `rho` is their lag-one correlation along a curve.
    """
    residuals = r.values / r.units
    least = np.abs(residuals).max() * 1e-9 or 1.0
    is_measured = np.ones(len(residuals), bool)
    if r.limits is not None and np.sum(r.limits == 0) > 2:
        is_measured = r.limits == 0  # readings at a limit show nothing of the noise
    if positions.ndim == 2:
        # Stripes would pass for noise along one axis, so the louder counts only up to a point.
        paths = (neighbour_order(positions[:, axes]) for axes in ([0, 1], [1, 0]))
        steps = [np.abs(np.diff(residuals[path[is_measured[path]]])) for path in paths]
        quieter, louder = sorted(float(np.median(along) or along.mean()) for along in steps)
        return max(min(1.3 * quieter, (quieter + louder) / 2) / MEDIAN_SIZE / np.sqrt(2), least)
    errors = local_errors(places_of(positions[is_measured]), residuals[is_measured])
    if not is_measured.all():
        return max(typical_size(errors).item() / T_SCALE, least)
    parts = np.array_split(errors, np.clip(len(errors) // FEWEST_TO_JUDGE, 1, _PARTS))
    spreads = [max(typical_size(part[:: 1 + len(part) // 5000]).item(), least) for part in parts]
    whole = np.repeat(np.maximum(spreads, np.median(spreads) / 3), list(map(len, parts)))
    return whole / T_SCALE / np.sqrt(1 - rho)
