"""The main figure, and the findings. Choosing a segment or a finding lights up its points."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from mstest_core.labels import x_text
from mstest_core.looks import Look
from mstest_core.report.base import Listing
from mstest_core.report.figures.main_figure import main_figure
from mstest_core.report.figures.scales import is_log_x
from mstest_core.report.of_a_view import ViewReport
from mstest_core.report.records import time_columns
from mstest_core.report.words.listing import cores_in_order
from pages.parts.figure_switches import choose_look
from pages.parts.shell import rows_of
from pages.parts.source import Source
from pages.parts.zoomable_chart import zoomable_chart

_ON_THEIR_NUMBER = (
    "Each is a shortest range that is significant. Their number means nothing: a stricter α needs "
    "longer ones, and there can be more of those."
)
_COLUMNS = {
    "statistic": ("%.2f", "Standard deviations from what the reference predicts."),
    "p_adjusted": ("%.3g", "Already corrected for looking at every interval."),
    "median_residual": ("%.4g", "The typical distance from the reference, in the unit of y."),
    "offset": ("%.4g", "The best estimate of the distance from the reference, in the unit of y."),
    "observed": ("localized", "The events there."),
    "expected": ("%.4g", "How many the reference leads one to expect."),
}


def show_findings(source: Source, report: ViewReport, identity: object, log_x: bool) -> Look:
    """Show the figure and the tables, and return the figure's look.

    A choice of a segment lasts as long as `identity` stays the same.
    """
    view, state, key = report.view, st.session_state, f"chosen:{hash(repr(identity))}"
    figure_key, table_key = f"{key}:figure", f"{key}:table"
    # Streamlit never drops a callback, nor what it refers to.
    rows_by_finding = [
        [row for finding in core.findings for row in view.findings.rows[finding]]
        for core in cores_in_order(view)
    ]

    def from_figure() -> None:
        rows = rows_of(state[figure_key])[:1]
        state[table_key] = {"selection": {"rows": []}}
        state["chosen"] = (key, rows) if rows else None

    def from_table() -> None:
        rows = state[table_key]["selection"]["rows"]
        rows = rows_by_finding[rows[0]] if rows else []
        state["chosen"] = (key, rows) if rows else None

    owner, lit = state.get("chosen") or (None, None)
    figure_place = st.container()
    with st.container(horizontal=True, vertical_alignment="center"):
        look = choose_look(source.settings, view.design, view, log_x)
        if len(view.findings) and not view.is_void:
            what = "a segment" if view.scores.shape == "curve" else "a marked corner"
            st.caption(f"Click {what} to light it up.", help=_ON_THEIR_NUMBER)
    with figure_place:
        scales = is_log_x(view.design, look, view.options.log_x), look.y_scale, look.residuals
        zoomable_chart(
            partial(main_figure, view, look, lit if owner == key else None),
            report.headline,
            (source.key, view.design.x_name, view.design.y_name, view.options.method, scales),
            key=figure_key,
            on_select=from_figure,
            selection_mode="points",
        )
    with st.container():
        if report.findings:
            st.dataframe(
                report.findings.as_text(),
                hide_index=True,
                height="content" if len(report.findings.values) <= 6 else 250,
                alt="The findings",
                key=table_key,
                on_select=from_table,
                selection_mode="single-row",
            )
    return look


def show_appendix(report: ViewReport) -> None:
    """Show the minimal intervals or rectangles, which are the segments of the figure."""
    assert report.appendix
    st.caption(
        f"{report.appendix.caption.capitalize()}: significant ones with no smaller one inside. A "
        "stricter α needs longer ones, so it can draw more of them."
    )
    _show_table(report.appendix, report.appendix.caption)


def _show_table(listing: Listing, title: str) -> None:
    """Show a sortable grid. Numbers stay numbers, and dates become text that sorts as they do."""
    table, names = listing.values, listing.headings
    config: dict[str, Any] = dict(names)
    for name in table.select_dtypes("float"):  # the grid would round x to four decimals
        config[name] = st.column_config.NumberColumn(names[name], format=_digits(table[name]))
    for name, (form, meaning) in _COLUMNS.items():
        config[name] = st.column_config.NumberColumn(names[name], format=form, help=meaning)
    st.dataframe(
        table.assign(**{name: table[name].map(x_text) for name in time_columns(table)}),
        hide_index=True,
        column_config=config,
        height=min(250, 35 * len(table) + 38),
        placeholder="",
        alt=title,
    )


def _digits(column: pd.Series) -> str:
    """Return a format with as many digits as tell the values apart, and at least six."""
    fewest = (
        n for n in range(6, 12) if column.map(f"{{:.{n}g}}".format).nunique() == column.nunique()
    )
    return f"%.{min(max(next(fewest, 12), len(f'{column.abs().max():.0f}') + 2), 15)}g"
