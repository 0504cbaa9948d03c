"""Figures as files, by matplotlib, which needs no browser."""

from functools import partial

from matplotlib.figure import Figure

from mstest_core.looks import PLAIN, Look
from mstest_core.report.figures import style
from mstest_core.report.figures.curve_print import curve_print
from mstest_core.report.figures.detectable_chart import DetectableChart, detectable_chart
from mstest_core.report.figures.paper import saved, sheet
from mstest_core.report.figures.surface_print import surface_print
from mstest_core.results.view import View

FORMS = ("pdf", "svg", "png")


def printed(view: View, form: str, look: Look = PLAIN) -> bytes:
    """Return the main figure as a file's content. A PNG has 300 dots per inch."""
    draw = {"curve": curve_print, "surface": surface_print}[view.scores.shape]
    return saved(partial(draw, view, look), form)


def printed_detectable(view: View) -> bytes:
    """Return the small figure as SVG, or nothing if there is nothing to draw."""
    chart = detectable_chart(view)
    return saved(partial(_draw_detectable, chart), "svg") if chart else b""


def _draw_detectable(chart: DetectableChart) -> Figure:
    figure = sheet(PLAIN, 2.2)
    axes = figure.subplots()
    axes.plot(chart.points, chart.heights, "o-", color=style.CURVE, markersize=4)
    axes.fill_between(chart.points, chart.heights, chart.top, color=style.CURVE, alpha=0.16, lw=0)
    axes.set(xscale="log", xlabel=chart.x_title, ylabel=chart.y_title, ylim=(0, chart.top))
    axes.set_xticks(chart.ticks, [f"{tick:,}" for tick in chart.ticks])
    axes.minorticks_off()
    axes.set_title(chart.caption, loc="left", fontsize=9)
    return figure
