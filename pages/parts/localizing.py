"""When a fitted model fails, the page goes on to where it holds."""

from functools import partial

import streamlit as st

from mstest_core.questions.request import Request
from mstest_core.results.holding import NOWHERE
from mstest_core.results.localizing import diagnosed, fails
from mstest_core.results.view import View
from pages.parts.reference import WHICH
from pages.parts.running import computed
from pages.parts.source import Source
from pages.parts.state import assign, kept


def followed_up(source: Source, request: Request, view: View, identity: object) -> View:
    """The view to show: the localized one, unless there is none or the visitor wants the first."""
    if not fails(view):
        return view
    work, is_large = partial(request.localized, view), len(view.sample) > 3000
    narrower = computed("localized", identity, "Finding where the model holds", work, is_large)
    is_whole = st.session_state.get(f"{source.key}:whole fit")
    return diagnosed(view, narrower) if is_whole or not narrower else narrower


def show_next_steps(source: Source, view: View) -> None:
    if not view.diagnosis:
        return
    holds = not view.diagnosis.startswith(NOWHERE)
    with st.container(horizontal=True, vertical_alignment="center"):
        asked = {f"{source.settings_key}:reference": WHICH}
        st.button(WHICH, type="secondary" if holds else "primary", on_click=assign, args=(asked,))
        if holds:
            st.toggle("Show the fit to all points", **kept(f"{source.key}:whole fit"))
