"""For correlated errors: one coin for each block of neighbours."""

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.designs.base import Design
from mstest_core.methods.base import Method
from mstest_core.notes import LevelRemark
from mstest_core.options import Options
from mstest_core.resampling.flips import Flips
from mstest_core.sample.noise import correlation_of_steps
from mstest_core.scan.intervals import edges_of

_STRONG = 0.4


class Blocks(Flips):
    exact = False
    assumption = "dependent only over short distances"

    def __init__(self, design: Design, method: Method, options: Options) -> None:
        super().__init__(design, method, options)
        length = _automatic(design) if isinstance(options.block, str) else options.block
        self.blocks = blocks_of(design.x.position, min(length, len(design)))
        text = (
            f"Blocks of {length:,} neighbours were flipped together. The level is approximate, and "
            "too high if the errors are related over distances near that length."
        )
        self.settings, self.remarks = {"block": length}, [LevelRemark(text)]

    def words(self, size: int, complete: bool) -> str:
        length = self.settings["block"]
        return f"{super().words(size, complete)} of blocks of {length} neighbouring points"


def block_length(n: int, rho: float) -> int:
    """Return the length that the n^(1/3) rule gives for an AR(1) series."""
    return int(np.rint(2 * n ** (1 / 3) * (2 * rho / (1 - rho**2)) ** (2 / 3)))


def blocks_of(x: Floats, length: int) -> Ints:
    """Return each point's block: `length` neighbours, and more where the block would split an x
    value.
    """
    edges = edges_of(x)
    following = edges[
        np.minimum(np.searchsorted(edges, np.arange(len(x)) + length), len(edges) - 1)
    ]
    begins, begin = np.zeros(len(x), np.int64), int(following[0])
    while begin < len(x):
        begins[begin], begin = 1, int(following[begin])
    return np.cumsum(begins)


def _automatic(design: Design) -> int:
    """Return the `block_length`, but with at least 12 blocks, or 8 if they are needed.

    Blocks that are too short cost level, and blocks that are too long only some power. A local
    trend takes up most of a strong correlation, which the differences of neighbours still show.
    """
    n, rho = len(design), design.noise.true_correlation if design.noise else 0.39

    length = min(block_length(n, rho), n // 12)
    if design.noise and rho > _STRONG and np.diff(design.x.position).all():
        high = correlation_of_steps(design.residuals.tested)
        length = max(length, min(block_length(n, high), n // 8)) if high > 0.7 else length
    return max(length, 2)
