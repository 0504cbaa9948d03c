"""The resamples under which the statistic is recomputed."""

from dataclasses import dataclass

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.errors import InputError
from mstest_core.scan.draws import Draws
from mstest_core.scan.families import edges_of
from mstest_core.scan.lanes import WIDTH

MAX_SIGNS = 10**10  # points times resamples; one bit each
_POOL_SIZE = 2**17
_ALL = np.uint64(2**64 - 1)


@dataclass(frozen=True)
class Patterns:
    """`count` resamples.

    Sign patterns are followed by one of all plus signs. It shows how large the statistic can get
    at best, and so whether this sample could be significant at all.
    """

    draws: Draws
    count: int
    complete: bool  # every possible pattern is listed, once


def flips(signs: Floats, n_resamples: int, seed: int, blocks: Ints | None = None) -> Patterns:
    """A fair coin for each nonzero residual or block, or all outcomes if there are few enough.

    `blocks` numbers each point's block. A block's coin multiplies the signs that were observed in
    it, which keeps their dependence.
    """
    _check_size(len(signs), n_resamples)
    units = np.arange(len(signs)) if blocks is None else blocks
    free = np.flatnonzero(np.bincount(units, signs != 0))
    complete = len(free) < (n_resamples + 1).bit_length()
    count = 2 ** len(free) if complete else n_resamples
    shape = (count // WIDTH + 1, units[-1] + 1)
    if complete:
        words = np.zeros(shape, np.uint64)
        plus = (np.arange(len(words) * WIDTH) >> np.arange(len(free))[:, None]) & 1
        words[:, free] = np.packbits(plus, axis=1, bitorder="little").view("<u8").T
    else:
        words = np.random.default_rng(seed).integers(0, 2**64, shape, dtype=np.uint64)
    if blocks is not None:
        words = words.take(blocks, axis=1)
        words ^= np.where(signs < 0, _ALL, np.uint64(0))
    words[-1] |= np.uint64(1 << count % WIDTH)
    return Patterns(Draws(words), count, complete)


def normal_noise(n: int, n_resamples: int, seed: int) -> Patterns:
    """Standard normal values, drawn from a pool so that n times B of them need not be held."""
    _check_size(n, n_resamples)
    rng = np.random.default_rng(seed)
    half = rng.standard_normal(_POOL_SIZE // 2)
    pool = rng.permutation(np.concatenate((half, -half)) / np.sqrt(np.mean(half**2)))
    places = rng.integers(0, _POOL_SIZE, (n_resamples // WIDTH + 1, n), dtype=np.uint64)
    wrapped = np.concatenate((pool, pool[:WIDTH])).astype(np.float32)
    return Patterns(Draws(places, wrapped), n_resamples, complete=False)


def blocks_of(x: Floats, length: int) -> Ints:
    """Each point's block: `length` neighbours, and more where the block would split an x value."""
    edges = edges_of(x)
    following = edges[
        np.minimum(np.searchsorted(edges, np.arange(len(x)) + length), len(edges) - 1)
    ]
    begins, begin = np.zeros(len(x), np.int64), int(following[0])
    while begin < len(x):
        begins[begin], begin = 1, int(following[begin])
    return np.cumsum(begins)


def _check_size(n: int, n_resamples: int) -> None:
    if n * n_resamples > MAX_SIGNS:
        raise InputError(
            f"{n_resamples:,} resamples of {n:,} points are too many. "
            f"Use at most {MAX_SIGNS // n:,} resamples at this size."
        )
