"""How it works: from one interval to the segments, step by step, on an example or on your data."""

import streamlit as st

from mstest_core.report.words.escaping import in_markdown
from mstest_core.tables.table import Table
from mstest_core.teaching import lessons
from pages.parts import shell
from pages.parts.data_page import show_source, tested
from pages.parts.question_picker import ask
from pages.parts.role_bar import RoleBar
from pages.parts.source import Source, ask_for_the_file, choose_source
from pages.parts.state import shared
from pages.parts.steps import show_steps

EXAMPLE, OWN = "The example", "My own data"


def on_own_data(source: Source, table: Table, bar: RoleBar) -> None:
    if not (asked := ask(source, table, bar)):
        return
    if asked.prompt.question not in ("curve", "compare"):
        st.info("The steps are those of one test. Ask about one curve.")
        return
    lesson = lessons.lesson_on(tested(source, asked.question)[0])
    st.caption(in_markdown(lesson.text))
    show_steps(lesson)


with shell.page():
    shell.headline(
        "How it works",
        "Four steps lead from one interval to the segments. A fifth needs no reference.",
    )
    more = shared("data")
    more |= {"default": EXAMPLE, "required": True, "label_visibility": "collapsed"}
    if st.segmented_control("Data", [EXAMPLE, OWN], **more) == EXAMPLE:
        st.caption(lessons.CLASSROOM.text)
        show_steps(lessons.CLASSROOM)
    else:
        with st.sidebar:
            uploaded = choose_source("explore", {}, own_only=True)
        if uploaded:
            show_source(uploaded, on_own_data)
        else:
            ask_for_the_file()
