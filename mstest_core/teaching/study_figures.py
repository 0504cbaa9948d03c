"""Figures for the power lab and for the theory."""

from collections.abc import Mapping
from functools import partial
from itertools import cycle

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from mstest_core.arrays import Floats
from mstest_core.combinations import METHODS
from mstest_core.report.figures import style
from mstest_core.report.figures.drawing import axis, dots, figure_of, layout, line
from mstest_core.scan.kernels import kernel_from, outline
from mstest_core.teaching import theory
from mstest_core.teaching.lesson_figures import band

_COLOURS = [style.CURVE, *reversed(style.SIDES.values()), style.ACCENT, style.POINTS, "#C9A400"]
_METHOD_COLOURS = dict(zip(METHODS, cycle(_COLOURS)))
_DASHES = ["solid", "dash", "dot", "dashdot", "longdash", "longdashdot"]


def power_figure(table: pd.DataFrame, along: str, title: str, mark: tuple[str, float]) -> go.Figure:
    """Return the power against one column of the table, with a level marked by a dotted line."""
    dashes = dict(zip(table["kernel"].unique(), cycle(_DASHES), strict=False))
    traces = []
    for (method, kernel), rows in table.groupby(["method", "kernel"], sort=False):
        name = f"{method}, {kernel}" if len(dashes) > 1 else method
        x, low, power, high = rows[[along, "low", "power", "high"]].to_numpy().T
        traces += band(x, low, power, high, _METHOD_COLOURS[method], name, dashes[kernel])
    up = axis("Share of samples rejected", range=[0, 1.02])
    sizes = sorted(set(table[along]))  # those that were tried, but not so close that they collide
    ticks = [
        size for size, later in zip(sizes, [*sizes[1:], np.inf], strict=True) if later > 1.2 * size
    ]
    across = axis(title, type="log", tickvals=ticks) if along == "n" else title
    figure, pen = figure_of(traces, 420, across, up, showlegend=True), {"color": style.POINTS}
    return figure.add_hline(mark[1], line=pen, line_dash="dot", annotation_text=mark[0])


def overshooting(table: pd.DataFrame, alpha: float) -> pd.DataFrame:
    """Return the rows without a signal whose level is above alpha beyond reasonable doubt."""
    error = np.sqrt(alpha * (1 - alpha) / table["runs"])
    return table[(table["height"] == 0) & (table["power"] > alpha + 2.5 * error)]


def kernels_figure(names: list[str]) -> go.Figure:
    pairs = zip(names, cycle(_COLOURS))
    traces = [line(*outline(kernel_from(name), 401), colour, name=name) for name, colour in pairs]
    return figure_of(traces, 400, "u", axis("ψ(u)", zeroline=True))


def boundary_figure(
    n: int | None,
    beta: float | None,
    errors: str,
    L: float,
    design: str,
    simulated: Mapping[float, float],
) -> go.Figure:
    """Return the two boundaries against whichever of n and beta is None."""
    grid = np.geomspace(30, 1e5, 40) if n is None else np.linspace(0.2, 1, 33)
    boundary = partial(theory.boundary, errors=errors, L=L, design=design)
    traces = []
    for test, name, colour, dash in (
        ("signed-rank", "Enough for signed ranks (d*ρₙ)", style.CURVE, "solid"),
        ("any", "Needed by any test (d⁎ρₙ)", style.SIDES["above"], "dash"),
    ):
        heights = [boundary(n or at, beta or at, test=test) for at in grid]
        traces.append(line(grid, heights, colour, dash=dash, name=name))
    found = dots(list(simulated), list(simulated.values()), style.SIDES["below"], size=10)
    traces.append(found.update(marker_symbol="diamond", name="Simulated: found half the time"))
    across = f"β, at n = {n}" if n else axis(f"n, at β = {beta:g}", type="log", dtick=1)
    return figure_of(traces, 420, across, axis("Height of the deviation", rangemode="tozero"))


def settling_figure(distributions: dict[str, dict[int, Floats]]) -> go.Figure:
    titles = [f"{law} errors" for law in distributions]
    figure = make_subplots(1, len(titles), shared_yaxes=True, subplot_titles=titles)
    shares = np.linspace(0.002, 0.998, 200)
    for column, by_size in enumerate(distributions.values(), start=1):
        for (n, maxima), colour in zip(by_size.items(), _COLOURS, strict=False):
            steps = line(np.quantile(maxima, shares), shares, colour, name=f"n = {n:,}")
            figure.add_trace(steps.update(showlegend=column == 1, legendgroup=str(n)), 1, column)
    figure.update_xaxes(title_text="Tₙ", range=[-0.5, 3])
    figure.update_yaxes(title_text="Share at or below", col=1)
    return figure.update_layout(layout(420, legend={"orientation": "h", "y": -0.25}))
