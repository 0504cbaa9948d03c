"""Many series: which of them leave the reference, and where?"""

from dataclasses import replace

import streamlit as st

from mstest_core import Fitted
from mstest_core.combinations import METHODS, SIZES
from mstest_core.examples import SERIES as EXAMPLES
from mstest_core.options import SCREEN
from mstest_core.present.figures.screen import MOST_TRACKS, series_figure
from mstest_core.present.words.escaping import in_markdown
from mstest_core.questions.screening.request import ScreenRequest
from mstest_core.tables.choice import likely_grouping, likely_series
from mstest_core.tables.table import Table
from pages.parts import controls, offers, shell
from pages.parts.answer import show_doubts, show_remarks
from pages.parts.columns import choose_columns
from pages.parts.data_page import show_page
from pages.parts.fitting import choose_fitting
from pages.parts.narrowing import in_range
from pages.parts.reading import show_reading
from pages.parts.reference import choose_question, choose_reference
from pages.parts.screening import show_screen
from pages.parts.source import Source
from pages.parts.state import remember

OPTIONS = {name: own for name, own in SCREEN.items() if name not in ("n_resamples", "relative")}
QUESTIONS = {
    "usual": "Which misbehave?",
    "others": "Which differ from the others?",
    "constant": "Which are not constant?",
    "zero": "Which are not zero?",
    "known": "Which leave a curve that I know?",
}


def choose_series(source: Source, table: Table) -> ScreenRequest:
    """With its columns alone."""
    choices = {"": "the columns (a wide table)"} | {
        name: f"named in: {name}" for name in table.names
    }
    by = source.settings.select("by", "The series are", choices, likely_grouping(table) or "")
    x, y = choose_columns(source, table, taken=by, with_y=bool(by))
    ys = [y] if by else likely_series(table, x)
    return ScreenRequest(in_range(source, table, x), x, ys, by or None)


def show_unjudged(source: Source, plain: ScreenRequest, waiting_for: str = "") -> None:
    st.caption(in_markdown(waiting_for))
    show_doubts(plain.notes, source)
    shell.chart(series_figure(plain.series, str(plain.x_values.name)), "The series")
    drawn = f", of which {MOST_TRACKS} are drawn" * (len(plain.series) > MOST_TRACKS)
    st.caption(f"{len(plain.series):,} series{drawn}. Nothing has been tested yet.")
    show_remarks(plain.notes[:5])


def with_question(source: Source, plain: ScreenRequest, question: str) -> ScreenRequest:
    settings, table = source.settings, plain.table
    used = (plain.x, plain.by, *plain.y * bool(plain.by))
    spare = [name for name in table.named("number") if name not in used]
    asked = choose_reference(settings, question, spare, "curve", plain.x in table.named("date"))
    is_given = question in ("zero", "others") or "null_column" in asked
    counts = None if is_given else plain.method_for_counts
    usual = counts or ("combined" if question == "usual" else None)
    method, relative = controls.chosen_method(settings, usual), question == "others"
    if question == "usual":
        asked["null"], relative = (
            (Fitted("constant"), False) if METHODS[method].counts else plain.usual
        )
    with st.sidebar:
        sizes = unused.name if counts and (unused := plain.unused_sizes) else None
        options = controls.choose_sizes(settings, method, spare, sizes)
        options |= controls.choose_options(settings, OPTIONS, "curve", method, usual)
        if isinstance(null := asked.get("null"), Fitted):
            asked |= choose_fitting(settings, null, spare, "curve", METHODS[method].counts)
    offers.show_method(method, options, counts)
    taken = [*map(asked.get, ("null_column", "weights_column")), *map(options.get, SIZES)]
    ys = [name for name in plain.y if name not in taken]
    return replace(plain, y=ys, **asked, options=options | {"relative": relative})


def many_series(source: Source, table: Table) -> None:
    with st.sidebar:
        chosen = choose_series(source, table)
    plain = remember("many:series", (source.key, chosen.table.options, chosen), lambda: chosen)
    question = choose_question(source.settings, QUESTIONS, "zero" if plain.straddles_zero else None)
    try:
        if not question:
            raise shell.Unanswered("")
        show_screen(source, with_question(source, plain, question))
    except shell.Unanswered as missing:
        show_unjudged(source, plain, str(missing))
    with st.expander("How the file was read"):
        show_reading(plain.table, plain.table.account)


show_page("many", EXAMPLES, many_series)
