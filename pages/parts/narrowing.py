"""The choice of some of a table's rows."""

import streamlit as st

from mstest_core.tables.options import ReadOptions
from mstest_core.tables.shapes.parts import where, within
from mstest_core.tables.table import Table
from pages.parts.source import Source
from pages.parts.state import kept, remember
from pages.parts.widgets import widget

_MOST_VALUES = 1000


def choose_rows(source: Source, table: Table) -> Table:
    """The range is asked for here too, but has to wait for the choice of x."""
    declared, key, values = ReadOptions.declared(), f"{source.key}:{hash(tuple(table.names))}", []
    with st.expander("Use only some rows"):
        name = st.selectbox(
            declared["where"].label,
            table.names,
            None,
            placeholder="Any column",
            **kept(f"{key}:where"),
        )
        if name is not None:
            choices = list(table.labels(name).dropna().unique()[:_MOST_VALUES])
            values = st.multiselect(
                "is", choices, accept_new_options=True, **kept(f"{key}:{name}:is")
            )
        widget(source.key, "x_range", declared["x_range"])
    conditions = [f"{name}={value}" for value in values]
    inputs = (source.key, table.options, conditions)
    return remember(f"{source.page}:rows", inputs, lambda: where(table, conditions))


def in_range(source: Source, table: Table, x: str | None) -> Table:
    text = st.session_state.get(f"{source.key}:x_range", "").strip()
    inputs = (source.key, table.options, x, text)
    return remember(f"{source.page}:range", inputs, lambda: within(table, x, text))
