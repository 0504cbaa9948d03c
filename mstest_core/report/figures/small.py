"""The null distribution, what was detectable, a kernel, and the thumbnail of a fit."""

import numpy as np
import plotly.graph_objects as go

from mstest_core.arrays import Floats
from mstest_core.curves.scatter import places_of
from mstest_core.report.figures import style
from mstest_core.report.figures.detectable_chart import DetectableChart
from mstest_core.report.figures.drawing import axis, figure_of, line
from mstest_core.report.figures.packing import thin
from mstest_core.results.view import View
from mstest_core.scan.kernels import kernel_from, outline

_WIDTH, _MIDDLE, _REACH = 240, 42, 37  # of a thumbnail
_MOST_POINTS = 400


def null_figure(maxima: Floats, critical_value: float, statistic: float) -> go.Figure:
    counts, edges = np.histogram(maxima[np.isfinite(maxima)], bins=min(40, 8 + len(maxima) // 10))
    bars = go.Bar(
        x=(edges[:-1] + edges[1:]) / 2,
        y=counts,
        width=np.diff(edges),
        marker={"color": style.POINTS},
        name="If the reference were right",
        hovertemplate="%{y} near %{x:.2f}<extra></extra>",
    )
    up = [0, 1.05 * counts.max()]
    marks = [
        line([value] * 2, up, colour, 2.5, dash, name=f"{name} = {value:.2f}", hoverinfo="name")
        for name, value, colour, dash in (
            ("Critical value κ", critical_value, style.CURVE, "dash"),
            ("Observed T<sub>n</sub>", statistic, style.ACCENT, "solid"),
        )
        if np.isfinite(value)
    ]
    return figure_of([bars, *marks], 320, "Largest score of any interval", "Resamples")


def detectable_figure(chart: DetectableChart) -> go.Figure:
    top = line(chart.points, [chart.top] * len(chart.points), style.BAND, 0, hoverinfo="skip")
    edge = line(chart.points, chart.heights, style.CURVE, mode="lines+markers", name=chart.caption)
    edge.update(fill="tonexty", fillcolor=style.BAND)
    edge.hovertemplate = "%{y:.2g} over %{x:,} points<extra></extra>"
    across = axis(chart.x_title, type="log", tickvals=chart.ticks, tickformat=",")
    up = axis(chart.y_title, range=[0, chart.top])
    return figure_of([top.update(showlegend=False), edge], 240, across, up, showlegend=True)


def kernel_sketch(name: str) -> str:
    """Return an SVG of the weights across an interval."""
    u, psi = outline(kernel_from(name))
    path = " ".join(f"{10 + 220 * a:.1f},{42 - 39 * b:.1f}" for a, b in zip(u, psi, strict=True))
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 240 50" width="240" height="50">'
        f'<path d="M0,42 H240" stroke="{style.POINTS}"/>'
        f'<polyline points="10,42 {path} 230,42" fill="{style.POINTS}" fill-opacity="0.2" '
        f'stroke="{style.POINTS}" stroke-width="2"/></svg>'
    )


def thumbnail(view: View) -> str:
    """Return a fit's residuals and findings as a small SVG.

    The x values are evenly spaced,
    so that doses over decades can be told apart.
    """
    places, r = places_of(view.design.x.position), view.design.residuals.symmetric()
    x = 6 + (_WIDTH - 12) * places / max(places[-1], 1)
    limit = min(np.abs(r).max(), 3 * np.quantile(np.abs(r), 0.9)) or np.abs(r).max() or 1
    y, drawn = _MIDDLE - _REACH * np.clip(r / limit, -1, 1), thin(x, r, _MOST_POINTS)
    radius = 2.4 if len(drawn) <= 100 else 1.4
    dots = "".join(f'<circle cx="{x[i]:.1f}" cy="{y[i]:.1f}" r="{radius}"/>' for i in drawn)
    segments = "".join(
        f'<path d="M{x[points.min()]:.1f},{88 if above else 95} H{x[points.max()]:.1f}" '
        f'stroke="{style.SIDES["above" if above else "below"]}"/>'
        for points, above in zip(view.findings.points, view.findings.above, strict=True)
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} 100" width="{_WIDTH}" '
        f'height="100"><path d="M0,{_MIDDLE} H{_WIDTH}" stroke="{style.CURVE}" stroke-width="1.5"/>'
        f'<g fill="{style.POINTS}" fill-opacity="0.8">{dots}</g>'
        f'<g stroke-width="4" stroke-linecap="square">{segments}</g></svg>'
    )
