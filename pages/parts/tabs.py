"""The tabs under a result. Only the open one is computed."""

from collections.abc import Callable

import streamlit as st

from mstest_core import Result
from mstest_core.inference.diagnostics import MIN_POINTS, WINDOW
from mstest_core.inference.result import Outcome, evidence_of
from mstest_core.present import check_figures
from mstest_core.present.scale_map import scale_figure, scale_map
from mstest_core.present.small_figures import null_figure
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


def show_scale_map(result: Result, inputs: object) -> None:
    st.caption(
        "Every interval, by where it lies and how many points it holds. Deeper colour is stronger "
        "evidence; the segments above lie along the outline's lower edge."
    )
    cells = remember("scale map", inputs, lambda: scale_map(evidence_of(result)))
    chart(scale_figure(result, cells), "The score of each interval")


def show_null_distribution(result: Outcome) -> None:
    st.caption(
        "The largest score in resampled data for which the reference is right. The real data leave "
        "the reference if their own largest score lies beyond κ."
    )
    figure = null_figure(result.null_distribution, result.critical_value, result.statistic)
    chart(figure, "The observed statistic against its null distribution")


def show_checks(result: Result) -> None:
    found = evidence_of(result).diagnostics
    if found is None:
        st.caption(f"Not checked: that takes {MIN_POINTS} points or more, and some scatter.")
        return
    st.caption(
        f"The errors are what is left around a smooth trend through each {WINDOW} neighbours, so "
        "that a true deviation does not count. A check that passes is no proof."
    )
    left, right = st.columns(2)
    with left:
        st.markdown(check_figures.correlation_text(found))
        chart(check_figures.correlation_figure(found), "Each error against the next")
    with right:
        st.markdown(check_figures.symmetry_text(found))
        chart(check_figures.symmetry_figure(found), "The errors' upper half against the lower")
