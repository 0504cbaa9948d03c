"""For correlated errors around a fit: flip what is new in each error, and correlate them again.

A fit takes the slowest part out of the residuals, and flipped blocks would never put it back.
"""

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.designs.base import Design
from mstest_core.methods.base import Method
from mstest_core.notes import LevelRemark
from mstest_core.options import Options
from mstest_core.resampling.base import Patterns
from mstest_core.resampling.blocks import block_length, blocks_of
from mstest_core.resampling.flips import Flips, flips
from mstest_core.sample.correlation import innovations_of
from mstest_core.scan.draws import Draws
from mstest_core.scan.jit import compiled


class Innovations(Flips):
    exact = False
    assumption = "a first-order autoregression"

    def __init__(self, design: Design, method: Method, options: Options) -> None:
        super().__init__(design, method, options)
        self.rho, residuals = design.correlation, design.residuals
        self.innovations = innovations_of(residuals.values / residuals.units, self.rho)
        length = max(2, min(block_length(len(design), self.rho), len(design) // 8))
        self.blocks = blocks_of(design.x.position, length)  # for the parameters' intervals
        text = (
            f"Each error was taken to carry on {self.rho:.2f} of the one before. The level is "
            "approximate: drift that is slower than that cannot be told from a deviation."
        )
        self.settings, self.remarks = {"block": length}, [LevelRemark(text)]

    @property
    def resolved(self) -> dict[str, int]:
        return {}

    def patterns(self, size: int, pilot: bool = False) -> Patterns:
        return flips(np.ones(len(self.design)), size, self.generator(pilot))

    def coins(self) -> float:
        return len(self.design)

    def errors(self, draws: Draws, resamples: range) -> Floats:
        return _coloured(self.innovations * draws.multipliers(resamples), self.rho)

    def words(self, size: int, complete: bool) -> str:
        return f"{super().words(size, complete)} of the innovations (ρ = {self.rho:.2f})"


@compiled
def _coloured(errors: Floats, rho: float) -> Floats:
    for row in errors:
        for i in range(1, len(row)):
            row[i] += rho * row[i - 1]
    return errors
