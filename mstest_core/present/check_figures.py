"""The pictures behind the assumption checks."""

import numpy as np
import plotly.graph_objects as go

from mstest_core.inference.checks import looks_correlated, looks_skewed
from mstest_core.inference.diagnostics import Diagnostics
from mstest_core.present import style

_MOST_POINTS = 2000


def correlation_figure(found: Diagnostics) -> go.Figure:
    ranks = found.scores[: _MOST_POINTS + 1] + 0.5
    dots = go.Scatter(
        x=ranks[:-1], y=ranks[1:], mode="markers", marker={"color": style.POINTS, "size": 5}
    )
    layout = style.layout(
        320,
        xaxis=style.axis("Rank of an error"),
        yaxis=style.axis("Rank of the next"),
        hovermode=False,
    )
    return go.Figure([dots], layout)


def correlation_text(found: Diagnostics) -> str:
    finding = "**Looks correlated.**" if looks_correlated(found) else "**No sign of correlation.**"
    return (
        f"{finding} Independent errors fill the square evenly; correlated ones gather along the "
        f"rising diagonal. Measured: {found.correlation:.2f} ± {found.correlation_error:.2f}."
    )


def symmetry_figure(found: Diagnostics) -> go.Figure:
    shares = np.linspace(0.5, 0.97, min(len(found.detrended) // 2, 60))
    middle = np.median(found.detrended)
    below = middle - np.quantile(found.detrended, 1 - shares)
    above = np.quantile(found.detrended, shares) - middle
    reach = [0, max(below[-1], above[-1])]
    traces = [
        go.Scatter(x=reach, y=reach, mode="lines", line={"color": style.CURVE}),
        go.Scatter(x=below, y=above, mode="markers", marker={"color": style.POINTS, "size": 6}),
    ]
    layout = style.layout(
        320,
        xaxis=style.axis("Distance below the median"),
        yaxis=style.axis("Distance above, at the same rank"),
        showlegend=False,
        hovermode=False,
    )
    return go.Figure(traces, layout)


def symmetry_text(found: Diagnostics) -> str:
    finding = "**Looks skewed.**" if looks_skewed(found) else "**No sign of skew.**"
    return (
        f"{finding} Symmetric errors follow the line; skewed ones bend away from it. "
        f"Measured: {found.skewness:.2f} ± {found.skewness_error:.2f}."
    )
