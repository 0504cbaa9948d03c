"""The null distribution, what was detectable, and the sketch of a kernel."""

import numpy as np
import plotly.graph_objects as go

from mstest_core.arrays import Floats
from mstest_core.report.figures import style
from mstest_core.report.figures.detectable_chart import DetectableChart
from mstest_core.report.figures.drawing import axis, figure_of, line
from mstest_core.scan.kernels import kernel_from, outline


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
    """An SVG of the weights across an interval."""
    u, psi = outline(kernel_from(name))
    path = " ".join(f"{10 + 220 * a:.1f},{42 - 39 * b:.1f}" for a, b in zip(u, psi, strict=True))
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 240 50" width="240" height="50">'
        f'<path d="M0,42 H240" stroke="{style.POINTS}"/>'
        f'<polyline points="10,42 {path} 230,42" fill="{style.POINTS}" fill-opacity="0.2" '
        f'stroke="{style.POINTS}" stroke-width="2"/></svg>'
    )
