"""The figure of a surface, for the screen: the residuals, with the rectangles on top."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from mstest_core.arrays import Ints
from mstest_core.designs.base import Design
from mstest_core.labels import x_text
from mstest_core.looks import Look
from mstest_core.report.figures import style
from mstest_core.report.figures.drawing import axis, dots, figure_of, line, rings, wrapped
from mstest_core.report.figures.surface_chart import (
    OUTLINES,
    SurfaceAxis,
    SurfaceChart,
    outlines,
    surface_chart,
)
from mstest_core.report.figures.zoom import Zoom, zoomed
from mstest_core.report.words.escaping import in_plotly
from mstest_core.report.words.listing import evidence_text
from mstest_core.results.rectangles import RectangleScores
from mstest_core.results.view import View

_BACKGROUND, _INK = "#E4E6E9", "#1F2328"  # the outlines are dark, in either theme
_MOST_DOTS = 5000  # as SVG, since WebGL is often off


def values_figure(design: Design) -> go.Figure:
    """Return the figure of the values, before any question."""
    step = 1 + len(design) // _MOST_DOTS
    x, y = (np.asarray(coordinate.values[::step]) for coordinate in design.coordinates)
    size = float(np.clip(190 / np.sqrt(len(x)), 3, 30))
    values = design.residuals.y[::step]
    low, high = np.quantile(values, [0.01, 0.99])
    bar = {"title": {"text": in_plotly(design.y_name), "side": "right"}, "thickness": 12}
    cells = dots(x, y, values, size, hovertemplate="%{y} %{x}: %{marker.color:.4g}<extra></extra>")
    cells.marker.update(colorscale="Viridis", colorbar=bar, cmin=low, cmax=high)
    across, up = (axis(in_plotly(coordinate.name)) for coordinate in design.coordinates)
    if y.dtype.kind in "OU":
        rows = list(map(str, design.coordinates[1].distinct()))
        up |= {"categoryarray": rows, "autorange": "reversed"}
    return figure_of([cells], 440, across, up)


def surface_figure(
    view: View[RectangleScores], look: Look, lit: Ints | None, zoom: Zoom | None
) -> go.Figure:
    chart = surface_chart(view, look)
    traces = [_residuals(chart)]
    for bold in (False, True):
        traces += [_boxes(chart, side, bold) for side in OUTLINES if len(chart.drawn(side, bold))]
    for side, outline in chart.cores.items():
        name = style.CORE_NAMES[side]
        traces.append(line(*outline, OUTLINES[side][0], 4.5, name=name, hoverinfo="skip"))
    if len(chart.far):
        traces.append(rings(chart.far[:, 0], chart.far[:, 1], _INK))
    if lit is not None:
        chosen = outlines(chart.boxes.iloc[lit[:: 1 + len(lit) // 300]])
        traces.append(
            line(*chosen, style.CURVE, 2 if lit[1:].size else 5, name="Chosen", hoverinfo="skip")
        )
    axes = _axis(chart.axes[0], f"<br>{wrapped(chart.caption, 48)}"), _axis(chart.axes[1])
    figure = figure_of(traces, 580, *axes, plot_bgcolor=_BACKGROUND, showlegend=True)
    figure.update_layout(legend={"bgcolor": _BACKGROUND, "font": {"color": _INK}})
    return zoomed(figure, zoom)


def _axis(described: SurfaceAxis, below: str = "") -> dict[str, Any]:
    margin = (described.borders[-1] - described.borders[0]) / 100
    ends = [described.borders[0] - margin, described.borders[-1] + margin][
        :: -1 if described.downwards else 1
    ]
    settings = axis(in_plotly(described.title) + below, range=ends, showgrid=False)
    if described.ticks is not None:
        settings |= {
            "tickvals": described.ticks[0],
            "ticktext": list(map(in_plotly, described.ticks[1])),
        }
    return settings


def _residuals(chart: SurfaceChart) -> Any:
    scale = [[0, style.SIDES["below"]], [0.5, "#FFFFFF"], [1, style.SIDES["above"]]]
    bar: Any = {"title": {"text": in_plotly(chart.value_title), "side": "right"}, "thickness": 12}
    colours, limit = {"colorscale": scale, "colorbar": bar}, chart.limit
    if chart.grid is not None or len(chart.points) > _MOST_DOTS:
        grid, x, y = (
            _averaged(chart)
            if chart.grid is None
            else (chart.grid, *(a.borders for a in chart.axes))
        )
        if chart.grid is None:
            bar["title"]["text"] += ", mean of each cell"
        cells = go.Heatmap(x=x, y=y, z=grid, zmin=-limit, zmax=limit, **colours)
        return cells.update(hovertemplate="%{z:.4g}<extra></extra>", hoverongaps=False)
    size = float(np.clip(250 / np.sqrt(len(chart.points)), 3, 11))
    return go.Scatter(
        x=chart.points[:, 0],
        y=chart.points[:, 1],
        mode="markers",
        showlegend=False,
        marker={"color": chart.residuals, "cmin": -limit, "cmax": limit, "size": size, **colours},
        unselected={"marker": {"opacity": 1}},
        hovertemplate="%{marker.color:.4g}<extra></extra>",
    )


def _averaged(chart: SurfaceChart) -> tuple[Any, Any, Any]:
    """Return the mean residual in small cells, with the cells' borders."""
    count, (x1, x2) = int(np.sqrt(len(chart.points) / 3)), chart.points.T
    totals, x, y = np.histogram2d(x1, x2, count, weights=chart.residuals)
    numbers = np.histogram2d(x1, x2, count)[0]
    return (totals / np.where(numbers > 0, numbers, np.nan)).T, x, y


def _boxes(chart: SurfaceChart, side: str, bold: bool) -> Any:
    boxes, (colour, dash) = chart.drawn(side, bold), OUTLINES[side]
    x, y = outlines(boxes)
    texts = [
        in_plotly("{} to {}, {} to {}".format(*map(x_text, b[1:5]))) + f"<br>{evidence_text(b)}"
        for b in boxes.itertuples()
    ]
    return go.Scatter(
        x=x,
        y=y,
        mode="lines+markers" if bold else "lines",
        line={"color": colour, "width": 1.2 if bold else 0.6, "dash": dash},
        marker={"color": colour, "size": 6},
        opacity=1 if bold else chart.faintness,
        name=f"Significant, {side}" if bold else f"{side}, overlapping",
        showlegend=bold,
        customdata=np.repeat(boxes.index, 6).tolist(),
        text=np.repeat(texts, 6),
        **({"hovertemplate": "%{text}<extra></extra>"} if bold else {"hoverinfo": "skip"}),
    )
