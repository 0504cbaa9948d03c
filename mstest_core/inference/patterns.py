"""The sign patterns under which the statistic is recomputed, packed 64 to a word."""

from dataclasses import dataclass

import numpy as np

from mstest_core.arrays import Bits, Floats
from mstest_core.errors import InputError
from mstest_core.scan.lanes import WIDTH

MAX_SIGNS = 10**10  # points times resamples; one bit each


@dataclass(frozen=True)
class Patterns:
    """Pattern b has a plus at point i if bit `b % 64` of `bits[b // 64, i]` is set.

    After the `count` patterns comes one of all plus signs. It shows how large the statistic can
    get at best, and so whether this sample could be significant at all.
    """

    bits: Bits
    count: int
    complete: bool  # every possible pattern is listed, once


def draw(signs: Floats, n_resamples: int, seed: int) -> Patterns:
    """Fair coins for the nonzero residuals, or all outcomes where there are few enough."""
    n = len(signs)
    if n * n_resamples > MAX_SIGNS:
        raise InputError(
            f"{n_resamples:,} resamples of {n:,} points are too many. "
            f"Use at most {MAX_SIGNS // n:,} resamples at this size."
        )
    free = np.flatnonzero(signs)
    complete = len(free) < (n_resamples + 1).bit_length()
    count = 2 ** len(free) if complete else n_resamples
    words = count // WIDTH + 1
    if complete:
        bits = np.zeros((words, n), np.uint64)
        plus = (np.arange(words * WIDTH) >> np.arange(len(free))[:, None]) & 1
        bits[:, free] = np.packbits(plus, axis=1, bitorder="little").view("<u8").T
    else:
        bits = np.random.default_rng(seed).integers(0, 2**64, (words, n), dtype=np.uint64)
    bits[-1] |= np.uint64(1 << count % WIDTH)
    return Patterns(bits, count, complete)
