"""Whether values that were given to a rank method are really low counts or yes/no outcomes.

Their errors are skewed by nature, so a true curve is rejected. Above a mean of about ten the skew
hardly matters, and ratings or rounded readings scatter less than counts do.
"""

import re

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats
from mstest_core.sample.noise import neighbour_order

_FEWEST, _LOW, _TOP_RATING, _TOO_EVEN = 10, 10, 10, 0.7
_RATING = re.compile(r"rating|score|likert|grade|stars|scale|satisf|pain|agree", re.IGNORECASE)
_COUNT = re.compile(
    r"count|number|cases|events|incident|deaths|accident|defect|colonies|\bn[ _]", re.IGNORECASE
)


def method_for(x: Floats, y: Floats, name: str) -> str | None:
    """The method that these values call for, if it is one for counts."""
    if len(y) < _FEWEST or y.min() < 0 or y.min() == y.max() or np.any(y != np.round(y)):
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
    is_a_scale = y.max() <= _TOP_RATING and (y.min() > 0 or y.mean() >= 0.45 * _TOP_RATING)
    bends, mean = np.diff(y, 2)[low[1:-1]], y[low].mean()
    is_too_even = np.sum(bends**2) / 6 < _TOO_EVEN * min(mean, 1) ** 0.5 * mean * len(bends)
    return None if is_a_scale or is_too_even else "poisson"
