"""A curve, for paper."""

import textwrap
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mstest_core.looks import Look
from mstest_core.report.figures import style
from mstest_core.report.figures.axes import log_ticks
from mstest_core.report.figures.curve_chart import Chart, curve_chart, points_name
from mstest_core.report.figures.paper import RINGS, is_small, letters, sheet
from mstest_core.report.figures.style import lines_of
from mstest_core.results.view import View

_LAYERS: dict[str, Any] = {
    "dots": {"linestyle": "", "marker": "o", "markersize": 3, "markeredgewidth": 0, "alpha": 0.6},
    "thin": {"linewidth": 0.5, "alpha": 0.5},
    "centre": {"linewidth": 2, "zorder": 3},
    "marks": {"linestyle": "", "marker": "o", "markersize": 4.5, "zorder": 3},
}


def curve_print(view: View, look: Look) -> Figure:
    fit = view.design.residuals.fit
    return chart_print(curve_chart(view, look), look, f"Fit: {fit.title}" if fit else "")


def chart_print(chart: Chart, look: Look, short_name: str = "") -> Figure:
    """Return the figure. If it is small, its curve goes by any `short_name`."""
    low, high = chart.rows
    stack_height = float(np.clip(0.075 * (high - low + 2), 0.7, 2.0))
    figure = sheet(look, (3.7 + stack_height) * min((look.width or 18) / 18, 1) ** 0.3)
    if is_small(figure) and short_name:
        chart = replace(chart, curve_name=short_name)
    if is_small(figure) and chart.segments.empty:  # an empty stack would take the data's room
        top = bottom = figure.subplots()
        figure.supxlabel(_filled(chart.caption, figure), fontsize="medium")
    else:
        top, bottom = figure.subplots(2, sharex=True, height_ratios=[2.8, stack_height])
        row_height = figure.get_figheight() * stack_height / (3.7 + stack_height) / (high - low + 2)
        _draw_segments(bottom, chart, float(np.clip(40 * row_height, 0.3, 3)))
        bottom.set_title(_filled(chart.caption, figure), loc="left", fontsize="medium")
    _draw_data(top, chart)
    _add_legend(top, letters(figure), is_small(figure))
    bottom.set_xlabel(_filled(chart.x.title, figure))
    top.set_ylabel(textwrap.fill(chart.y_title, int(9 * figure.get_figheight())))
    if chart.x.is_log:
        step = 1 + sum(len(text) + 2 for text in chart.x.ticks[1]) // letters(figure)
        bottom.set_xscale("log")
        bottom.set_xticks(chart.x.ticks[0][::step], chart.x.ticks[1][::step])
        bottom.set_xticks([], minor=True)
    if chart.x.tick_format:
        bottom.xaxis.set_major_formatter(dates.DateFormatter(chart.x.tick_format))
    for axes in (top, bottom):
        axes.grid(axis="x", color="0.92", linewidth=0.6)
        axes.set_axisbelow(True)
        if chart.x.gap:
            axes.axvline(chart.x.gap, color="0.5", linewidth=0.6, linestyle=":")
    return figure


def _filled(text: str, figure: Figure) -> str:
    return "\n".join(lines_of(text, letters(figure)))


def _add_legend(axes: Axes, room: int, is_tight: bool) -> None:
    """Add the legend, in as many columns as fit."""
    handles, labels = axes.get_legend_handles_labels()
    if is_tight and labels[0] == "Data" and labels[1:]:
        handles, labels = handles[1:], labels[1:]
    columns = int(np.clip(room // (max(map(len, labels)) + 6), 1, 3))
    columns = len(labels) if sum(len(label) + 7 for label in labels) <= room else columns
    labels = [textwrap.fill(label, room - 5) for label in labels]
    place: Any = {"loc": "lower left", "bbox_to_anchor": (0, 1), "borderaxespad": 0}
    axes.legend(handles, labels, ncols=columns, frameon=False, **place)


def _draw_data(axes: Axes, chart: Chart) -> None:
    n = len(chart.drawn)
    x, y = chart.x.values[chart.measured], chart.y[chart.measured]
    dots: Any = {"markersize": 3.2 if n <= 300 else 2 if n <= 3000 else 1, "markeredgewidth": 0}
    if n:
        axes.plot(x, y, "o", color="0.3", rasterized=n > 3000, label=points_name(chart), **dots)
    for name, way, which in chart.beyond_limits():
        marker = "^" if way == "up" else "v"
        axes.plot(
            chart.x.values[which], chart.y[which], marker, color=style.ACCENT, ms=4, label=name
        )
    for layer in chart.layers:  # matplotlib would hide a label that starts with an underscore
        axes.plot(
            layer.x,
            layer.y,
            color=layer.colour,
            label=layer.name and f" {layer.name}",
            **_LAYERS[layer.kind],
        )
    if chart.curve:
        axes.plot(*chart.curve, color=style.CURVE, linewidth=1.4, label=chart.curve_name)
    if band := chart.band:
        axes.fill_between(*band[:3], color=style.CURVE, alpha=0.16, linewidth=0, label=band.name)
    for place, ends in enumerate(chart.aside):
        axes.axvspan(
            *ends, color="0.5", alpha=0.16, lw=0, label=None if place else style.ASIDE_NAME
        )
    directions = [side for side, _ in chart.cores]
    for place, (side, ends) in enumerate(chart.cores):
        label = chart.core_names[side] if place == directions.index(side) else None
        axes.axvspan(*ends, color=chart.sides[side], alpha=style.CORE_OPACITY, lw=0, label=label)
    if len(chart.far):
        axes.plot(chart.x.values[chart.far], chart.y[chart.far], "o", **RINGS)
    for place, (side, (which, height)) in enumerate(chart.off_scale().items()):
        marks = chart.x.values[which], np.full(len(which), height), "^" if side == "up" else "v"
        label = None if place else "Off the scale"
        axes.plot(*marks, color="0.3", markersize=4, fillstyle="none", label=label)
    if chart.is_log_y and chart.y_limits:
        axes.set_yscale("log", nonpositive="mask")
        axes.set_yticks(*log_ticks(*chart.y_limits))
        axes.set_yticks([], minor=True)
    axes.set_ylim(chart.y_limits)


def _draw_segments(axes: Axes, chart: Chart, width: float) -> None:
    low, high = chart.rows
    axes.axhline(0, color="0.7", linewidth=0.6)
    axes.set_yticks([(high + 1) / 2, (low - 1) / 2], list(chart.sides))
    for (side, colour), label in zip(chart.sides.items(), axes.get_yticklabels(), strict=True):
        label.set_color(colour)
        part = chart.segments[chart.segments["direction"] == side]
        if part.empty:
            continue
        start, end = (chart.x.values[part[name].to_numpy()] for name in ("first", "last"))
        axes.hlines(part["row"], start, end, color=colour, linewidth=width)
        tiny = part["tiny"].to_numpy()
        axes.plot(start[tiny], part["row"][tiny], "s", color=colour, markersize=max(width, 2))
    axes.set_ylim(low - 1, high + 1)
    axes.tick_params(axis="y", length=0)
