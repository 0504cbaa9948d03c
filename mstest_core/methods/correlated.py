"""For correlated errors around a fit: the combined test, with a scale that no deviation inflates.

Ranks saturate. Under strong correlation, chance alone keeps half of a series on one side, and a
step of any height then scores no more than that. So the second statistic measures the residuals
in the errors' standard deviation, as the differences between neighbours show it.
"""

from typing import ClassVar

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.methods.combined import Combined
from mstest_core.options import Options
from mstest_core.sample.correlation import CAP, spread_of
from mstest_core.sample.sample import Sample


class Correlated(Combined):
    title = (
        "test of signed ranks (after Rohde, 2008) and of residuals scaled by the differences "
        "between neighbours, under one level"
    )
    cap: ClassVar = CAP

    def __init__(self, sample: Sample, options: Options) -> None:
        super().__init__(sample, options)
        self.rho = sample.correlation

    def spread(self, residuals: Floats) -> Floats:
        """Return the errors' standard deviation, for each row."""
        steps = np.diff(residuals)
        usual = np.maximum(spread_of(steps), np.abs(steps).mean(axis=-1, keepdims=True) / 100)
        return np.maximum(usual, 1e-300) / np.sqrt(2 * (1 - self.rho))
