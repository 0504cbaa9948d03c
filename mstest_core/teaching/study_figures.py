"""Figures for the power lab and for the theory."""

from collections.abc import Mapping
from itertools import cycle

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from mstest_core.arrays import Floats
from mstest_core.combinations import METHODS
from mstest_core.present.figures import style
from mstest_core.scan.kernels import kernel_from, outline
from mstest_core.teaching import theory
from mstest_core.teaching.lesson_figures import band

_COLOURS = [
    style.CURVE,
    style.SIDES["below"],
    style.SIDES["above"],
    style.ACCENT,
    style.POINTS,
    "#C9A400",
]
_METHOD_COLOURS = dict(zip(METHODS, cycle(_COLOURS)))
_DASHES = ["solid", "dash", "dot", "dashdot", "longdash", "longdashdot"]


def power_figure(table: pd.DataFrame, along: str, title: str, mark: tuple[str, float]) -> go.Figure:
    """The power against one column of the table, with a level marked by a dotted line."""
    dashes = dict(zip(table["kernel"].unique(), cycle(_DASHES), strict=False))
    traces = []
    for (method, kernel), rows in table.groupby(["method", "kernel"], sort=False):
        name = f"{method}, {kernel}" if len(dashes) > 1 else method
        x, low, power, high = rows[[along, "low", "power", "high"]].to_numpy().T
        traces += band(x, low, power, high, _METHOD_COLOURS[method], name, dashes[kernel])
    layout = style.layout(
        420,
        xaxis=style.axis(title),
        yaxis=style.axis("Share of samples rejected", range=[0, 1.02]),
        showlegend=True,
    )
    return go.Figure(traces, layout).add_hline(
        mark[1], line={"color": style.POINTS, "dash": "dot"}, annotation_text=mark[0]
    )


def overshooting(table: pd.DataFrame, alpha: float) -> pd.DataFrame:
    """The rows without a signal whose level is above alpha beyond reasonable doubt."""
    error = np.sqrt(alpha * (1 - alpha) / table["runs"])
    return table[(table["height"] == 0) & (table["power"] > alpha + 2.5 * error)]


def kernels_figure(names: list[str]) -> go.Figure:
    traces = []
    for name, colour in zip(names, cycle(_COLOURS), strict=False):
        u, psi = outline(kernel_from(name), 401)
        traces.append(go.Scatter(x=u, y=psi, name=name, line={"color": colour}))
    return go.Figure(
        traces, style.layout(400, xaxis=style.axis("u"), yaxis=style.axis("ψ(u)", zeroline=True))
    )


def boundary_figure(
    n: int | None,
    beta: float | None,
    errors: str,
    L: float,
    design: str,
    simulated: Mapping[float, float],
) -> go.Figure:
    """The two boundaries against whichever of n and beta is None."""
    grid = np.geomspace(30, 1e5, 40) if n is None else np.linspace(0.2, 1, 33)
    traces = [
        go.Scatter(
            x=grid,
            y=[
                theory.boundary(n or at, beta or at, errors, L=L, test=test, design=design)
                for at in grid
            ],
            name=name,
            line={"color": colour, "dash": dash},
        )
        for test, name, colour, dash in (
            ("signed-rank", "Enough for signed ranks (d*ρₙ)", style.CURVE, "solid"),
            ("any", "Needed by any test (d⁎ρₙ)", style.SIDES["above"], "dash"),
        )
    ]
    marker = {"color": style.SIDES["below"], "size": 10, "symbol": "diamond"}
    traces.append(
        go.Scatter(
            x=list(simulated),
            y=list(simulated.values()),
            mode="markers",
            marker=marker,
            name="Simulated: found half the time",
        )
    )
    xaxis = (
        style.axis(f"n, at β = {beta:g}", type="log", dtick=1)
        if n is None
        else style.axis(f"β, at n = {n}")
    )
    return go.Figure(
        traces,
        style.layout(
            420, xaxis=xaxis, yaxis=style.axis("Height of the deviation", rangemode="tozero")
        ),
    )


def settling_figure(distributions: dict[str, dict[int, Floats]]) -> go.Figure:
    figure = make_subplots(
        1,
        len(distributions),
        shared_yaxes=True,
        subplot_titles=[f"{law} errors" for law in distributions],
    )
    shares = np.linspace(0.002, 0.998, 200)
    for column, by_size in enumerate(distributions.values(), start=1):
        for (n, maxima), colour in zip(by_size.items(), _COLOURS, strict=False):
            line = go.Scatter(
                x=np.quantile(maxima, shares),
                y=shares,
                name=f"n = {n:,}",
                line={"color": colour},
                showlegend=column == 1,
                legendgroup=str(n),
            )
            figure.add_trace(line, 1, column)
    figure.update_xaxes(title_text="Tₙ", range=[-0.5, 3]).update_yaxes(
        title_text="Share at or below", col=1
    )
    return figure.update_layout(style.layout(420, legend={"orientation": "h", "y": -0.25}))
