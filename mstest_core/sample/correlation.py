"""The errors as a first-order autoregression, measured so that a deviation cannot inflate it.

Residuals that still hold a step or a trend look strongly correlated, and allowing for that would
explain the step away. Differences between neighbours hold little of either: a step touches a few
of them, and a trend shifts them all alike.
"""

import numpy as np

from mstest_core.arrays import Floats

LARGEST_JUMP = (
    4  # robust standard deviations; a larger jump between neighbours is not taken for noise
)
_LAGS = np.arange(1, 5)
_CANDIDATES = np.linspace(0, 0.99, 100)
_HIGHEST = 0.995
_UPPER_QUARTILE = 1.15  # of the size of a normal error, in standard deviations


def correlation_of(residuals: Floats, n_parameters: int) -> float:
    """Return the lag-one correlation of the errors behind a fit's residuals, on the high side.

    Each of two estimates can only be inflated by a deviation, so the lower one counts. That of the
    residuals is the more precise, and withstands steps. That of their differences withstands
    smooth trends too, and is raised by about its standard error.
    """
    residuals = residuals / (np.abs(residuals).max() or 1)
    of_residuals = min(_lag_one(r, n_parameters) for r in (residuals, _without_jumps(residuals)))
    of_differences = _from_differences(residuals) + 1 / np.sqrt(len(residuals))
    return float(np.clip(min(of_residuals, of_differences), 0, _HIGHEST))


def innovations_of(residuals: Floats, rho: float) -> Floats:
    """Return what is new in each residual. The jump at a step is cut down to the size of noise."""
    news = residuals[1:] - rho * residuals[:-1]
    limit = LARGEST_JUMP * spread_of(np.diff(residuals)).item() or np.inf
    first = np.clip(residuals[0], *np.array([-limit, limit]) / 2 / np.sqrt(1 - rho**2))
    return np.append(first, np.clip(news, -limit, limit))


def spread_of(errors: Floats) -> Floats:
    """Return a robust standard deviation about zero, for each row."""
    return np.quantile(np.abs(errors), 0.75, axis=-1, keepdims=True) / _UPPER_QUARTILE


def _lag_one(residuals: Floats, n_parameters: int) -> float:
    """Return their lag-one correlation, with the bias that a fit gives it undone."""
    centred = residuals - np.median(residuals)
    limit = 3 * spread_of(centred).item() or np.inf
    z = np.clip(centred, -limit, limit)
    z = z - z.mean()
    rho = z[1:] @ z[:-1] / (z @ z or 1)
    return float(rho + (n_parameters * (1 + rho) + 2 * rho) / len(z))


def _without_jumps(residuals: Floats) -> Floats:
    """Return the series with its largest jumps closed."""
    steps = np.diff(residuals, prepend=residuals[0])
    return np.cumsum(np.where(np.abs(steps) > LARGEST_JUMP * spread_of(steps), 0, steps))


def _from_differences(residuals: Floats) -> float:
    """Return the rho for which the variance of the lag-k differences grows most like 1 - rho^k."""
    if len(residuals) < 3 * len(_LAGS):
        return _HIGHEST
    variances = []
    for lag in _LAGS:
        differences = residuals[lag:] - residuals[:-lag]
        differences -= np.median(differences)
        limit = 3 * spread_of(differences).item() or np.inf
        variances.append(np.mean(np.clip(differences, -limit, limit) ** 2) + 1e-300)
    levels = np.log(variances) - np.log1p(-(_CANDIDATES[:, None] ** _LAGS))
    return float(_CANDIDATES[levels.std(axis=1).argmin()])
