"""The pictures behind the assumption checks."""

import numpy as np
import plotly.graph_objects as go

from mstest_core.checks.skewed import looks_skewed, skewness
from mstest_core.designs.base import Design
from mstest_core.report.figures import style
from mstest_core.report.figures.drawing import dots, figure_of, line
from mstest_core.sample.noise import Noise

_MOST_POINTS = 2000


def correlation_figure(noise: Noise) -> go.Figure:
    ranks = noise.scores[: _MOST_POINTS + 1] + 0.5
    pairs = dots(ranks[:-1], ranks[1:], size=5)
    return figure_of([pairs], 320, "Rank of an error", "Rank of the next", hovermode=False)


def correlation_text(noise: Noise) -> str:
    finding = "**Looks correlated.**" if noise.looks_correlated else "**No sign of correlation.**"
    return (
        f"{finding} Independent errors fill the square evenly; correlated ones gather along the "
        f"rising diagonal. Measured: {noise.correlation:.2f} ± {noise.correlation_error:.2f}."
    )


def symmetry_figure(noise: Noise) -> go.Figure:
    shares = np.linspace(0.5, 0.97, min(len(noise.values) // 2, 60))
    middle = np.median(noise.values)
    below = middle - np.quantile(noise.values, 1 - shares)
    above = np.quantile(noise.values, shares) - middle
    reach = [0, max(below[-1], above[-1])]
    traces = [line(reach, reach, style.CURVE), dots(below, above, size=6)]
    titles = "Distance below the median", "Distance above, at the same rank"
    return figure_of(traces, 320, *titles, showlegend=False, hovermode=False)


def symmetry_text(noise: Noise) -> str:
    finding = "**Looks skewed.**" if looks_skewed(noise.values) else "**No sign of skew.**"
    return (
        f"{finding} Symmetric errors follow the line; skewed ones bend away from it. "
        + "Measured: {:.2f} ± {:.2f}.".format(*skewness(noise.values))
    )


def dispersion_text(design: Design) -> str:
    if not (found := design.dispersion):
        return (
            "**Extra spread was not checked.** Single yes/no outcomes can have none, and very few "
            "counts cannot show it."
        )
    finding = "**Looks like extra spread.**" if found.is_clear else "**No sign of extra spread.**"
    return (
        f"{finding} Neighbouring counts vary {found.factor:.2f} times as much as their law allows. "
        f"Under the law that would be 1 ± {found.error:.2f}."
    )
