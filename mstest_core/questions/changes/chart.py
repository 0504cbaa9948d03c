"""What the figures of a series' changes show."""

from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from mstest_core.arrays import Floats
from mstest_core.designs.base import Design
from mstest_core.designs.building import MethodNeeds, clean_design
from mstest_core.looks import Look
from mstest_core.questions.changes.events import events_of
from mstest_core.questions.changes.tables import points_table, windows_table
from mstest_core.questions.changes.words import ChangeWords
from mstest_core.report.figures import style
from mstest_core.report.figures.axes import Axis
from mstest_core.report.figures.curve_chart import Chart, data_chart, rows_of, stacked
from mstest_core.report.figures.curve_figure import MOST_POINTS, chart_figure
from mstest_core.report.figures.drawing import figure_of, line
from mstest_core.report.figures.layers import Layer
from mstest_core.report.figures.packing import Window, thin
from mstest_core.report.figures.references import Band, Line
from mstest_core.report.figures.scales import y_limits
from mstest_core.report.figures.zoom import Zoom, window_of
from mstest_core.report.words.escaping import in_plotly
from mstest_core.series.changes import Changes
from mstest_core.series.cycles import Cycle
from mstest_core.series.smoothing import running_median, scatter_of

_SIDES = dict(zip(("rise", "fall"), style.SIDES.values(), strict=True))
_RANGES = {side: f"Range of a {side}" for side in _SIDES}


def drawn_points(changes: Changes, residuals: bool = False) -> Design:
    """Return the points as they are drawn, less any cycle.

    For the spread of a series whose level moves, they are the errors from one point to the next.
    """
    readings, points = changes.readings, points_table(changes)
    y, name = (points["y"] - points["cycle"]).to_numpy(), ChangeWords(changes).axis_title
    if changes.search.options.of == "level" and residuals:
        y, name = y - points["piece"].to_numpy(), f"{name} − pieces"
    is_of_neighbours = changes.search.options.of == "spread" and len(readings.counts) == len(y)
    if is_of_neighbours and (scatter := scatter_of(y)).std() < y.std() / 2:
        y, name = scatter, f"Scatter of {name}"
    needs = MethodNeeds(to_median=False, one_spread=False)
    design = clean_design(readings.x, y, 0.0, None, needs, limits=readings.limits)
    return replace(design, y_name=name)


def changes_figure(changes: Changes, look: Look, zoom: Zoom | None = None) -> go.Figure:
    """Return the figure for the screen."""
    window = window_of(zoom, drawn_points(changes), look) if zoom else None
    return chart_figure(changes_chart(changes, look, MOST_POINTS, window), zoom)


def changes_chart(
    changes: Changes, look: Look, most_points: int = 20_000, window: Window = None
) -> Chart:
    points = drawn_points(changes, look.residuals)
    chart = data_chart(points, replace(look, residuals=False), most_points, window)
    first = changes.readings.edges[:-1]  # the row of each place
    minimal = changes.minimal
    segments = stacked(
        windows_table(changes, minimal),
        (first[minimal["first"]], first[minimal["last"]]),
        minimal["rises"].to_numpy(),
        -minimal["p_adjusted"].to_numpy(),
        chart.x,
        window,
    )
    steps = [event for event in events_of(changes) if event.cut is not None]
    ranges = [
        ("rise" if one.rises else "fall", chart.x.values[first[[one.first - 1, one.last]]])
        for one in steps
    ]
    caption = "Intervals with a significant" if len(minimal) else "No significant"
    chart = replace(
        chart,
        x=replace(chart.x, title=look.x_label or chart.x.title),
        y_title=look.y_label or chart.y_title,
        segments=segments,
        rows=rows_of(segments),
        sides=_SIDES,
        cores=ranges,
        core_names=_RANGES,
        caption=f"{caption} change at α = {changes.level:.3g}",
    )
    if changes.search.options.of == "spread":
        title = "Without the cycle" if changes.search.seasons.cycles else chart.points_title
        return replace(chart, band=_spread_band(changes, chart.x, chart.y), points_title=title)
    return chart if look.residuals else _with_pieces(changes, chart, most_points, window)


def _with_pieces(changes: Changes, chart: Chart, most_points: int, window: Window) -> Chart:
    curve, y = _pieces_line(changes, chart.x), changes.readings.y
    name = "Best estimate" if changes.reject or changes.step else "Mean level"
    chart = replace(chart, curve=curve, curve_name=name)
    if not changes.search.seasons.cycles:
        return replace(chart, y_limits=y_limits(chart.y, curve[1], chart.is_log_y))
    kept = thin(chart.x.shares, y, most_points, window)
    measured = Layer("thin", chart.x.values[kept], y[kept], style.POINTS, "As measured")
    return replace(
        chart,
        y_limits=y_limits(np.append(y, chart.y), curve[1], chart.is_log_y),
        layers=[measured, *chart.layers],
        points_title="Without the cycle",
    )


def _pieces_line(changes: Changes, x: Axis) -> Line:
    """Return each piece at its ends, and at places between them, as it may be drawn curved."""
    places = np.unique(
        [
            np.linspace(start, end - 1, 20).astype(int)
            for start, end, _ in changes.description.pieces
        ]
    )
    return x.values[changes.readings.edges[places]], changes.course[places]


def _spread_band(changes: Changes, x: Axis, y: Floats) -> Band:
    """Return two standard deviations on either side of the drawn points' local level."""
    readings = changes.readings
    width = 1 if changes.search.has_few_x else max(21, len(readings.counts) // 10)
    level = running_median(readings.at_each_x(y), width)
    kept, along = slice(None, None, 1 + len(level) // 3000), x.values[readings.edges[:-1]]
    low, high = level - 2 * changes.course, level + 2 * changes.course
    return Band(along[kept], low[kept], high[kept], "± 2 standard deviations")


def cycle_figure(changes: Changes, cycle: Cycle) -> go.Figure:
    """Return one turn of a cycle, from the phase of the first point."""
    phases, first = np.unique(changes.readings.timeline.clock % cycle.period, return_index=True)
    kept, in_logs = slice(None, None, 1 + len(first) // 1000), changes.search.seasons.in_logs
    values = 100 * np.expm1(cycle.values) if in_logs else cycle.values
    start = ChangeWords(changes).places.at(0)
    return figure_of(
        [line(phases[kept], values[first][kept], style.CURVE, 2.5)],
        260,
        in_plotly(f"Points into a turn; the first begins {start}"),
        "Above the level (%)" if in_logs else "Above the level",
    )
