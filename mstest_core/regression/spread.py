"""How the errors' size varies from row to row: a product of factors, each of one predictor."""

from typing import NamedTuple

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.regression.predictors import Bins, Predictor
from mstest_core.regression.stairs import best_steps

_MOST_FACTORS, _MOST_GROUPS = 8, 16
_LARGEST, _SMALLEST = 10, 0.02  # an error's size and a factor, as multiples of the usual one
_CAP, _CLEAR_CUT = 4, 25  # standard deviations, and squared standard errors
_FURTHEST = np.log(3)  # that a factor is carried on beyond the outermost group


class Factor(NamedTuple):
    evidence: float  # in standard errors
    predictor: Predictor
    values: Floats  # in each bin


def without_a_clear_fault(residuals: Floats, predictors: list[Predictor]) -> Floats:
    """Return the residuals less their clearest steps, which would pass for spread and for skew."""
    standard = np.clip((residuals - residuals.mean()) / (residuals.std() or 1), -_CAP, _CAP)

    def steps(predictor: Predictor) -> tuple[float, Ints, Predictor]:
        bins = predictor.bins
        sums, counts = np.bincount(bins.codes, standard).astype(float), bins.counts.astype(float)
        levels, gain = best_steps(sums, counts, _CLEAR_CUT, predictor.is_ordered)
        return gain, levels, predictor

    _, levels, predictor = max(map(steps, predictors), key=lambda found: found[0])
    groups = levels[predictor.bins.codes]
    rest = residuals - (np.bincount(groups, residuals) / np.bincount(groups))[groups]
    return rest if levels.any() and rest.std() > 1e-6 * residuals.std() else residuals


def spreads_of(residuals: Floats, predictors: list[Predictor]) -> Floats:
    """Return each row's standard deviation. The residuals must not all be zero.

    The clearest factor is applied, again and again, until none stands out from chance.
    """
    sizes = np.abs(residuals)
    spreads = np.full(len(sizes), sizes.mean())
    for _ in range(_MOST_FACTORS):
        ratios = np.minimum(sizes / spreads, _LARGEST)
        ratios /= ratios.mean()
        squares = float(np.sum((ratios - 1) ** 2))
        factors = (_factor(ratios, squares, predictor) for predictor in predictors)
        if (best := max(factors, key=lambda factor: factor.evidence)).evidence < 2:
            break
        spreads *= best.values[best.predictor.bins.codes]
    return np.asarray(spreads * np.sqrt(np.mean((residuals / spreads) ** 2)))


def _factor(ratios: Floats, squares: float, predictor: Predictor) -> Factor:
    """Return the mean ratio in each bin, smoothed, and drawn to 1 as far as chance explains it."""
    bins, n = predictor.bins, len(ratios)
    groups = _groups_of(bins)
    counts = np.bincount(groups, bins.counts)
    means = np.bincount(groups, np.bincount(bins.codes, ratios)) / counts
    between, freedom = float(counts @ (means - 1) ** 2), len(counts) - 1
    within = max(squares - between, 1e-9) / max(n - len(counts), 1)
    if between <= within * freedom + 1e-9:
        return Factor(0.0, predictor, np.ones(len(bins)))
    true = (between - within * freedom) / n
    trust = true / (true + within * np.minimum(means + 0.1, 1) ** 2 / counts)
    logs = np.log(np.maximum(1 + trust * (means - 1), _SMALLEST))
    smooth, n_ranges = logs[groups], len(bins.lows)
    if n_ranges > 1:
        weights, places = bins.counts[:n_ranges], predictor.middles
        knots = (
            np.bincount(groups[:n_ranges], weights * places) / counts[: groups[n_ranges - 1] + 1]
        )
        smooth[:n_ranges] = _joined(places, knots, logs[: len(knots)])
    evidence = (between / within - freedom) / np.sqrt(2 * freedom)
    return Factor(float(evidence), predictor, np.exp(smooth))


def _groups_of(bins: Bins) -> Ints:
    """Return each bin's group. Ranges are taken together, and each category stays alone."""
    n_ranges = len(bins.lows)
    count = min(int(np.clip(np.sqrt(len(bins.codes) / 5), 2, _MOST_GROUPS)), n_ranges)
    ranges = np.arange(n_ranges) * count // max(n_ranges, 1)
    return np.append(ranges, count + np.arange(len(bins) - n_ranges))


def _joined(places: Floats, knots: Floats, heights: Floats) -> Floats:
    """Return the lines between these points, of which the outer two run on a little."""
    slopes = np.diff(heights) / np.diff(knots)
    beyond = (
        np.minimum(places - knots[0], 0) * slopes[0]
        + np.maximum(places - knots[-1], 0) * slopes[-1]
    )
    return np.asarray(np.interp(places, knots, heights) + np.clip(beyond, -_FURTHEST, _FURTHEST))
