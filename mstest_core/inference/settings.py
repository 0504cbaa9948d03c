"""The caller's options, checked."""

from numbers import Integral, Real
from typing import Any

import numpy as np

from mstest_core.errors import InputError, quoted

MAX_RESAMPLES = 100_000


def checked_alpha(alpha: Any) -> float:
    if not isinstance(alpha, Real) or not 0 < float(alpha) < 1:
        raise InputError(
            f"The level alpha must be a number between 0 and 1, such as 0.05, not {quoted(alpha)}."
        )
    return float(alpha)


def checked_resamples(n_resamples: Any) -> int:
    if not is_whole(n_resamples) or not 1 <= n_resamples <= MAX_RESAMPLES:
        raise InputError(
            f"The number of resamples must be a whole number from 1 to {MAX_RESAMPLES:,}, "
            f"such as 999, not {quoted(n_resamples)}."
        )
    return int(n_resamples)


def checked_seed(seed: Any) -> int:
    """None draws a seed, which the result then reports."""
    if seed is None:
        return int(np.random.default_rng().integers(2**32))
    if not is_whole(seed) or seed < 0:
        raise InputError(f"The seed must be a whole number, 0 or more, not {quoted(seed)}.")
    return int(seed)


def is_whole(value: Any) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)
