"""The choice of some of a table's rows."""

import streamlit as st

from mstest_core.tables.options import ReadOptions
from mstest_core.tables.shapes.parts import where, within
from mstest_core.tables.table import Table
from pages.parts.controls import widget
from pages.parts.settings import as_text
from pages.parts.source import Source
from pages.parts.state import remember

_MOST_VALUES = 1000


def choose_rows(source: Source, table: Table) -> Table:
    """Return the rows that are chosen.

    The range is asked for here too, but has to wait for the choice of x.
    """
    declared, settings, values = ReadOptions.declared(), source.settings, []
    with st.expander("Use only some rows"):
        label = declared["where"].label
        name = settings.select("where", label, table.names, None, placeholder="Any column")
        if name is not None:
            choices = list(table.labels(name).dropna().unique()[:_MOST_VALUES])
            more = {"accept_new_options": True} if len(choices) == _MOST_VALUES else {}
            values = settings.several("is", "is", choices, [], **more)
        widget(settings, "x_range", declared["x_range"])
    conditions = [f"{name}={value}" for value in values]
    inputs = (source.key, table.options, conditions)
    return remember(f"{source.page}:rows", inputs, lambda: where(table, conditions))


def in_range(source: Source, table: Table, x: str | None) -> Table:
    text = source.settings.get("x_range", "", as_text).strip()
    inputs = (source.key, table.options, x, text)
    return remember(f"{source.page}:range", inputs, lambda: within(table, x, text))
