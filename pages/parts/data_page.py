"""What the pages for a visitor's data share: the opening, and the way to an answer."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import PurePath
from typing import TypeVar

import streamlit as st

from mstest_core import InputError
from mstest_core.examples import Example
from mstest_core.questions.base import Question
from mstest_core.questions.first_look import FirstLook, first_look
from mstest_core.questions.one_test import OneTest
from mstest_core.report.files import csv_bytes
from mstest_core.report.words.escaping import in_markdown
from mstest_core.results.sizes import is_quick
from mstest_core.results.view import View
from mstest_core.tables.options import Ambiguous
from mstest_core.tables.table import Table
from pages.parts import answer, shell, tabs
from pages.parts.figure_switches import show_data, show_for_paper
from pages.parts.findings import show_findings
from pages.parts.follow_ups import followed_up, show_next_steps, show_sizes
from pages.parts.progress import computed
from pages.parts.reading_options import asking, read_source, show_reading
from pages.parts.row_filter import choose_rows
from pages.parts.settings import write_link
from pages.parts.source import Source, ask_for_the_file, choose_source, introduce
from pages.parts.state import remember

Kind = TypeVar("Kind", bound=OneTest)


def show_page(
    name: str,
    examples: Mapping[str, Example],
    body: Callable[[Source, Table], None],
    grid: bool = False,
) -> None:
    with shell.page():
        with st.sidebar:
            source = choose_source(name, examples)
        if source is None:
            ask_for_the_file()
            return
        with shell.messages():
            show_source(source, body, grid)
        data, chosen = source.data, source.settings.in_force
        is_first = data.example is next(iter(examples.values()))
        named = {"example": data.example.name} if data.example else {"file": data.file}
        if whole := data.taken_from:  # a link can only lead back to the table that it came from
            write_link({} if whole.example else {"file": whole.file})
        else:
            write_link({} if is_first and not chosen else named | chosen)


def show_source(source: Source, body: Callable[[Source, Table], None], grid: bool = False) -> None:
    """Read the data, and show the page's body for them.

    Under an error the file is shown, since a wrong guess of its layout may be the cause.
    """
    introduce(source.data)
    with asking(source):
        with st.sidebar:
            table = read_source(source, grid)
        try:
            with st.sidebar:
                rows = choose_rows(source, table)
            body(source, rows)
        except Ambiguous:
            raise
        except InputError as error:
            shell.refuse(error)
            show_reading(table, table.account)


def looked_at(source: Source, question: OneTest) -> FirstLook:
    inputs = (source.key, question.analysis)
    return remember(f"{source.page}:first look", inputs, lambda: first_look(question))


def show_file(question: OneTest) -> None:
    """Show how the file was read, with the columns of this question marked."""
    analysis = question.analysis
    show_reading(question.table, question.account, analysis.columns, by_row=not analysis.y[1:])


def show_unjudged(
    source: Source, question: OneTest, seen: FirstLook, waiting_for: str = ""
) -> None:
    if waiting_for:
        st.caption(in_markdown(waiting_for))
    answer.show_doubts(seen.notes, source)
    show_data(source, seen.design)
    st.caption(f"n = {len(seen.design):,}. Nothing has been tested yet.")
    answer.show_remarks(seen.notes)
    with st.expander("How the file was read"):
        show_file(question)


def without_alpha(question: Kind) -> Kind:
    """Return the question at the default level. A new alpha needs no new scan."""
    options = question.analysis.options
    return question.with_changes(options={n: v for n, v in options.items() if n != "alpha"})


def tested(source: Source, question: OneTest) -> tuple[View, object]:
    """Return the view, and the inputs that it came from."""
    scanned, is_large = without_alpha(question), len(question.table) > 3000
    inputs = (source.key, scanned.analysis)
    view = computed(f"{source.page}:view", inputs, "Scanning", scanned.run, is_large)
    return view.at(question.analysis.options["alpha"]), inputs


def _with_other_verdict(source: Source, question: OneTest, view: View, inputs: object) -> View:
    if view.finds_something and not is_quick(view):
        return view
    work, is_large = partial(without_alpha(question).without_remedy, view), len(view.design) > 3000
    plain = computed(f"{source.page}:plain", inputs, "Scanning without the remedy", work, is_large)
    both = partial(question.with_other_verdict, view, plain)
    return remember(f"{source.page}:both", (inputs, view.alpha), both) if plain else view


def show_report(source: Source, question: Question) -> None:
    """Show the report of a question that has no layout of its own."""
    inputs = (source.key, question.analysis)
    report = computed(f"{source.page}:report", inputs, "Testing", question.report)
    answer.show_verdict(report, source)
    if report.findings:
        st.dataframe(report.findings.as_text(), hide_index=True, alt="The findings")
    for statement in report.statements:
        st.markdown(in_markdown(statement))
    answer.show_fit_and_remarks(report)
    with st.container(horizontal=True):
        answer.show_downloads(report, f"{PurePath(source.file).stem}-mstest")


def show_answer(
    source: Source, question: OneTest, details: tabs.Tabs, caveat: str = "", log_x: bool = False
) -> None:
    """Run the test and show its report. `log_x` is the question's default for the test."""
    view, inputs = tested(source, question)
    view = _with_other_verdict(source, question, view, inputs)
    view = followed_up(source, question, view, (inputs, view.alpha))
    inputs = (inputs, view.localized and view.alpha)

    report = question.report_of(view)
    answer.show_verdict(report, source, partial(show_next_steps, source, view))
    look = show_findings(source, report, (inputs, view.alpha), log_x)
    answer.show_fit_and_remarks(report)
    view = show_sizes(view, source.page, (inputs, view.alpha))
    report, stem = question.report_of(view), PurePath(source.file).stem
    with st.container(horizontal=True):
        answer.show_downloads(report, f"{stem}-mstest", look)
        points = view.design.points_table
        shell.download("Points", lambda: csv_bytes(points()), f"{stem}-points.csv", "text/csv")
    st.caption(report.key_figures)
    show_for_paper(source, view, look)
    if caveat:
        st.caption(caveat)
    contents: dict[str, Callable[[], None]] = {
        **{label: partial(show, view, inputs) for label, show in details.items()},
        "How the file was read": partial(show_file, question),
        "Cite and reproduce": partial(answer.show_reproduction, source, question, report, look),
    }
    tabs.show_tabs(f"{source.page}:tab", contents)
