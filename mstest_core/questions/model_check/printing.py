"""The charts of a model's check on paper, two to a row."""

import textwrap
from functools import singledispatch
from typing import Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from mstest_core.looks import Look
from mstest_core.questions.model_check.charts import (
    Along,
    Chart,
    Dots,
    Map,
    shortened,
    ticks_within,
)
from mstest_core.report.figures import style
from mstest_core.report.figures.paper import is_small, sheet

_DIVERGING = LinearSegmentedColormap.from_list(
    "", [style.SIDES["below"], "#F2F2F2", style.SIDES["above"]]
)


def charts_print(charts: list[Chart], look: Look) -> Figure:
    n_columns = 1 if len(charts) == 1 or (look.width or np.inf) < 12 else 2
    n_rows = -(-len(charts) // n_columns)
    figure, named = sheet(look, 0.6 + 2.7 * n_rows), dict[str, Any]()
    parts = figure.subfigures(n_rows, n_columns, squeeze=False).flat  # each has its own margins
    for part, chart in zip(parts, charts, strict=False):
        axes = part.subplots()
        width = 36 if n_columns > 1 or is_small(figure) else 90
        axes.set_title(
            textwrap.fill(chart.title, width), loc="left", fontsize="medium", weight="bold"
        )
        _draw(chart, axes, textwrap.fill(look.y_label or chart.words.axis_title, 34))
        handles, labels = axes.get_legend_handles_labels()
        named |= dict(zip(labels, handles, strict=True))
    if named:
        per_line = 2 if is_small(figure) else 5
        figure.legend(
            list(named.values()),
            list(named),
            loc="outside lower center",
            ncols=per_line,
            frameon=False,
        )
    return figure


@singledispatch
def _draw(chart: Chart, axes: Any, residuals_title: str) -> None:
    raise NotImplementedError


@_draw.register
def _along(chart: Along, axes: Any, residuals_title: str) -> None:
    (low, high), centres = chart.limits, chart.centres.T
    if chart.words.has_points:
        for side, marker in ((0, "."), (1, "^"), (-1, "v")):
            x, y = (values[chart.sides == side] for values in chart.points)
            axes.plot(x, y, marker, color=style.POINTS, markersize=3 if side else 2, alpha=0.6)
    else:
        band = {"color": style.CURVE, "alpha": 0.16, "lw": 0, "label": "± 2 standard errors"}
        axes.fill_between(chart.middles, *centres[1:], **band)
    axes.axhline(0, color="black", linewidth=0.6)
    axes.plot(chart.middles, centres[0], color=style.CURVE, lw=1.8, label=chart.words.centre_name)
    for (direction, segments), name in zip(chart.segments.items(), chart.words.sides, strict=True):
        for start, end, height in segments:
            pen = {"color": style.SIDES[direction], "lw": 1.5, "marker": "s", "markersize": 1}
            axes.plot([start, end], [height, height], label=name, **pen)
    for start, end, direction in chart.shades:
        shade = {"color": style.SIDES[direction], "alpha": style.CORE_OPACITY, "lw": 0}
        axes.fill_between([start, end], low, high, **shade)
    axes.set(xlabel=chart.x_title, ylabel=residuals_title, yticks=ticks_within(low, high))
    axes.set_ylim(chart.bottom, high)
    if chart.is_log:
        axes.set_xscale("log")
        axes.xaxis.set(major_formatter="{x:,g}", minor_formatter="")


@_draw.register
def _dots(chart: Dots, axes: Any, residuals_title: str) -> None:
    names = dict(zip(style.SIDES, chart.words.sides, strict=True))
    for place, (direction, (middle, low, high)) in enumerate(
        zip(chart.directions, chart.centres, strict=True)
    ):
        colour = style.SIDES.get(direction, style.POINTS)
        axes.plot([low, high], [place, place], color=colour, lw=1.2)
        axes.plot(
            middle,
            place,
            "o",
            color=colour,
            markersize=4,
            label=names.get(direction, "Not flagged"),
        )
    axes.axvline(0, color="black", linewidth=0.6)
    axes.set_yticks(range(len(chart.labels)), shortened(chart.labels))
    axes.set(xlabel=f"{residuals_title}\n± 2 standard errors", ylim=(-0.5, len(chart.labels) - 0.5))


@_draw.register
def _map(chart: Map, axes: Any, residuals_title: str) -> None:
    scale = {"cmap": _DIVERGING, "vmin": -chart.reach, "vmax": chart.reach}
    image = axes.imshow(chart.centres, origin="lower", aspect="auto", interpolation="none", **scale)
    axes.figure.colorbar(image, label=residuals_title)
    for top, bottom, left, right in chart.outlines:
        corner = left - 0.5, top - 0.5
        pen = {"fill": False, "edgecolor": "black", "linewidth": 1.5, "clip_on": False}
        axes.add_patch(Rectangle(corner, right - left, bottom - top, **pen))  # type: ignore[arg-type]
    upwards, across = map(shortened, chart.labels)
    is_crowded = len(across) * max(map(len, across)) > 24
    slant = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if is_crowded else {}
    axes.set_xticks(range(len(across)), across, **slant)
    axes.set_yticks(range(len(upwards)), upwards)
    axes.set(ylabel=chart.titles[0], xlabel=chart.titles[1])
