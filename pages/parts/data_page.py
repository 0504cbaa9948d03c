"""What the pages for a visitor's data share: the opening, and the way to an answer."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import streamlit as st

from mstest_core import InputError
from mstest_core.examples import Example
from mstest_core.present.words.escaping import in_markdown
from mstest_core.questions.first_look import FirstLook, first_look
from mstest_core.questions.other_verdict import with_other_verdict, without_remedy
from mstest_core.questions.request import Request
from mstest_core.results.sizes import is_quick
from mstest_core.results.view import View
from mstest_core.tables.options import Ambiguous
from mstest_core.tables.table import Table
from pages.parts import answer, shell, tabs
from pages.parts.findings import show_findings
from pages.parts.link import write_link
from pages.parts.localizing import followed_up
from pages.parts.looking import show_data, show_for_paper
from pages.parts.narrowing import choose_rows
from pages.parts.reading import asking, read_source, show_reading
from pages.parts.running import computed
from pages.parts.sizes import show_sizes
from pages.parts.source import Source, ask_for_the_file, choose_source, introduce
from pages.parts.state import remember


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
    """Under an error the file is shown, since a wrong guess of its layout may be the cause."""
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


def looked_at(source: Source, request: Request) -> FirstLook:
    inputs = (source.key, request.table.options, request)
    return remember(f"{source.page}:first look", inputs, lambda: first_look(request))


def show_unjudged(source: Source, request: Request, seen: FirstLook, waiting_for: str = "") -> None:
    if waiting_for:
        st.caption(in_markdown(waiting_for))
    answer.show_doubts(seen.notes, source)
    show_data(source, seen.design)
    st.caption(f"n = {len(seen.design):,}. Nothing has been tested yet.")
    answer.show_remarks(seen.notes)
    with st.expander("How the file was read"):
        show_reading(request.table, request.account, request.columns, by_row=not request.y[1:])


def without_alpha(request: Request) -> Request:
    """A new alpha needs no new scan."""
    return replace(request, options={k: v for k, v in request.options.items() if k != "alpha"})


def tested(source: Source, request: Request) -> tuple[View, object]:
    """And what it came from."""
    scanned, is_large = without_alpha(request), len(request.table) > 3000
    inputs = (source.key, request.table.options, scanned)
    view = computed(f"{source.page}:view", inputs, "Scanning", scanned.run, is_large)
    return view.at(request.options["alpha"]), inputs


def _with_other_verdict(source: Source, request: Request, view: View, inputs: object) -> View:
    if view.finds_something and not is_quick(view):
        return view
    work, is_large = partial(without_remedy, without_alpha(request), view), len(view.design) > 3000
    plain = computed(f"{source.page}:plain", inputs, "Scanning without the remedy", work, is_large)
    both = partial(with_other_verdict, request, view, plain)
    return remember(f"{source.page}:both", (inputs, view.alpha), both) if plain else view


def show_answer(
    source: Source, request: Request, own_tabs: tabs.Tabs, caveat: str = "", log_x: bool = False
) -> None:
    view, inputs = tested(source, request)
    view = _with_other_verdict(source, request, view, inputs)
    view = followed_up(source, request, view, (inputs, view.alpha))
    inputs = (inputs, view.localized and view.alpha)

    answer.show_verdict(view, source)
    look = show_findings(source, view, (inputs, view.alpha), log_x)
    answer.show_fit(view)
    answer.show_remarks(answer.remarks_of(view))
    view = show_sizes(view, source.page, (inputs, view.alpha))
    answer.show_downloads(request, view, look)
    show_for_paper(source, view, look)
    if caveat:
        st.caption(caveat)
    contents: dict[str, Callable[[], None]] = {
        **{label: partial(show, view, inputs) for label, show in own_tabs.items()},
        "How the file was read": lambda: show_reading(
            request.table, request.account, request.columns, by_row=not request.y[1:]
        ),
        "Cite and reproduce": lambda: answer.show_reproduction(source, request, view, look),
    }
    tabs.show_tabs(f"{source.page}:tab", contents)
