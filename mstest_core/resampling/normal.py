"""Standard normal noise in place of the residuals."""

import numpy as np
from numpy.random import Generator

from mstest_core.errors import counted
from mstest_core.resampling.base import Patterns, Resampling, check_size
from mstest_core.scan.draws import Draws
from mstest_core.scan.lanes import WIDTH

_POOL_SIZE = 2**17


class Normal(Resampling):
    def patterns(self, size: int, pilot: bool = False) -> Patterns:
        return normal_noise(len(self.design), size, self.generator(pilot))

    def words(self, size: int, complete: bool) -> str:
        sigma = self.method.settings["sigma"]
        return f"{counted(size, 'normal sample')} (seed {self.seed}) with σ = {sigma:.4g}"


def normal_noise(n: int, size: int, rng: Generator) -> Patterns:
    """Drawn from a pool, so that n times B values need not be held."""
    check_size(n, size)
    half = rng.standard_normal(_POOL_SIZE // 2)
    pool = rng.permutation(np.concatenate((half, -half)) / np.sqrt(np.mean(half**2)))
    places = rng.integers(0, _POOL_SIZE, (size // WIDTH + 1, n), dtype=np.uint64)
    return Patterns(Draws(places, np.concatenate((pool, pool[:WIDTH])).astype(np.float32)), size)
