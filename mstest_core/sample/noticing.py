"""Whether values that were given to a rank method are really low counts or yes/no outcomes.

Their errors are skewed by nature, so a true curve is rejected. Above a mean of about ten the skew
hardly matters, and ratings or rounded readings scatter less than counts do.
"""

import re

import numpy as np
import pandas as pd

from mstest_core.arrays import Bools, Floats
from mstest_core.sample.noise import neighbour_order

_FEWEST, _LOW, _TOP_RATING = 10, 10, 10
_RATING = re.compile(r"rating|score|likert|grade|stars|scale|satisf|pain|agree", re.IGNORECASE)
_COUNT = re.compile(
    r"count|number|cases|events|incident|deaths|accident|defect|colonies|\bn[ _]"
    r"|infections|injuries|failures|complaints|crashes",
    re.IGNORECASE,
)


def could_be_counts(y: Floats) -> bool:
    return bool(y.min() >= 0 and np.all(y == np.round(y)))


def are_counted(y: Floats, name: str) -> bool:
    """Return whether the values are counts by their name, however large they are."""
    return bool(_COUNT.search(name)) and could_be_counts(y)


def method_for(x: Floats, y: Floats, name: str) -> str | None:
    """Return the method that these values call for, if it is one for counts."""
    if len(y) < _FEWEST or y.min() == y.max() or not could_be_counts(y):
        return None
    is_named = bool(_COUNT.search(name))
    if y.max() == 1:
        return "poisson" if is_named else "binomial"
    y = y[neighbour_order(x)]
    level = pd.Series(y).rolling(max(_FEWEST, len(y) // 10), 1, center=True).mean().to_numpy()
    if np.sum(low := level <= _LOW) < max(_FEWEST / 2, len(y) / 20):
        return None
    if is_named or _RATING.search(name):
        return "poisson" if is_named else None
    is_a_scale = y.max() <= _TOP_RATING and (y.min() > 0 or y.mean() >= 0.45 * y.max())
    return None if is_a_scale or _is_too_even(y, level, low) else "poisson"


def _is_too_even(y: Floats, level: Floats, low: Bools) -> bool:
    """Return whether neighbours differ clearly less than Poisson counts would."""
    weights = (low / (level + 0.5))[1:-1]
    due = weights * np.convolve(y, [1, 4, 1], "valid")
    error = 2 / np.sqrt(1 + np.count_nonzero(due))
    return bool(weights @ np.diff(y, 2) ** 2 < np.clip(1 - 2.5 * error, 0.4, 0.7) * due.sum())
