"""What the pages for a visitor's data share: the opening, and the way to an answer."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import streamlit as st

from mstest_core import InputError
from mstest_core.examples import Example
from mstest_core.questions.request import Request
from mstest_core.tables.options import Ambiguous
from mstest_core.tables.table import Table
from pages.parts import answer, shell, tabs
from pages.parts.findings import show_findings
from pages.parts.localizing import followed_up
from pages.parts.narrowing import choose_rows
from pages.parts.reading import asking, read_source, show_reading
from pages.parts.running import computed
from pages.parts.sizes import show_sizes
from pages.parts.source import Source, choose_source, introduce


def show_page(
    name: str,
    examples: Mapping[str, Example],
    body: Callable[[Source, Table], None],
    grid: bool = False,
) -> None:
    """Under an error the file is shown, since a wrong guess of its layout may be the cause."""
    with shell.page():
        with st.sidebar:
            source = choose_source(name, examples)
        introduce(source)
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


def without_alpha(request: Request) -> Request:
    """A new alpha needs no new scan."""
    return replace(request, options={k: v for k, v in request.options.items() if k != "alpha"})


def show_answer(source: Source, request: Request, own_tabs: tabs.Tabs, caveat: str = "") -> None:
    scanned = without_alpha(request)
    inputs: object = (source.key, request.table.options, scanned)
    is_large = len(request.table) > 3000
    view = computed(f"{source.page}:view", inputs, "Scanning", scanned.run, is_large)
    view = view.at(request.options["alpha"])
    view = followed_up(source, request, view, (inputs, view.alpha))
    inputs = (inputs, view.set_aside)

    answer.show_verdict(view, source)
    residuals = show_findings(view, (inputs, view.alpha))
    answer.show_fit(view)
    view = show_sizes(view, source.page, (inputs, view.alpha))
    answer.show_downloads(request, view, residuals)
    if caveat:
        st.caption(caveat)
    contents: dict[str, Callable[[], None]] = {
        **{label: partial(show, view, inputs) for label, show in own_tabs.items()},
        "How the file was read": lambda: show_reading(
            request.table, request.account, request.columns, by_row=not request.y[1:]
        ),
        "Cite and reproduce": lambda: answer.show_reproduction(source, request, view, residuals),
    }
    tabs.show_tabs(f"{source.page}:tab", contents)
