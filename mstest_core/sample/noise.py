"""The errors, measured so that a deviation cannot fake what they look like.

A deviation from the reference makes residuals look both correlated and skewed. So the checks look
at what is left after a robust local trend has been removed.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from mstest_core.arrays import Floats, Ints
from mstest_core.scan.jit import compiled_sum
from mstest_core.streams import fixed_generator

FEWEST_TO_JUDGE = 30
MEDIAN_SIZE = 0.6745  # of a normal error, in standard deviations
WINDOW = 21
_BIAS = -0.115  # the lag-one correlation that removing the trend gives independent errors
_MOST_POINTS, _STRETCH = 20_000, 1000


@dataclass(frozen=True, eq=False)
class Noise:
    values: Floats  # neighbours side by side
    scores: Floats  # their ranks, from -1/2 to 1/2
    correlation: float

    @property
    def correlation_error(self) -> float:
        return 1 / np.sqrt(len(self.values))

    @property
    def looks_correlated(self) -> bool:
        return self.correlation > max(2.5 * self.correlation_error, 0.08)

    @property
    def true_correlation(self) -> float:
        """On the high side: one standard error up, and with the share that detrending removes."""
        return float(np.clip(1.3 * (self.correlation + self.correlation_error), 0, 0.95))


def neighbour_order(x: Floats) -> Ints:
    """Return the points in an order in which neighbours follow each other.

    Repeats of one x are stored by size, which would look like correlation. Shuffle them.
    """
    if x.ndim == 1 and np.diff(x).all():
        return np.arange(len(x))
    return np.lexsort((fixed_generator().random(len(x)), *np.atleast_2d(x.T)))


def noise_of(x: Floats, residuals: Floats) -> Noise | None:
    """Return the errors; None if there are too few to judge, or they have no order along one x."""
    if x.ndim > 1 or len(x) < FEWEST_TO_JUDGE or not residuals.any():
        return None
    points = neighbour_order(x)
    stretches = [points]
    if len(x) > _MOST_POINTS:
        begins = np.linspace(0, len(x) - _STRETCH, _MOST_POINTS // _STRETCH).astype(int)
        stretches = [points[begin : begin + _STRETCH] for begin in begins]
    unit = np.abs(residuals).max()
    detrended = np.concatenate([_detrend(x[part], residuals[part] / unit) for part in stretches])
    points = np.concatenate(stretches)
    detrended[np.abs(detrended) < 1e-7 * np.abs(residuals[points] / unit)] = 0
    if np.mean(detrended == 0) > 0.5:
        return None
    scores = (pd.Series(detrended).rank().to_numpy() - 0.5) / len(points) - 0.5
    correlation = np.sum(scores[1:] * scores[:-1]) / np.sum(scores**2) - _BIAS
    return Noise(unit * detrended, scores, min(correlation, 1.0))


def correlation_of_steps(residuals: Floats) -> float:
    """Return an AR(1) series' correlation, one standard error on the high side, from its
    differences.

    Those over two points have 1 + rho times the variance of those over one, whatever the level.
    """
    steps = np.diff(residuals)
    limit = 4 * np.quantile(np.abs(steps), 0.7) or 1.0
    steps = np.clip(steps / limit, -1, 1)
    rho = 1 + 2 * (steps[1:] @ steps[:-1]) / (steps @ steps or 1.0)
    return float(np.clip(rho + 2 / np.sqrt(len(steps)), 0, 0.99))


def _detrend(x: Floats, r: Floats) -> Floats:
    """Return the residuals less a local trend.

    Outliers, found first by a running median and then by the trend itself, get little weight.
    """
    rough = r - np.median(sliding_window_view(np.pad(r, 2, "reflect"), 5), axis=1)
    limit = 3 * np.quantile(np.abs(np.diff(r)), 0.6) or np.inf
    for _ in range(2):
        rough = r - _local_parabolas(x, r, 1 / np.maximum(np.abs(rough) / limit, 1) ** 2 + 1e-12)
    return rough


@compiled_sum
def _local_parabolas(x: Floats, r: Floats, weights: Floats) -> Floats:
    """Return at each x the weighted least-squares parabola through the WINDOW points around it."""
    trend = np.empty(len(x))
    for i in range(len(x)):
        low = min(max(i - WINDOW // 2, 0), len(x) - WINDOW)
        width = x[low + WINDOW - 1] - x[low]
        m0 = m1 = m2 = m3 = m4 = r0 = r1 = r2 = 0.0
        for near in range(low, low + WINDOW):
            w, u = weights[near], (x[near] - x[i]) / width if width > 0 else 0.0
            m0, m1, m2, m3, m4 = m0 + w, m1 + w * u, m2 + w * u**2, m3 + w * u**3, m4 + w * u**4
            r0, r1, r2 = r0 + w * r[near], r1 + w * u * r[near], r2 + w * u**2 * r[near]
        # Eliminate the square and the slope. The ridge serves windows with one or two x values.
        m4 += 1e-10 * m0
        slope_slope = m2 + 1e-10 * m0 - m3 * m3 / m4
        slope_level, slope_r = m1 - m3 * m2 / m4, r1 - m3 * r2 / m4
        level_level = m0 - m2 * m2 / m4 - slope_level**2 / slope_slope
        trend[i] = (r0 - m2 * r2 / m4 - slope_level * slope_r / slope_slope) / level_level
    return trend
