"""The scale map: every interval's score by its middle and its size, with D_alpha outlined."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import plotly.graph_objects as go

from mstest_core.arrays import Bools, Floats
from mstest_core.looks import PLAIN
from mstest_core.report.figures import style
from mstest_core.report.figures.axes import Axis, axis_of
from mstest_core.report.figures.drawing import axis, axis_along, figure_of, line
from mstest_core.report.figures.scales import is_log_x
from mstest_core.results.intervals import IntervalScores
from mstest_core.results.view import View

_COLUMNS, _ROWS = 200, 60


@dataclass(frozen=True)
class ScaleMap:
    """The best score in each cell. It does not depend on alpha, so it can be kept."""

    x: Axis
    size_edges: Floats
    scores: Floats  # NaN where no interval falls
    sides: Floats


def scale_map(view: View[IntervalScores]) -> ScaleMap:
    x = axis_of(view.design.x, is_log_x(view.design, PLAIN, view.options.log_x))
    n = len(view.design)
    rows = _ROWS if view.settings["scan"] == "full" else int(1.8 * np.log2(n))
    least = 1 if view.scores.family.of_counts else 2
    size_edges = np.unique(np.geomspace(least, n + 1, rows + 1).round())
    row_of_size = np.searchsorted(size_edges, np.arange(n + 1), side="right") - 1
    place = x.shares
    best = np.full((2, (len(size_edges) - 1) * _COLUMNS), -np.inf)
    for numbers in view.scores.chunks():  # a smaller one scores minus infinity, in any cell
        first, last = view.scores.family.bounds(numbers)
        column = np.minimum(((place[first] + place[last]) / 2 * _COLUMNS).astype(int), _COLUMNS - 1)
        cell = row_of_size[np.maximum(last - first + 1, least)] * _COLUMNS + column
        side = view.scores.statistics[numbers] > 0
        np.maximum.at(best.ravel(), cell + best.shape[1] * side, view.scores.of(numbers))
    scores = np.where(np.isfinite(best.max(axis=0)), best.max(axis=0), np.nan)
    sides = np.where(np.isnan(scores), np.nan, 2 * best.argmax(axis=0) - 1)
    scores, sides = (_fill(cells.reshape(-1, _COLUMNS)) for cells in (scores, sides))
    used = ~np.isnan(scores).all(axis=1)  # a sparse scan skips sizes
    return ScaleMap(x, np.append(size_edges[:-1][used], n + 1), scores[used], sides[used])


def _fill(cells: Floats) -> Floats:
    """Return the cells, with the nearer interval's value between two of a row."""
    for row in cells:
        if len(known := np.flatnonzero(~np.isnan(row))):
            gap = np.arange(known[0], known[-1])
            row[gap] = row[known[np.interp(gap, known, np.arange(len(known))).round().astype(int)]]
    return cells


def scale_figure(view: View, cells: ScaleMap) -> go.Figure:
    x_edges = cells.x.at(np.linspace(0, 1, _COLUMNS + 1))
    y_edges = cells.size_edges - 0.5
    top = max(view.calibration.statistic, 3.0)
    heat = go.Heatmap(
        x=x_edges,
        y=y_edges,
        z=cells.sides * np.maximum(cells.scores, 0),
        customdata=cells.scores.round(2),
        zmin=-top,
        zmax=top,
        colorscale=style.DIVERGING,
        colorbar={
            "title": {"text": "Score"},
            "tickvals": [-top, 0, top],
            "ticktext": [f"{top:.1f} below", "0 or less", f"{top:.1f} above"],
            "thickness": 12,
        },
        hovertemplate="near %{x}, about %{y:.0f} points<br>score %{customdata}<extra></extra>",
        hoverongaps=False,
    )
    borders = _outline(
        cells.scores > view.thresholds[(cells.sides > 0).astype(int)], x_edges, y_edges
    )
    name = f"Significant at α = {view.alpha:.3g}"
    outline = line(*borders, style.CURVE, 2, name=name, showlegend=True, hoverinfo="skip")
    ticks = [digit * 10**power for power in range(7) for digit in (1, 3)]
    across = axis_along(replace(cells.x, title=f"Middle of the interval: {cells.x.title}"))
    across["hoverformat"] = across["hoverformat"] and across["hoverformat"].replace(".7", ".4")
    up = axis("Points in the interval", type="log", showgrid=False, tickvals=ticks)
    return figure_of([heat, outline], 400, across, up)


def _outline(inside: Bools, x_edges: Any, y_edges: Floats) -> tuple[Any, Floats]:
    """Return the cell borders that part the inside from the outside, as line pieces with gaps
    between.
    """
    padded = np.pad(inside, 1)
    row, column = np.nonzero(np.diff(padded[1:-1], axis=1))
    upright = np.stack((column, column, row, row + 1))
    row, column = np.nonzero(np.diff(padded[:, 1:-1], axis=0))
    left, right, low, high = np.hstack((upright, np.stack((column, column + 1, row, row))))
    x = x_edges[np.column_stack((left, right, right))]
    y = np.column_stack((y_edges[low], y_edges[high], np.full(len(low), np.nan)))
    return x.ravel(), y.ravel()
