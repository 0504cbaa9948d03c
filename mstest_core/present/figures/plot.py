"""The main figure."""

from collections.abc import Callable, Sequence

import numpy as np
import plotly.graph_objects as go

from mstest_core.arrays import Ints
from mstest_core.errors import InputError
from mstest_core.present.figures.curve_figure import curve_figure
from mstest_core.present.figures.surface_figure import surface_figure
from mstest_core.results.result import BaseResult, view_of
from mstest_core.results.view import View

_FIGURES: dict[str, Callable[..., go.Figure]] = {"curve": curve_figure, "surface": surface_figure}


def plot(result: BaseResult, *, residuals: bool = False, highlight: int | None = None) -> go.Figure:
    """The dashboard's figure: the data above, the minimal intervals as segments below.

    For a surface: the residuals, with the minimal rectangles on top.

    Parameters
    ----------
    residuals
        Draw y minus the reference in place of y.
    highlight
        The row of `result.intervals` whose points to light up.
    """
    view = view_of(result)
    if highlight is not None and highlight not in range(len(view.minimal)):
        raise InputError(f"There is no interval number {highlight} to highlight.")
    return main_figure(view, residuals, None if highlight is None else [int(highlight)])


def main_figure(view: View, residuals: bool, lit: Sequence[int] | Ints | None) -> go.Figure:
    """`lit` are rows of the table of minimal sets, all of one finding."""
    return _FIGURES[view.scores.shape](view, residuals, None if lit is None else np.asarray(lit))
