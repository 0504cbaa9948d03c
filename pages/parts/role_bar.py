"""Under the file's name: what the columns are taken for, Change, and the settings in force."""

from collections.abc import Callable

import streamlit as st

from mstest_core.questions.base import Question
from mstest_core.report.words.escaping import in_markdown
from mstest_core.tables.table import Table
from pages.parts.chips import show_chips
from pages.parts.role_editor import edit_roles
from pages.parts.row_filter import edit_rows
from pages.parts.source import Source
from pages.parts.state import assign, remember


class RoleBar:
    """It takes its place at once, and is drawn when the page knows its question or has failed."""

    def __init__(self, source: Source, table: Table) -> None:
        self.source, self.table = source, table  # with all of the file's rows
        self.question: Question | None = None  # as far as it has been worked out
        self.edit: Callable[[Source, Table, Question | None], None] = edit_roles
        self._place, self._is_shown = st.container(gap="xsmall"), False

    def show(self, question: Question | None = None, is_asking: bool = False) -> None:
        """Draw it. Without a question Change is open, unless the page is asking one of its own."""
        if self._is_shown:
            return
        self._is_shown, source, question = True, self.source, question or self.question
        key = f"{source.settings.prefix}:changing"
        is_open = st.session_state.get(key, question is None and not is_asking)
        with self._place:
            with st.container(horizontal=True, vertical_alignment="center", key="roles"):
                if question:
                    inputs = (source.key, question.analysis)
                    line = remember(
                        f"{source.page}:roles line", inputs, lambda: question.roles_line
                    )
                    st.markdown(in_markdown(line), width="content")
                label = "Done" if is_open else "Change"
                st.button(label, on_click=assign, args=({key: not is_open},))
            if is_open:
                with st.container(border=True):
                    self.edit(source, self.table, question)
                    edit_rows(source, self.table, question)
            show_chips(source.settings)
