"""What the small figure of `detectable()` shows, for the screen and for paper."""

from typing import NamedTuple

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.results.view import View


class DetectableChart(NamedTuple):
    points: Ints
    heights: Floats
    top: float
    ticks: list[int]
    x_title: str = "Points in the shift"
    y_title: str = "Height of the shift"
    caption: str = "Shaded: shown at least four times in five"


def detectable_chart(view: View) -> DetectableChart | None:
    """Return the chart; None unless the heights are known, and two of them finite."""
    if view.sizes is None or (table := view.sizes.detectable) is None:
        return None
    found = table[np.isfinite(table["height"])]
    if len(found) < 2:
        return None
    points, heights = found["n_points"].to_numpy(), found["height"].to_numpy()
    return DetectableChart(points, heights, 1.3 * heights.max(), points.tolist())
