"""How the figure is drawn, on the screen and for a paper."""

from dataclasses import replace
from typing import Any

import streamlit as st

from mstest_core.combinations import METHODS
from mstest_core.designs.base import Design
from mstest_core.designs.points import Points
from mstest_core.looks import PLAIN, Look
from mstest_core.options import TEST
from mstest_core.report.base import Report
from mstest_core.report.figures.curve_figure import data_figure
from mstest_core.report.figures.scales import is_log_x, log_scales
from mstest_core.report.figures.surface_figure import values_figure
from mstest_core.results.view import View
from pages.parts import shell
from pages.parts.settings import Settings, number_within, text_or_none
from pages.parts.source import Source
from pages.parts.zoomable_chart import zoomable_chart

_OPTIONS = Look.declared()
_TEXTS, _LENGTHS = ("title", "x_label", "y_label"), ("width", "height")


def choose_look(settings: Settings, design: Design, view: View | None, log_x: bool = False) -> Look:
    """Draw the switches that suit these data, and return the look that they give.

    `log_x` is the question's default for the test.
    """
    chosen = with_latest_labels(settings, PLAIN).given()
    if design.shape != "curve":
        return Look(**chosen)
    if view:
        chosen["residuals"] = settings.toggle("residuals", design.words.residuals_label)
    if type(design) is Points:  # the other designs draw a median of their own
        chosen["running_median"] = settings.toggle("running_median", "Running median")
    across, upwards = log_scales(design)
    if upwards and not chosen.get("residuals") and settings.toggle("log_y_axis", "Log y"):
        chosen["y_scale"] = "log"
    if across:
        usual = is_log_x(design, PLAIN, bool(view and view.options.log_x))
        if (is_log := settings.toggle("log_x_axis", "Log x", usual)) != usual:
            chosen["x_scale"] = "log" if is_log else "linear"
        if view and not METHODS[view.options.method].counts and (is_log or view.options.log_x):
            settings.toggle("log_x", TEST["log_x"].label, log_x, help=TEST["log_x"].help)
    return Look(**chosen)


def show_data(source: Source, design: Design) -> None:
    """Show the data before they are judged."""
    if design.shape != "curve":
        shell.chart(values_figure(design), "The data")
        return
    figure_place = st.container()
    with st.container(horizontal=True):
        look = choose_look(source.settings, design, None)
    with figure_place:
        axes = source.key, design.x.name, design.y_name, look.x_scale, look.y_scale
        zoomable_chart(lambda zoom: data_figure(design, look, zoom), "The data", axes)


def with_latest_labels(settings: Settings, look: Look) -> Look:
    """Return the look with the title, the labels and the size as they stand at this moment.

    A download can be asked for before the page has been drawn with what was just typed.
    """
    chosen: dict[str, Any] = {name: settings.get(name, None, text_or_none) for name in _TEXTS}
    chosen |= {name: settings.get(name, None, number_within(float, 5, 60)) for name in _LENGTHS}
    return replace(look, **chosen)


def show_for_paper(source: Source, report: Report, look: Look) -> None:
    """Show the figure as it is saved. Its settings hold for the downloads, in view or not."""
    with st.container(horizontal=True):
        for name in _TEXTS:
            source.settings.text(name, _OPTIONS[name].label, placeholder=_OPTIONS[name].absent)
        for name in _LENGTHS:
            option, limits = _OPTIONS[name], {"min_value": 5.0, "max_value": 60.0, "step": 0.5}
            more = {"placeholder": option.absent, "help": option.help, "format": "%g", "width": 150}
            source.settings.number(name, option.label, None, float, **limits, **more)
    width = round(45 * (look.width or 17.8))
    st.image(report.figure("png", look), width=width, alt="The figure as it is saved")
