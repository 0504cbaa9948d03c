"""The main figure, for the screen."""

from collections.abc import Callable, Sequence

import numpy as np
import plotly.graph_objects as go

from mstest_core.arrays import Ints
from mstest_core.looks import Look
from mstest_core.report.figures.curve_figure import curve_figure
from mstest_core.report.figures.surface_figure import surface_figure
from mstest_core.report.figures.zoom import Zoom
from mstest_core.results.view import View

_FIGURES: dict[str, Callable[..., go.Figure]] = {"curve": curve_figure, "surface": surface_figure}


def main_figure(
    view: View, look: Look, lit: Sequence[int] | Ints | None = None, zoom: Zoom | None = None
) -> go.Figure:
    """Return the figure of a curve or a surface.

    `lit` are rows of the table of minimal sets, all of one finding.
    """
    return _FIGURES[view.scores.shape](view, look, None if lit is None else np.asarray(lit), zoom)
