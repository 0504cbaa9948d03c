"""How the file is read: the user's overrides, and the questions that a file can raise."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from mstest_core.present.words.escaping import in_markdown
from mstest_core.tables.formats.workbook import SheetError
from mstest_core.tables.options import Ambiguous, ReadOptions
from mstest_core.tables.reader import read
from mstest_core.tables.table import Table
from pages.parts.source import Source
from pages.parts.state import assign, kept, remember
from pages.parts.widgets import widget


def read_source(source: Source) -> Table:
    """Draws the overrides first, so that they are there when the reading fails."""
    sheet_place, sheet_key = st.container(), f"{source.key}:sheet"
    with st.expander("Change how the file is read"):
        declared = ReadOptions.declared().items()
        chosen = {name: widget(source.key, name, own) for name, own in declared if own.folded}
    options = ReadOptions(sheet=st.session_state.get(sheet_key), **chosen)

    def offer(sheets: list[str], shown: str | None) -> None:
        if len(sheets) > 1:
            sheet_place.selectbox("Sheet", sheets, index=None, placeholder=shown, **kept(sheet_key))

    try:
        with st.spinner("Reading the file"):
            table = remember(
                f"{source.page}:table", (source.key, options), lambda: read(source.data, options)
            )
    except SheetError as error:
        offer(error.sheets, None)
        raise
    offer(table.sheets, table.sheet)
    return table


@contextmanager
def asking(source: Source) -> Iterator[None]:
    """Where the file can be read in two ways, ask which."""
    try:
        yield
    except Ambiguous as question:
        st.warning(f"{in_markdown(question.cause)} Which is right?", icon=":material/help:")
        with st.container(horizontal=True):
            for value, meaning in question.choices.items():
                answer = {f"{source.key}:{question.option}": value}
                st.button(in_markdown(meaning.capitalize()), on_click=assign, args=(answer,))


def show_reading(table: Table, account: list[str]) -> None:
    st.text(" ".join(account))
    st.dataframe(table.preview(), alt="The first rows of the file")
