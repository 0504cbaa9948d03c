"""When a fitted model fails, the page goes on to where it holds."""

from functools import partial

import streamlit as st

from mstest_core.questions.request import Request
from mstest_core.results.localizing import diagnosed, fails
from mstest_core.results.view import View
from pages.parts.running import computed
from pages.parts.settings import as_flag
from pages.parts.source import Source


def followed_up(source: Source, request: Request, view: View, identity: object) -> View:
    """The view to show: the localized one, unless there is none or the visitor wants the first."""
    if not fails(view):
        return view
    work, is_large = partial(request.localized, view), len(view.design) > 3000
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
