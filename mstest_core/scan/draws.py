"""The resamples' random multipliers, in one word for each point and 64 resamples."""

from typing import Any, NamedTuple

import numpy as np

from mstest_core.arrays import Bits, Floats, Singles
from mstest_core.scan.jit import compiled
from mstest_core.scan.lanes import WIDTH, load_from, signs

NO_POOL = np.empty(0, np.float32)


class Draws(NamedTuple):
    """Resample b takes its multiplier for point i from `words[b // 64, i]`.

    Without a pool that is a sign: plus if bit `b % 64` is set. With one, the word is a place in
    the pool, and the 64 values from there on go to the 64 resamples.
    """

    words: Bits
    pool: Singles = NO_POOL

    def multipliers(self, resamples: range) -> Floats:
        """Return one row for each of these resamples."""
        group, lane = np.divmod(np.array(resamples, np.uint64)[:, None], np.uint64(WIDTH))
        words = self.words[group[:, 0]]
        if len(self.pool):
            return self.pool[words + lane].astype(np.float64)
        return 2.0 * (words >> lane & np.uint64(1)) - 1


@compiled
def unpack(word: np.uint64, pool: Singles) -> Any:
    """Return one point's multipliers, as `Lanes`."""
    return load_from(pool, word) if len(pool) else signs(word)
