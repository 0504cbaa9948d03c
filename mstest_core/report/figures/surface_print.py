"""A surface, for paper."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from mstest_core.looks import Look
from mstest_core.report.figures import style
from mstest_core.report.figures.paper import RINGS, letters, sheet
from mstest_core.report.figures.surface_chart import OUTLINES, outlines, surface_chart
from mstest_core.results.view import View


def surface_print(view: View, look: Look) -> Figure:
    chart, figure = surface_chart(view, look), sheet(look, 0.28 * (look.width or 17.8))
    axes = figure.subplots()
    scale = LinearSegmentedColormap.from_list(
        "", [style.SIDES["below"], "#F4F4F4", style.SIDES["above"]]
    )
    colours: dict[str, Any] = {"cmap": scale, "vmin": -chart.limit, "vmax": chart.limit}
    colours["rasterized"] = len(chart.points) > 3000
    first, second = chart.axes
    if chart.grid is None:
        size = np.clip(12_000 / len(chart.points), 2, 30)
        x, y = chart.points.T
        drawn: Any = axes.scatter(x, y, c=chart.residuals, s=size, linewidths=0, **colours)
    else:
        drawn = axes.pcolormesh(first.borders, second.borders, chart.grid, **colours)
    figure.colorbar(drawn, label=chart.value_title, extend="both")
    if len(chart.far):
        axes.plot(*chart.far.T, "o", **RINGS | {"color": "0.1"})
    for bold in (False, True):
        for side, (colour, dash) in OUTLINES.items():
            if len(boxes := chart.drawn(side, bold)):
                axes.plot(
                    *outlines(boxes),
                    color=colour,
                    linestyle="-" if dash == "solid" else "--",
                    linewidth=0.8 if bold else 0.4,
                    alpha=1 if bold else chart.faintness,
                    label=f"Significant, {side}" if bold else None,
                    clip_on=False,
                )
    for side, outline in chart.cores.items():
        pen: Any = {"color": OUTLINES[side][0], "linewidth": 2.6, "clip_on": False}
        axes.plot(*outline, label=style.CORE_NAMES[side], **pen)
    for drawn_axis, axis in ((axes.xaxis, first), (axes.yaxis, second)):
        drawn_axis.set_label_text(axis.title)
        drawn_axis.set_inverted(axis.downwards)
        if axis.ticks:
            drawn_axis.set_ticks(*axis.ticks)
    axes.set_title(textwrap.fill(chart.caption, letters(figure) - 8), loc="left", fontsize="medium")
    if len(chart.boxes) or len(chart.far):
        figure.legend(loc="outside lower left", ncols=2, frameon=False)
    return figure
