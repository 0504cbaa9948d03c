"""The main figure, for paper: SVG and PNG by matplotlib, which needs no browser."""

import io
import threading
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import matplotlib
import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from mstest_core.present.figures import style
from mstest_core.present.figures.curve_chart import Chart, curve_chart, points_name
from mstest_core.present.figures.detectable_chart import DetectableChart, detectable_chart
from mstest_core.present.figures.surface_chart import OUTLINES, outlines, surface_chart
from mstest_core.results.view import View

_WIDTH = 7.0  # inches: the text width of most journals
_SETTINGS: dict[Any, Any] = {  # all of them, so that none comes from a user's matplotlibrc
    **{name: value for name, value in matplotlib.rcParamsDefault.items() if name != "backend"},
    "font.size": 9,
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "mstest",
    "date.converter": "concise",
    "axes.spines.top": False,
    "axes.spines.right": False,
}
_RINGS: Any = {"color": style.ACCENT, "fillstyle": "none", "markersize": 7, "label": style.FAR_NAME}
_LAYERS: dict[str, Any] = {
    "dots": {"linestyle": "", "marker": "o", "markersize": 3, "markeredgewidth": 0, "alpha": 0.6},
    "thin": {"linewidth": 0.5, "alpha": 0.5},
    "centre": {"linewidth": 2, "zorder": 3},
    "marks": {"linestyle": "", "marker": "o", "markersize": 4.5, "zorder": 3},
}
_LOCK = threading.Lock()  # matplotlib's settings are global


def printed(view: View, form: str, residuals: bool = False) -> bytes:
    """The figure as "svg" or as "png" at 300 dots per inch."""
    draw = {"curve": _draw_curve, "surface": _draw_surface}[view.scores.shape]
    return _saved(partial(draw, view, residuals), form)


def printed_detectable(view: View) -> bytes:
    """As SVG; or nothing, if there is nothing to draw."""
    chart = detectable_chart(view)
    return _saved(partial(_draw_detectable, chart), "svg") if chart else b""


def _saved(draw: Callable[[], Figure], form: str) -> bytes:
    output, metadata = io.BytesIO(), {"Date": None} if form == "svg" else {}
    with _LOCK, matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        draw().savefig(output, format=form, dpi=300, metadata=metadata)
    return output.getvalue()


def _draw_detectable(chart: DetectableChart) -> Figure:
    figure = Figure((_WIDTH, 2.2), layout="constrained")
    axes = figure.subplots()
    axes.plot(chart.points, chart.heights, "o-", color=style.CURVE, markersize=4)
    axes.fill_between(chart.points, chart.heights, chart.top, color=style.CURVE, alpha=0.16, lw=0)
    axes.set(xscale="log", xlabel=chart.x_title, ylabel=chart.y_title, ylim=(0, chart.top))
    axes.set_xticks(chart.ticks, [f"{tick:,}" for tick in chart.ticks])
    axes.minorticks_off()
    axes.set_title(chart.caption, loc="left", fontsize=9)
    return figure


def _draw_curve(view: View, residuals: bool) -> Figure:
    chart = curve_chart(view, residuals)
    low, high = chart.rows
    stack_height = float(np.clip(0.075 * (high - low + 2), 0.7, 2.0))
    figure = Figure((_WIDTH, 3.7 + stack_height), layout="constrained")
    top, bottom = figure.subplots(2, sharex=True, height_ratios=[2.8, stack_height])
    _draw_data(top, chart)
    _draw_segments(bottom, chart, float(np.clip(40 * stack_height / (high - low + 2), 0.4, 3)))
    bottom.set_xlabel(chart.x.title)
    if chart.x.tick_format:
        bottom.xaxis.set_major_formatter(dates.DateFormatter(chart.x.tick_format))
    for axes in (top, bottom):
        axes.grid(axis="x", color="0.92", linewidth=0.6)
        axes.set_axisbelow(True)
    return figure


def _draw_data(axes: Axes, chart: Chart) -> None:
    n = len(chart.drawn)
    x, y = chart.x.values[chart.drawn], chart.y[chart.drawn]
    dots: Any = {"markersize": 3.2 if n <= 300 else 2 if n <= 3000 else 1, "markeredgewidth": 0}
    if n:
        axes.plot(x, y, "o", color="0.3", rasterized=n > 3000, label=points_name(chart), **dots)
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
    if len(chart.far):
        axes.plot(chart.x.values[chart.far], chart.y[chart.far], "o", **_RINGS)
    for place, (side, (which, height)) in enumerate(chart.off_scale().items()):
        marks = chart.x.values[which], np.full(len(which), height), "^" if side == "up" else "v"
        label = None if place else "Off the scale"
        axes.plot(*marks, color="0.3", markersize=4, fillstyle="none", label=label)
    axes.set(ylabel=chart.y_title, ylim=chart.y_limits)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False, borderaxespad=0)


def _draw_segments(axes: Axes, chart: Chart, width: float) -> None:
    low, high = chart.rows
    axes.axhline(0, color="0.7", linewidth=0.6)
    axes.set_yticks([(high + 1) / 2, (low - 1) / 2], list(style.SIDES))
    for (side, colour), label in zip(style.SIDES.items(), axes.get_yticklabels(), strict=True):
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
    axes.set_title(chart.caption, loc="left", fontsize=9)


def _draw_surface(view: View, residuals: bool) -> Figure:
    chart, figure = surface_chart(view), Figure((_WIDTH, 5), layout="constrained")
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
        axes.plot(*chart.far.T, "o", **_RINGS | {"color": "0.1"})
    for bold in (False, True):
        for side, (colour, dash) in OUTLINES.items():
            if len(boxes := chart.drawn(side, bold)):
                axes.plot(
                    *outlines(boxes),
                    color=colour,
                    linestyle="-" if dash == "solid" else "--",
                    linewidth=1.8 if bold else 0.5,
                    alpha=1 if bold else chart.faintness,
                    label=side if bold else None,
                    clip_on=False,
                )
    for own, axis in ((axes.xaxis, first), (axes.yaxis, second)):
        own.set_label_text(axis.title)
        own.set_inverted(axis.downwards)
        if axis.ticks:
            own.set_ticks(*axis.ticks)
    axes.set_title(chart.caption, loc="left", fontsize=9)
    if len(chart.boxes) or len(chart.far):
        figure.legend(loc="outside lower left", ncols=3, frameon=False)
    return figure
