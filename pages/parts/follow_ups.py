"""What follows an answer: where a failing model holds, and how far off the truth is."""

from dataclasses import replace
from functools import partial

import streamlit as st

from mstest_core.questions.one_test import OneTest
from mstest_core.report.figures.detectable_chart import detectable_chart
from mstest_core.report.figures.small import detectable_figure
from mstest_core.report.words.escaping import in_markdown
from mstest_core.report.words.sizes import size_lines
from mstest_core.results.localizing import diagnosed, fails
from mstest_core.results.sizes import has_sizes, is_quick, sized
from mstest_core.results.view import View
from pages.parts.progress import computed
from pages.parts.settings import as_flag
from pages.parts.shell import chart
from pages.parts.source import Source
from pages.parts.state import assign


def followed_up(source: Source, question: OneTest, view: View, identity: object) -> View:
    """Return the localized view, unless there is none or the visitor wants the first."""
    if not fails(view):
        return view
    work, is_large = partial(question.localized, view), len(view.design) > 3000
    narrower = computed("localized", identity, "Finding where the model holds", work, is_large)
    is_whole = source.settings.get("whole_fit", False, as_flag)
    return diagnosed(view, narrower) if is_whole or not narrower else narrower


def show_next_steps(source: Source, view: View) -> None:
    if (holds := view.holds_somewhere) is None:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        if view.design.shape == "curve":
            kind = "secondary" if holds else "primary"
            source.settings.button("Try other models", {"question": "models"}, type=kind)
        if holds:
            source.settings.toggle("whole_fit", "Show the fit to all points")


def show_sizes(view: View, page: str, identity: object) -> View:
    """Return the view with its sizes. For large data they wait until the visitor asks."""
    with st.container():
        if not is_quick(view) and st.session_state.get("sizes wanted") != identity:
            label = "How far off, at least?" if view.reject else "What could have been shown?"
            if has_sizes(view):
                st.button(label, on_click=assign, args=({"sizes wanted": identity},))
            return view
        sizes = computed(
            f"{page}:sizes", identity, "Sizing", lambda p: sized(view, p).sizes, not is_quick(view)
        )
        view = replace(view, sizes=sizes)
        text = "\n\n".join(map(in_markdown, size_lines(view)))
        if heights := detectable_chart(view):
            left, right = st.columns(2, vertical_alignment="center")
            left.markdown(text)
            with right:
                chart(detectable_figure(heights), "The shifts that these data would have shown")
        elif text:
            st.markdown(text)
    return view
