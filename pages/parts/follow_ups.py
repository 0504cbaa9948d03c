"""What follows an answer: where a failing model holds, and how far off the truth is."""

from dataclasses import replace
from functools import partial

import streamlit as st

from mstest_core.questions.one_test import OneTest
from mstest_core.report.figures.detectable_chart import detectable_chart
from mstest_core.report.figures.small import detectable_figure
from mstest_core.report.words.effects import farthest_wells
from mstest_core.results.localizing import barely_fails, diagnosed, fails
from mstest_core.results.sizes import has_sizes, is_quick, sized
from mstest_core.results.view import View
from pages.parts.progress import computed
from pages.parts.settings import as_flag
from pages.parts.shell import chart
from pages.parts.source import Source
from pages.parts.state import assign


def followed_up(source: Source, question: OneTest, view: View, identity: object) -> View:
    """Return the localized view, unless there is none or the visitor wants the first."""
    if not fails(view) or barely_fails(view):
        return view
    work, is_large = partial(question.localized, view), len(view.design) > 3000
    narrower = computed("localized", identity, "Finding where the model holds", work, is_large)
    is_whole = source.settings.get("whole_fit", False, as_flag)
    return diagnosed(view, narrower) if is_whole or not narrower else narrower


def show_next_steps(source: Source, question: OneTest, view: View) -> None:
    """Show the buttons that lead on from the headline."""
    settings, holds = source.settings, view.holds_somewhere
    wells = farthest_wells(view) if question.analysis.question == "plate" else ""
    if holds is None and not wells:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        if view.design.shape == "curve":
            kind = "secondary" if holds else "primary"
            settings.button("Try other models", {"question": "models"}, type=kind)
        if wells:
            left_out = filter(None, [question.analysis.reading.leave_out_wells, wells])
            label = "Leave these wells out, and test the rest"
            settings.button(label, {"leave_out_wells": ", ".join(left_out)})
        if holds:
            settings.toggle("whole_fit", "Show the fit to all points")


def are_sizes_wanted(view: View, identity: object) -> bool:
    """Return whether to work out the sizes. For large data they wait until the visitor asks."""
    return is_quick(view) or st.session_state.get("sizes wanted") == identity


def with_sizes(view: View, page: str, identity: object) -> View:
    """Return the view with its sizes, or draw the button that asks for them."""
    if not are_sizes_wanted(view, identity):
        label = "How far off, at least?" if view.reject else "What could have been shown?"
        if has_sizes(view):
            st.button(label, on_click=assign, args=({"sizes wanted": identity},))
        return view
    sizes = computed(
        f"{page}:sizes", identity, "Sizing", lambda p: sized(view, p).sizes, not is_quick(view)
    )
    return replace(view, sizes=sizes)


def show_detectable(view: View) -> None:
    if heights := detectable_chart(view):
        with st.container(width=600):
            chart(detectable_figure(heights), "The shifts that these data would have shown")
