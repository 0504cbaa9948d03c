"""Errors with one long tail."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats
from mstest_core.combinations import switch
from mstest_core.labels import direction_of
from mstest_core.notes import Doubt, Notes
from mstest_core.results.view import View
from mstest_core.sample.noise import FEWEST_TO_JUDGE


@dataclass(frozen=True)
class Skewed(Doubt):
    """The errors have one long tail."""

    topic = "skewed"
    advice = "This test takes skew for a deviation. The sign test does not."
    side: str

    @property
    def observation(self) -> str:
        return f"The errors look skewed, with a longer tail {self.side}."


class SkewedSubjects(Skewed):
    """Around their own levels, the subjects' readings have one long tail."""

    advice = "That can make chance look like a deviation. Test their logarithms, if you can."


def check_subjects(view: View) -> Notes:
    """Yield the doubt where own levels have taken away the offsets, which were symmetric."""
    design = view.design
    if not (design.fit and design.fit.request.own_levels) or len(design) < FEWEST_TO_JUDGE:
        return
    residuals = pd.Series(design.residuals.values)
    errors = residuals - residuals.groupby(design.x.position).transform("mean")
    errors = errors if errors.ne(0).mean() > 0.5 else residuals  # x values may not be shared
    if errors.any() and looks_skewed(values := errors.to_numpy()):
        yield SkewedSubjects(direction_of(skewness(values)[0]))


def check(view: View) -> Notes:
    if (
        not view.method.allows_skew
        and (noise := view.design.quiet_noise)
        and looks_skewed(noise.values)
    ):
        side = direction_of(skewness(noise.values)[0])
        yield Skewed(side, remedies=(switch(view.settings["method"], to="sign"),))


def looks_skewed(errors: Floats) -> bool:
    size, error = skewness(errors)
    return abs(size) > max(2.5 * error, 0.05)


def skewness(values: Floats) -> tuple[float, float]:
    """Return (q90 + q10 - 2 q50) / (q90 - q10) and its standard error. Neither needs a variance."""
    p, contrast = np.array([0.1, 0.5, 0.9]), np.array([1.0, -2.0, 1.0])
    values = values / np.abs(values).max()
    q = np.quantile(values, p)
    slopes = (np.quantile(values, p + 0.06) - np.quantile(values, p - 0.06)) / 0.12
    covariance = (np.minimum.outer(p, p) - np.outer(p, p)) * np.outer(slopes, slopes) / len(values)
    spread = q[2] - q[0] or np.inf
    return float(contrast @ q / spread), float(np.sqrt(contrast @ covariance @ contrast) / spread)
