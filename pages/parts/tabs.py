"""The tabs under a result. Only the open one is computed."""

from collections.abc import Callable

import streamlit as st

from mstest_core.combinations import METHODS
from mstest_core.report.figures import assumptions
from mstest_core.report.figures.scale_map import scale_figure, scale_map
from mstest_core.report.figures.small import null_figure
from mstest_core.results.view import View
from mstest_core.sample.noise import FEWEST_TO_JUDGE, WINDOW
from pages.parts.shell import chart
from pages.parts.state import remember


def show_tabs(key: str, contents: dict[str, Callable[[], None]], in_url: bool = False) -> None:
    tabs = st.tabs(
        list(contents), key=key, on_change="rerun", bind="query-params" if in_url else None
    )
    for tab, show in zip(tabs, contents.values(), strict=True):
        if tab.open:
            with tab:
                show()


def show_details(page: str, contents: dict[str, Callable[[], None]]) -> None:
    """Show the fold with all that few people need. Nothing in it is computed while it is closed."""
    fold = st.expander("Details", key=f"{page}:details", on_change="rerun")
    if fold.open:
        with fold:
            show_tabs(f"{page}:tab", contents)


def show_scale_map(view: View, inputs: object) -> None:
    st.caption(
        "Every interval, by where it lies and how many points it holds. Deeper colour is stronger "
        "evidence; the segments above lie along the outline's lower edge."
    )
    cells = remember("scale map", inputs, lambda: scale_map(view))
    chart(scale_figure(view, cells), "The score of each interval")


def show_null_distribution(view: View, inputs: object) -> None:
    st.caption(
        "The largest score in resampled data for which the reference is right. The real data leave "
        "the reference if their own largest score lies beyond κ."
    )
    figure = null_figure(view.calibration.maxima, view.critical_value, view.calibration.statistic)
    chart(figure, "The observed statistic against its null distribution")


def show_checks(view: View, inputs: object) -> None:
    are_counts = METHODS[view.options.method].counts
    if are_counts:
        st.markdown(assumptions.dispersion_text(view.design))
    if (noise := view.design.quiet_noise) is None:
        st.caption(f"Not checked: that takes {FEWEST_TO_JUDGE} points or more, and some scatter.")
        return
    st.caption(
        f"The errors are what is left around a smooth trend through each {WINDOW} neighbours, so "
        "that a true deviation does not count. A check that passes is no proof."
    )
    left, right = st.columns(2)
    with left:
        st.markdown(assumptions.correlation_text(noise))
        chart(assumptions.correlation_figure(noise), "Each error against the next")
    if are_counts:  # they need no symmetry
        return
    with right:
        st.markdown(assumptions.symmetry_text(noise))
        chart(assumptions.symmetry_figure(noise), "The errors' upper half against the lower")


Tabs = dict[str, Callable[[View, object], None]]  # each is given the view, and what it came from
OF_A_SURFACE: Tabs = {"Null distribution": show_null_distribution}
OF_A_CURVE: Tabs = {"Scale map": show_scale_map, **OF_A_SURFACE, "Assumptions": show_checks}
OF_SUBJECTS: Tabs = {"Scale map": show_scale_map, **OF_A_SURFACE}
