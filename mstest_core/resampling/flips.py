"""The paper's resampling: keep each residual's size, and toss a coin for its sign."""

import numpy as np
from numpy.random import Generator

from mstest_core.arrays import Floats, Ints
from mstest_core.errors import counted
from mstest_core.resampling.base import Patterns, Resampling, check_size
from mstest_core.scan.draws import Draws
from mstest_core.scan.lanes import WIDTH

_ALL = np.uint64(2**64 - 1)


class Flips(Resampling):
    exact = True

    def coins(self) -> float:
        return np.count_nonzero(self.design.residuals.signs) / self.settings.get("block", 1)

    def patterns(self, size: int, pilot: bool = False) -> Patterns:
        return flips(self.design.residuals.signs, size, self.generator(pilot), self.blocks)

    def words(self, size: int, complete: bool) -> str:
        drawn = f"{counted(size, 'random sign flip')} (seed {self.seed})"
        return f"all {counted(size, 'sign pattern')}" if complete else drawn

    def best_case(self, maxima: Floats, patterns: Patterns) -> float:
        return float(maxima[patterns.size])


def flips(signs: Floats, n_resamples: int, rng: Generator, blocks: Ints | None = None) -> Patterns:
    """Return a fair coin for each nonzero residual or block, or all outcomes if there are few
    enough.

    `blocks` numbers each point's block. A block's coin multiplies the signs that were observed in
    it, which keeps their dependence. After the patterns comes one more, of all plus signs.
    """
    check_size(len(signs), n_resamples)
    units = np.arange(len(signs)) if blocks is None else blocks
    free = np.flatnonzero(np.bincount(units, signs != 0))
    complete = len(free) < (n_resamples + 1).bit_length()
    count = 2 ** len(free) if complete else n_resamples
    shape = (count // WIDTH + 1, int(units.max()) + 1)
    if complete:
        words = np.zeros(shape, np.uint64)
        plus = (np.arange(len(words) * WIDTH) >> np.arange(len(free))[:, None]) & 1
        words[:, free] = np.packbits(plus, axis=1, bitorder="little").view("<u8").T
    else:
        words = rng.integers(0, 2**64, shape, dtype=np.uint64)
    if blocks is not None:
        words = words.take(blocks, axis=1)
        words ^= np.where(signs < 0, _ALL, np.uint64(0))
    words[-1] |= np.uint64(1 << count % WIDTH)
    return Patterns(Draws(words), count, complete)
