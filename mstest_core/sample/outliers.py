"""Single points far off. The tests ignore them by design, but some questions are about them."""

import numpy as np

from mstest_core.arrays import Ints
from mstest_core.sample.noise import MEDIAN_SIZE
from mstest_core.sample.places import plate_axes
from mstest_core.sample.sample import Sample

_ON_A_PLATE, _ON_A_CURVE = 5, 10  # robust standard deviations
_NONE = np.empty(0, np.int64)


def lone_points(sample: Sample, method: str) -> Ints:
    """The farthest first. On a plate; along a curve only for the combined test, which is chosen
    for short excursions."""
    if sample.shape == "curve":
        return far_points(sample, _ON_A_CURVE) if method == "combined" else _NONE
    return far_points(sample, _ON_A_PLATE) if plate_axes(sample) else _NONE


def far_points(sample: Sample, deviations: float) -> Ints:
    """Along a curve they must also be three times as far off as the other large residuals."""
    r, is_curve = sample.residuals, sample.shape == "curve"
    if sample.counts or sample.calls_for or len(sample) < 20 or r.unknown_signs.any():
        return _NONE
    sizes = np.abs(r.tested)
    spread = np.median(sizes) / MEDIAN_SIZE * (1 + 10 / len(sample))
    large = np.sort(sizes)[-4 - len(sample) // 50]
    limit = max(deviations * spread, 3 * large * is_curve)
    far = np.flatnonzero(sizes - (0 if r.margin is None else r.margin) > (limit or np.inf))
    return far[np.argsort(-sizes[far], kind="stable")]
