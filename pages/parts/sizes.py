"""How far off the truth is at least; or, after a null result, what the data would have shown."""

from dataclasses import replace

import streamlit as st

from mstest_core.present.figures.detectable_chart import detectable_chart
from mstest_core.present.figures.small import detectable_figure
from mstest_core.present.words.escaping import in_markdown
from mstest_core.present.words.sizes import size_lines
from mstest_core.results.sizes import has_sizes, is_quick, sized
from mstest_core.results.view import View
from pages.parts.running import computed
from pages.parts.shell import chart
from pages.parts.state import assign


def show_sizes(view: View, page: str, identity: object) -> View:
    """Returns the view with its sizes. For large data they wait until the visitor asks."""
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
