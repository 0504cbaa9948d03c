"""The local level of a series and the size of its noise, both unmoved by steps and wild values."""

import numpy as np
import pandas as pd
from pandas.api.typing import Rolling

from mstest_core.arrays import Floats
from mstest_core.sample.correlation import spread_of

_WILD = 4  # standard deviations


def _windows(values: Floats, width: int) -> Rolling:
    """Return the window around each value, of a series that is mirrored at its ends.

    The first `width - 1` windows are incomplete, and belong to no value.
    """
    padded = np.pad(values, (width // 2, (width - 1) // 2), mode="reflect")
    return pd.Series(padded).rolling(width)


def running_median(values: Floats, width: int) -> Floats:
    """Return the median of about so many values around each. It follows a step exactly."""
    width = min(width, len(values)) | 1
    return np.array(_windows(values, width).median()[width - 1 :])


def running_mean(values: Floats, width: int) -> Floats:
    """Return the mean of so many values around each."""
    return np.array(_windows(values, width).mean()[width - 1 :])


def running_maximum(values: Floats, width: int) -> Floats:
    """Return the largest of so many values around each."""
    return np.array(_windows(values, width).max()[width - 1 :])


def size_of(errors: Floats) -> float:
    """Return a robust standard deviation about zero, which is zero only if all errors are."""
    spread = spread_of(errors).item()
    if spread > np.abs(errors).mean() / 10:
        return spread
    return max(spread, float(np.quantile(np.abs(errors), 0.98))) or float(errors.std())


def capped(errors: Floats) -> Floats:
    """Return the errors with the wild ones cut down."""
    limit = _WILD * size_of(errors)
    return np.clip(errors, -limit, limit)


def without_spikes(values: Floats) -> Floats:
    """Return the series with any one or two points that lie far from their neighbours drawn in."""
    if len(values) < 12:
        return values
    level, limit = running_median(values, 5), _WILD * size_of(np.diff(values)) / np.sqrt(2)
    return np.clip(values, level - limit, level + limit)


def scatter_of(values: Floats) -> Floats:
    """Return each value's distance from the one before, scaled to be like an error of its own.

    The local slope is taken out. A smoother level would serve less well: its own errors last for
    many points, and in skewed or counted values they pass for changes of the spread.
    """
    if len(values) < 3:
        return np.zeros(len(values))
    steps = np.diff(values)
    slopes = running_mean(running_median(steps, 31), 31) if len(steps) > 31 else np.median(steps)
    return np.pad(steps - slopes, (1, 0), mode="edge") / np.sqrt(2)
