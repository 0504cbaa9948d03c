"""Many series: which of them leave the reference, and where?"""

import streamlit as st

from mstest_core import Fitted
from mstest_core.combinations import SIZES
from mstest_core.examples import SERIES as EXAMPLES
from mstest_core.options import SCREEN
from mstest_core.questions import prompts, question_for
from mstest_core.questions.screening.figures import MOST_TRACKS, series_figure
from mstest_core.questions.screening.question import ScreenQuestion
from mstest_core.report.words.escaping import in_markdown
from mstest_core.tables.choice import likely_grouping, likely_series
from mstest_core.tables.table import Table
from pages.parts import controls, offers, shell
from pages.parts.answer import show_doubts, show_remarks
from pages.parts.column_picker import choose_columns
from pages.parts.data_page import show_page
from pages.parts.model_picker import choose_fitting
from pages.parts.reading_options import show_reading
from pages.parts.reference_picker import choose_question, choose_reference
from pages.parts.row_filter import in_range
from pages.parts.screen_answer import show_screen
from pages.parts.source import Source
from pages.parts.state import remember

OPTIONS = {
    name: option for name, option in SCREEN.items() if name not in ("n_resamples", "relative")
}


def choose_series(source: Source, table: Table) -> ScreenQuestion:
    """Return the question with its columns and nothing else."""
    choices = {"": "the columns (a wide table)"} | {
        name: f"named in: {name}" for name in table.names
    }
    by = source.settings.select("by", "The series are", choices, likely_grouping(table) or "")
    x, y = choose_columns(source, table, taken=by, with_y=bool(by))
    ys = [y] if by else likely_series(table, x)
    return question_for(
        "screen", source.file, in_range(source, table, x), x=(x,), y=tuple(ys), by=by or None
    )


def show_unjudged(source: Source, plain: ScreenQuestion, waiting_for: str = "") -> None:
    st.caption(in_markdown(waiting_for))
    show_doubts(plain.notes, source)
    shell.chart(series_figure(plain.series, str(plain.x_values.name)), "The series")
    drawn = f", of which {MOST_TRACKS} are drawn" if len(plain.series) > MOST_TRACKS else ""
    st.caption(f"{len(plain.series):,} series{drawn}. Nothing has been tested yet.")
    show_remarks(plain.notes[:5])


def with_choices(source: Source, plain: ScreenQuestion, key: str) -> ScreenQuestion:
    """Return the question with the reference and the options that the visitor has chosen."""
    settings = source.settings
    table = plain.table
    prompt = prompts.OF_MANY[key]
    ys = plain.analysis.y
    used = plain.analysis.columns if plain.analysis.by else [plain.x]
    spare = [name for name in table.named("number") if name not in used]
    chosen = choose_reference(settings, prompt, spare, "curve", plain.x in table.named("date"))
    counts = prompt.method_for_counts(plain.method_for_counts, "null_column" in chosen)
    usual, relative = counts or prompt.method, prompt.relative
    method = controls.chosen_method(settings, usual)
    if key == "usual":
        chosen["null"], relative = plain.usual(method)
    with st.sidebar:
        sizes = unused.name if counts and (unused := plain.unused_sizes) else None
        options = controls.choose_sizes(settings, method, spare, sizes)
        options |= controls.choose_options(settings, OPTIONS, "curve", method, usual)
        if isinstance(null := chosen.get("null"), Fitted):
            chosen |= choose_fitting(settings, null, spare, "curve", method)
    offers.show_method(method, options, counts)
    taken = [*map(chosen.get, ("null_column", "weights_column")), *map(options.get, SIZES)]
    chosen["y"] = tuple(name for name in ys if name not in taken)
    return plain.with_changes(**chosen, options=options | {"relative": relative})


def many_series(source: Source, table: Table) -> None:
    with st.sidebar:
        chosen = choose_series(source, table)
    plain = remember("many:series", (source.key, chosen.analysis), lambda: chosen)
    key = choose_question(source.settings, prompts.OF_MANY, plain.straddles_zero)
    try:
        if not key:
            raise shell.Unanswered("")
        show_screen(source, with_choices(source, plain, key))
    except shell.Unanswered as missing:
        show_unjudged(source, plain, str(missing))
    with st.expander("How the file was read"):
        show_reading(plain.table, plain.table.account)


show_page("many", EXAMPLES, many_series)
