"""Figures for "How it works" and for the paper's example."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from mstest_core.api.result import Result
from mstest_core.arrays import Bools, Floats
from mstest_core.labels import direction_of
from mstest_core.report.figures import style
from mstest_core.report.figures.drawing import axis, dots, figure_of, layout, line
from mstest_core.report.figures.packing import stack_rows
from mstest_core.report.words.escaping import in_plotly
from mstest_core.teaching.lessons import Anatomy, Lesson
from mstest_core.teaching.scenarios import Scenario

_UNIT_RANGE = axis("x", range=[0, 1.01], showgrid=True)


def _by_sign(values: Floats) -> list[str]:
    return [style.SIDES[direction_of(value)] for value in values]


def anatomy_figure(lesson: Lesson, part: Anatomy) -> go.Figure:
    x, y = lesson.x, lesson.y
    titles = ["Signs, and ranks of the distances"]
    titles += ["Kernel weights ψ", "ψ × sign × rank"]
    sizes = {"row_heights": [5, 1.5, 2.5], "vertical_spacing": 0.09}
    figure = make_subplots(3, shared_xaxes=True, subplot_titles=titles, **sizes)
    inside, width = np.zeros(len(x), bool), 0.7 * np.ptp(x) / max(len(x), 30)
    inside[part.points] = True
    mode = "markers+text" if inside.sum() <= 60 else "markers"
    ranked = dots(x[inside], y[inside], _by_sign(part.signs), mode=mode, cliponaxis=False)
    ranked.text = [f"{rank:g}" for rank in part.ranks]
    ranked.textposition = ["top center" if sign > 0 else "bottom center" for sign in part.signs]
    bars = [
        go.Bar(x=x[inside], y=heights, width=width, marker={"color": colour})
        for heights, colour in ((part.weights, style.POINTS), (part.terms, _by_sign(part.signs)))
    ]
    figure.add_traces([dots(x[~inside], y[~inside], style.MUTED), ranked, *bars], [1, 1, 2, 3], 1)
    figure.add_hline(0, line={"color": style.CURVE}, row=1, col=1)
    figure.update_annotations(font={"size": 13})
    figure.update_xaxes(title_text=in_plotly(lesson.x_title), row=3)
    return figure.update_layout(layout(540, showlegend=False, hovermode=False))


def band(
    x: Any, low: Any, middle: Any, high: Any, colour: str, name: str, dash: str = "solid"
) -> list[go.Scatter]:
    """Return a line with markers, inside a faint band."""
    shade = go.Scatter(x=[*x, *x[::-1]], y=[*low, *high[::-1]], fill="toself", fillcolor=colour)
    shade.update(opacity=0.18, mode="none", hoverinfo="skip", showlegend=False, legendgroup=name)
    middle = line(x, middle, colour, dash=dash, mode="lines+markers", name=name, legendgroup=name)
    return [shade, middle]


def penalty_figure(table: pd.DataFrame) -> go.Figure:
    size, spread = table["size"].to_numpy(), table[["low", "middle", "high"]].to_numpy().T
    low, middle, high = spread
    traces = band(size, low, middle, high, style.ACCENT, "Without the penalty")
    low, middle, high = spread - table["penalty"].to_numpy()
    traces += band(size, low, middle, high, style.CURVE, "With the penalty")
    across = axis("Points in the interval", type="log", tickvals=size)
    return figure_of(traces, 420, across, "Largest value in pure noise")


def flip_figure(lesson: Lesson, flipped: Floats) -> go.Figure:
    x, y = lesson.x, lesson.y
    traces = [
        dots(x, y, style.MUTED, name="The data"),
        dots(x, flipped, _by_sign(flipped), name="The latest resample"),
    ]
    reach = 1.1 * np.abs(y).max()
    figure = figure_of(
        traces, 320, in_plotly(lesson.x_title), axis("Residual", range=[-reach, reach])
    )
    return figure.add_hline(0, line={"color": style.CURVE})


def stack_figure(
    intervals: pd.DataFrame,
    marked: Bools,
    names: tuple[str, str],
    colours: tuple[str, str],
    height: int = 300,
    across: dict[str, Any] = _UNIT_RANGE,
) -> go.Figure:
    """Return segments, stacked by direction. The `marked` ones stand out, with crosses."""
    start, end = intervals["start"].to_numpy(), intervals["end"].to_numpy()
    first, last = np.searchsorted(np.unique([start, end]), [start, end])
    row = stack_rows(first, last, (intervals["direction"] == "above").to_numpy())
    low, high = row.min(initial=-3) - 1, row.max(initial=3) + 1
    width = float(np.clip(0.5 * (height - 90) / (high - low), 0.7, 4))
    traces = [
        go.Scatter(
            x=np.column_stack((start, end, end))[chosen].ravel(),
            y=np.column_stack((row, row, row * np.nan))[chosen].ravel(),
            mode="lines+markers" if stands_out else "lines",
            marker={"symbol": "x", "size": 7},
            line={"color": colour, "width": max(width, 2.5) if stands_out else width},
            name=f"{name} ({chosen.sum()})",
        )
        for chosen, name, colour, stands_out in zip(
            (~marked, marked), names, colours, (False, True), strict=True
        )
    ]
    yaxis = {
        "range": [low, high],
        "tickvals": [high / 2, low / 2],
        "ticktext": list(style.SIDES),
        "showgrid": False,
        "zerolinecolor": style.FAINT,
    }
    return figure_of(traces, height, across, yaxis, hovermode=False, showlegend=True)


def shrinking_figure(lesson: Lesson, result: Result, kept: float) -> go.Figure:
    """Return D_alpha with its minimal intervals marked, and only the shortest share `kept` of the
    rest.
    """
    every = result.all_intervals()
    keys = ["start", "end", "direction"]
    minimal = pd.MultiIndex.from_frame(every[keys]).isin(
        pd.MultiIndex.from_frame(result.intervals[keys])
    )
    shown = minimal | (every["n_points"].rank(pct=True) <= kept).to_numpy()
    step = 1 + len(every) // 600
    shown &= minimal | (np.arange(len(every)) % step == 0)
    thinned = f"; 1 in {step} drawn" if step > 1 else ""
    names = (f"Significant, but holds another{thinned}", "Minimal")
    across = axis(in_plotly(lesson.x_title), range=lesson.x[[0, -1]], showgrid=True)
    return stack_figure(
        every[shown], minimal[shown], names, (style.POINTS, style.SIDES["above"]), 460, across
    )


def truth_figure(x: Floats, y: Floats, scenario: Scenario, height: int = 300) -> go.Figure:
    fine = np.linspace(0, 1, 401)
    truth = line(fine, scenario.curve(fine), style.CURVE, name="True curve")
    return figure_of([dots(x, y, size=6, name="Data"), truth], height, _UNIT_RANGE, "y")
