"""The main figure."""

from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path

import numpy as np
import plotly.graph_objects as go

from mstest_core.arrays import Ints
from mstest_core.errors import InputError, quoted
from mstest_core.looks import Look
from mstest_core.present.figures.curve_figure import curve_figure
from mstest_core.present.figures.surface_figure import surface_figure
from mstest_core.present.figures.zoom import Zoom
from mstest_core.results.result import BaseResult, view_of
from mstest_core.results.view import View

_FIGURES: dict[str, Callable[..., go.Figure]] = {"curve": curve_figure, "surface": surface_figure}


def plot(
    result: BaseResult,
    *,
    residuals: bool = False,
    highlight: int | None = None,
    running_median: bool = False,
    x_scale: str | None = None,
    y_scale: str | None = None,
) -> go.Figure:
    """The dashboard's figure: the data above, the minimal intervals as segments below.

    For a surface: the residuals, with the minimal rectangles on top.

    Parameters
    ----------
    residuals
        Draw y minus the reference in place of y.
    highlight
        The row of `result.intervals` whose points to light up.
    running_median
        Add a line that follows the data.
    x_scale, y_scale
        ``"linear"`` or ``"log"``. By default x is logarithmic for a series of doses, or if it was
        so in the test. A zero of x is then drawn apart, and a y of zero or less at the edge.
    """
    view, look = (
        view_of(result),
        Look(residuals=residuals, running_median=running_median, x_scale=x_scale, y_scale=y_scale),
    )
    if highlight is not None and highlight not in range(len(view.minimal)):
        raise InputError(f"There is no interval number {highlight} to highlight.")
    return main_figure(view, look, None if highlight is None else [int(highlight)])


def save_figure(
    result: BaseResult,
    path: str | PathLike[str],
    *,
    residuals: bool = False,
    running_median: bool = False,
    x_scale: str | None = None,
    y_scale: str | None = None,
    title: str | None = None,
    x_label: str | None = None,
    y_label: str | None = None,
    width: float | None = None,
    height: float | None = None,
) -> None:
    """Save the figure of `plot` for a paper, as .pdf, .svg or .png. This needs no browser.

    The width and the height are in cm, and the letters have 9 points. Below 11.5 by 7.6 cm they
    have 7, a fit goes by its name, and an empty stack of segments is left out.
    """
    look = Look(
        residuals=residuals,
        running_median=running_median,
        x_scale=x_scale,
        y_scale=y_scale,
        title=title,
        x_label=x_label,
        y_label=y_label,
        width=width,
        height=height,
    )
    from mstest_core.present.figures.printing import FORMS, printed

    if (form := Path(path).suffix[1:].lower()) not in FORMS:
        raise InputError(f"A figure is saved as .pdf, .svg or .png, not as {quoted(str(path))}.")
    Path(path).write_bytes(printed(view_of(result), form, look))


def main_figure(
    view: View, look: Look, lit: Sequence[int] | Ints | None = None, zoom: Zoom | None = None
) -> go.Figure:
    """`lit` are rows of the table of minimal sets, all of one finding."""
    return _FIGURES[view.scores.shape](view, look, None if lit is None else np.asarray(lit), zoom)
