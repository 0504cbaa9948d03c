"""The main figure and the table of findings. Choosing in either lights up the points."""

import streamlit as st

from mstest_core.present.figures.plot import main_figure
from mstest_core.present.words.verdict import verdict
from mstest_core.results.view import View
from pages.parts.answer import show_table
from pages.parts.shell import chart, rows_of
from pages.parts.state import kept


def show_findings(view: View, identity: object) -> bool:
    """Returns whether residuals are shown. A choice lasts as long as `identity` stays the same."""
    state, key = st.session_state, f"chosen:{hash(repr(identity))}"
    figure_key, table_key = f"{key}:figure", f"{key}:table"

    def choose(rows: list[int]) -> None:
        state["chosen"] = (key, rows[0]) if rows else None

    def from_figure() -> None:
        rows = rows_of(state[figure_key])
        state[table_key] = {"selection": {"rows": rows[:1]}}
        choose(rows)

    owner, row = state.get("chosen") or (None, None)
    figure_place = st.container()
    with st.container(horizontal=True, vertical_alignment="center"):
        is_curve = view.scores.shape == "curve"
        residuals = is_curve and st.toggle("Show residuals", **kept("residuals"))
        if view.pvalue <= view.alpha:
            what = "a segment" if is_curve else "a bold corner"
            st.caption(f"Click {what}, or tick a row, to light it up.")
    with figure_place:
        chart(
            main_figure(view, residuals, row if owner == key else None),
            verdict(view).headline,
            key=figure_key,
            on_select=from_figure,
            selection_mode="points",
        )
    with st.container():
        show_table(
            view, key=table_key, on_select=lambda: choose(state[table_key]["selection"]["rows"])
        )
    return residuals
