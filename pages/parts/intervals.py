"""The main figure and the table of findings. Choosing in either lights up the points."""

import streamlit as st

from mstest_core import Result, plot
from mstest_core.inference.result import Outcome
from mstest_core.present.verdict import verdict
from pages.parts.answer import show_table
from pages.parts.shell import chart
from pages.parts.state import kept


def show_findings(result: Outcome, identity: object) -> bool:
    """Returns whether residuals are shown. A choice lasts as long as `identity` stays the same."""
    state, key = st.session_state, f"chosen:{hash(repr(identity))}"
    figure_key, table_key = f"{key}:figure", f"{key}:table"

    def choose(rows: list[int]) -> None:
        state["chosen"] = (key, rows[0]) if rows else None

    def from_figure() -> None:
        points = state[figure_key]["selection"]["points"]
        rows = [int(point["customdata"]) for point in points if "customdata" in point]
        state[table_key] = {"selection": {"rows": rows[:1]}}
        choose(rows)

    owner, row = state.get("chosen") or (None, None)
    figure_place = st.container()
    with st.container(horizontal=True, vertical_alignment="center"):
        is_curve = isinstance(result, Result)
        residuals = is_curve and st.toggle("Show residuals", **kept("residuals"))
        if result.pvalue <= result.alpha:
            what = "a segment" if is_curve else "a bold corner"
            st.caption(f"Click {what}, or tick a row, to light it up.")
    with figure_place:
        chart(
            plot(result, residuals=residuals, highlight=row if owner == key else None),
            verdict(result).headline,
            key=figure_key,
            on_select=from_figure,
            selection_mode="points",
        )
    with st.container():
        show_table(
            result, key=table_key, on_select=lambda: choose(state[table_key]["selection"]["rows"])
        )
    return residuals
