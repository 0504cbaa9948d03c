"""What the pages for a visitor's data share: the opening, and the way to an answer."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import streamlit as st

from mstest_core.examples import Example
from mstest_core.questions.request import Request
from mstest_core.tables.table import Table
from pages.parts import answer, shell, tabs
from pages.parts.findings import show_findings
from pages.parts.reading import asking, read_source, show_reading
from pages.parts.running import computed
from pages.parts.source import Source, choose_source, introduce


def show_page(
    name: str, examples: Mapping[str, Example], body: Callable[[Source, Table], None]
) -> None:
    with shell.page():
        with st.sidebar:
            source = choose_source(name, examples)
        introduce(source)
        with asking(source):
            with st.sidebar:
                table = read_source(source)
            body(source, table)


def show_answer(source: Source, request: Request, own_tabs: tabs.Tabs, caveat: str = "") -> None:
    """A new alpha needs no new scan."""
    scanned = replace(request, options={k: v for k, v in request.options.items() if k != "alpha"})
    inputs = (source.key, request.table.options, scanned)
    is_large = len(request.table) > 3000
    view = computed(f"{source.page}:view", inputs, "Scanning", scanned.run, is_large)
    view = view.at(request.options["alpha"])

    answer.show_verdict(view, source.settings_key)
    residuals = show_findings(view, (inputs, view.alpha))
    answer.show_downloads(request, view, residuals)
    if caveat:
        st.caption(caveat)
    contents: dict[str, Callable[[], None]] = {
        **{label: partial(show, view, inputs) for label, show in own_tabs.items()},
        "How the file was read": lambda: show_reading(request.table, request.account),
        "Cite and reproduce": lambda: answer.show_reproduction(source, request, view, residuals),
    }
    tabs.show_tabs(f"{source.page}:tab", contents)
