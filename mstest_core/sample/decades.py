"""Values over decades, and where a zero goes on their log scale."""

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.errors import InputError
from mstest_core.labels import x_text
from mstest_core.sample.coordinate import Coordinate

_SPAN, _MOST_DOSES = 30, 40


def spans_decades(values: Floats) -> bool:
    positive = values[values > 0]
    return len(positive) > len(values) / 2 and bool(positive.max() >= _SPAN * positive.min())


def takes_logs(x: Coordinate) -> bool:
    return x.values.dtype.kind in "iuf" and x.argument.min() >= 0 and spans_decades(x.argument)


def is_crowded(x: Coordinate) -> bool:
    """Return whether a linear axis would squeeze half of the values against its start."""
    if not takes_logs(x):
        return False
    values = np.unique(x.argument[x.argument > 0])
    return len(values) >= 4 and bool(np.median(values) <= 0.15 * values[-1])


def is_dilution(x: Coordinate) -> bool:
    """Return whether x has a few values over decades, as doses and standards do."""
    return is_crowded(x) and len(np.unique(x.argument)) <= _MOST_DOSES


def without_zero(x: Coordinate) -> Floats:
    """Return x for a log scale. A zero stands a little more than a usual step below the rest."""
    if x.values.dtype.kind not in "iuf":
        raise InputError("Dates and times have no log scale. Give the time elapsed, as a number.")
    if x.argument.min() < 0 or not x.argument.any():
        raise InputError(
            f"A log scale needs x above 0, or 0 beside those, but it goes down to "
            f"{x_text(x.values.min())}. If x is a logarithm already, keep the scale linear."
        )
    logs = np.log10(np.unique(x.argument[x.argument > 0]))
    span = np.ptp(logs) or 1.0
    step = np.clip(1.5 * np.median(np.diff(logs)), span / 8, span / 3) if logs[1:].size else span
    return np.where(x.argument > 0, x.argument, 10 ** max(logs[0] - step, -320))
