"""How well a shift of some points explains their residuals. Cores are the sets that gain most."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats, Ints
from mstest_core.curves.scatter import T_SCALE, local_errors, places_of, typical_size
from mstest_core.sample.noise import MEDIAN_SIZE, MIN_POINTS, neighbour_order
from mstest_core.sample.sample import Sample

CAP = 3  # standard deviations; along a curve, no point counts for more
FAR = 1e9  # a cap that only keeps the sums finite
_PARTS = 8  # of a long curve, each with a spread of its own


class Core(NamedTuple):
    """The best estimate of where one effect lies, and of how large it is. It is not a test."""

    points: Ints
    side: int  # -1 for below, and 1 for above
    offset: float  # in the unit of a tolerance, with the sign of `side`
    findings: tuple[int, ...] = ()  # the rows of those that show this effect


@dataclass(frozen=True, eq=False)
class Evidence:
    """For one side. A set's shift is its summed `excess` over its summed `weights`."""

    excess: Floats
    weights: Floats
    expected: Floats | None = None  # for counts, whose excess is a number of events
    room: Floats | None = None  # the expected failures
    side: int = 1

    @staticmethod
    def of_measurements(sample: Sample, residuals: Floats, side: int, cap: float) -> "Evidence":
        """Return the residuals beyond any tolerance, in standard deviations up to the cap."""
        r = sample.residuals
        beyond = side * residuals / r.units - (0 if r.margin is None else r.margin)
        with np.errstate(over="ignore"):
            excess = np.clip(beyond / spread_of_noise(sample), -cap, cap)
        if r.limits is not None:  # only their side is known, and that not always
            excess = np.where(r.limits == -side, np.minimum(excess, -1), excess)
            excess = np.where(
                (r.limits == side) & ~r.unknown_signs, np.maximum(excess, CAP), excess
            )
        return Evidence(excess, np.ones(len(excess)))

    @staticmethod
    def of_counts(sample: Sample, rates: Floats, side: int) -> "Evidence":
        """Return the events beyond those of these rates, or of their tolerance's edge."""
        r = sample.counts
        assert r
        edge = r.law.clipped(rates + side * (0 if r.band is None else r.band))
        events, expected, room = r.tally(r.y, edge)
        variances = r.law.variance(edge) * r.sizes / r.inflations
        weights = np.maximum(variances, 1e-9 * (variances.mean() or 1))
        return Evidence(side * (events - expected), weights, expected, room, side)

    def gain(self, points: Ints | slice) -> float:
        """Return twice the log-likelihood that shifting these points gains, if to this side."""
        excess = float(self.excess[points].sum())
        if excess <= 0:
            return excess
        if self.expected is None:
            return excess**2 / float(self.weights[points].sum())
        gain = _deviance(self.expected[points].sum(), self.side * excess)
        if self.room is not None:
            gain += _deviance(self.room[points].sum(), -self.side * excess)
        return gain


def _deviance(expected: float, more: float) -> float:
    seen = max(expected + more, 1e-100)
    return float(2 * (seen * np.log(seen / max(expected, 1e-100)) - more))


def spread_of_noise(sample: Sample) -> Floats | float:
    """Return the errors' standard deviation, from the differences between neighbours."""
    residuals = sample.residuals.values / sample.residuals.units
    least = np.abs(residuals).max() * 1e-9 or 1.0
    limits = sample.residuals.limits  # readings at a limit show nothing of the noise
    is_measured = np.ones(len(residuals), bool)
    if limits is not None and np.sum(limits == 0) > 2:
        is_measured = limits == 0
    if sample.shape == "surface":
        # Stripes would pass for noise along one axis, so the louder counts only up to a point.
        paths = (neighbour_order(sample.positions[:, axes]) for axes in ([0, 1], [1, 0]))
        steps = [np.abs(np.diff(residuals[path[is_measured[path]]])) for path in paths]
        quieter, louder = sorted(float(np.median(along) or along.mean()) for along in steps)
        return max(min(1.3 * quieter, (quieter + louder) / 2) / MEDIAN_SIZE / np.sqrt(2), least)
    errors = local_errors(places_of(sample.x.position[is_measured]), residuals[is_measured])
    if not is_measured.all():
        return max(typical_size(errors).item() / T_SCALE, least)
    parts = np.array_split(errors, np.clip(len(errors) // MIN_POINTS, 1, _PARTS))
    spreads = [max(typical_size(part[:: 1 + len(part) // 5000]).item(), least) for part in parts]
    whole = np.repeat(np.maximum(spreads, np.median(spreads) / 3), list(map(len, parts)))
    return whole / T_SCALE / np.sqrt(1 - correlation_in(sample))


def correlation_in(sample: Sample) -> float:
    """Return the errors' lag-one correlation if the sample is a series of measurements, or 0."""
    is_series = sample.shape == "curve" and np.diff(sample.x.position).all()
    return sample.correlation if is_series and len(sample) >= MIN_POINTS else 0.0


def level_of(sample: Sample, values: Floats, points: Ints) -> float:
    """Return the median of these points' values; or with subjects, the mean of the subjects' means.

    Subjects can lie far apart, and their median is then no measure of what the test has seen.
    """
    if sample.subjects is None:
        return float(np.median(values))
    means = pd.Series(values).groupby(sample.subjects[points]).mean().to_numpy()
    middle = np.median(means)
    reach = 10 * np.quantile(np.abs(means - middle), 0.75)  # but a wild one counts for no more
    return float(np.clip(means, middle - reach, middle + reach).mean())


def offset_of(sample: Sample, residuals: Floats, points: Ints, side: int) -> float:
    """Return the typical residual of these points. Among ties, the median may miss their side."""
    values = residuals[points]
    if counts := sample.counts:
        return float(values.sum() / counts.sizes[points].sum())
    if (limits := sample.residuals.limits) is not None:
        values = np.where((limits[points] == -side) & (side * values > 0), 0, values)
    if side * (usual := level_of(sample, values, points)) > 0:
        return usual
    on_this_side = values[side * values > 0]
    return (
        float(np.median(on_this_side) * len(on_this_side) / len(values))
        if on_this_side.size
        else 0.0
    )
