"""What a figure adds to the points, or draws for them: subjects' lines, groups and medians."""

from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats, Ints
from mstest_core.report.figures.packing import Window, thin

_MOST_POINTS, _MOST_LINES, _STRIPS = 5000, 60, 30


class Layer(NamedTuple):
    kind: Literal["dots", "thin", "centre", "marks"]
    x: Any
    y: Floats
    colour: str
    name: str = ""


def layers_of(
    x: Any,
    position: Floats,
    y: Floats,
    subjects: Ints | None,
    colour: str,
    name: str,
    window: Window,
) -> list[Layer]:
    """Return the layers of points that are sorted by x. Subjects with several x have lines."""
    centre = Layer("centre", *_centre(x, position, y, subjects), colour, name)
    table = pd.DataFrame(
        {"subject": subjects, "position": position, "y": y, "point": range(len(y))}
    )
    means = table.groupby(["subject", "position"]).agg({"y": "mean", "point": "min"})
    if not len(means) or len(means) < 2 * table["subject"].nunique():
        drawn = thin(position, y, _MOST_POINTS // 2, window)
        return [Layer("dots", x[drawn], y[drawn], colour), centre]
    curves = [curve for _, curve in means.groupby("subject")]
    curves = curves[:: 1 + (len(curves) - 1) // _MOST_LINES]
    if (count := table["subject"].nunique()) > len(curves):
        centre = centre._replace(name=f"{name} ({len(curves):,} of {count:,} drawn)")
    points, heights = [], []
    for curve in curves:
        places = curve.index.get_level_values("position").to_numpy()
        kept = curve.iloc[
            thin(places, curve["y"].to_numpy(), 4 * _MOST_POINTS // len(curves), window)
        ]
        points += [*kept["point"], kept["point"].iloc[-1]]
        heights += [*kept["y"], np.nan]
    return [Layer("thin", x[points], np.array(heights), colour), centre]


def running_median(x: Any, position: Floats, y: Floats, colour: str) -> Layer:
    """Return the median of each x value where these repeat;
    else of about the root of n neighbours.
    """
    if len(y) >= 3 * len(np.unique(position)):
        return Layer("centre", *_centre(x, position, y, None), colour, "Median at each x")
    count = max(int(np.sqrt(len(y))) | 1, 3)
    medians = _of_neighbours(y, count).to_numpy()
    kept = np.unique(np.linspace(0, len(y) - 1, 2000).astype(int))
    return Layer("centre", x[kept], medians[kept], colour, f"Running median of {count:,} points")


def _of_neighbours(y: Floats, count: int) -> "pd.Series[float]":
    """Return the median of the `count` values around each; at the ends, of those that there are."""
    return pd.Series(y).rolling(count, 1, center=True).median()


def _centre(x: Any, position: Floats, y: Floats, subjects: Ints | None) -> tuple[Any, Floats]:
    """Return the median at each x value; or where few points share one, of neighbours."""
    strips = np.unique(position, return_inverse=True)[1]
    count = 0 if subjects is None else len(np.unique(subjects))
    count = count if count <= len(y) / 4 else 0  # subjects with a curve of their own
    is_shared = len(y) / (strips[-1] + 1) >= max(count / 2, 3)
    if not (is_shared or count) and len(y) < 8 * _STRIPS:  # so few strips would blur a step
        middles = _of_neighbours(y, max(len(y) // 12 | 1, 3)).groupby(strips).median().to_numpy()
        return x[np.unique(strips, return_index=True)[1]], middles
    if not is_shared or strips[-1] > _MOST_POINTS:
        parts = _MOST_POINTS if is_shared else np.clip(len(y) // max(count, 8), 2, _STRIPS)
        strips = np.searchsorted(position, position) * parts // len(y)
    table = pd.DataFrame({"point": range(len(y)), "y": y}).groupby(strips).median()
    return x[table["point"].to_numpy(int)], table["y"].to_numpy()
