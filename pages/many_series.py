"""Many series: which of them leave the reference, and where?"""

from functools import partial

import pandas as pd
import streamlit as st

from mstest_core.combinations import SIZES
from mstest_core.examples import SERIES as EXAMPLES
from mstest_core.options import SCREEN
from mstest_core.present.exports.formats import FORMATS
from mstest_core.present.exports.screen import SCREEN_FORMATS
from mstest_core.present.figures.screen import MOST_TRACKS, screen_figure
from mstest_core.present.words.escaping import in_markdown
from mstest_core.present.words.screen import (
    by_evidence,
    estimates,
    intervals_text,
    overview,
    parameters,
    remedies,
    screen_verdict,
    shared_doubts,
)
from mstest_core.questions.screening.request import ScreenRequest
from mstest_core.tables.choice import likely_grouping, likely_series
from mstest_core.tables.table import Table
from pages.parts import controls, shell
from pages.parts.answer import show_doubts, show_remedies
from pages.parts.data_page import show_page
from pages.parts.handover import open_in_explore
from pages.parts.narrowing import in_range
from pages.parts.reading import show_reading
from pages.parts.reference import choose_reference
from pages.parts.running import computed
from pages.parts.source import Source
from pages.parts.state import kept

OPTIONS = {name: option for name, option in SCREEN.items() if name != "n_resamples"}
COLUMNS = ["series", "reject", "findings", "p_adjusted", "pvalue", "n", "level", "notes", "error"]


def choose_series(source: Source, table: Table) -> tuple[str | None, list[str], str | None]:
    choices = ["", *table.names]
    by = st.selectbox(
        "The series are",
        choices,
        choices.index(likely_grouping(table) or ""),
        format_func=lambda name: f"named in: {name}" if name else "the columns (a wide table)",
        **kept(f"{source.key}:{hash(tuple(choices))}:by"),
    )
    x, y = controls.choose_columns(source, table, taken=by, with_y=bool(by))
    return x, [y] if by else likely_series(table, x), by or None


def show_series(request: ScreenRequest, ordered: pd.DataFrame) -> list[int]:
    """Returns the rows that the visitor has chosen."""
    tracks, chosen = ordered[ordered["error"] == ""].head(MOST_TRACKS), []
    st.caption(
        f"{len(tracks)} series, the most remarkable first; overlapping segments run together. "
        "Click a series, or tick its row, to open it in Explore."
    )
    if len(tracks):
        figure, title = screen_figure(tracks, request.x_values), "Where each series is off"
        clicked = shell.chart(figure, title, on_select="rerun", selection_mode="points")
        chosen = shell.rows_of(clicked)
    rounded = st.column_config.NumberColumn(format="%.3g")
    ticked = st.dataframe(
        overview(ordered).assign(**estimates(ordered))[
            [*COLUMNS[:3], *parameters(ordered), *COLUMNS[3:]]
        ],
        hide_index=True,
        column_config=dict.fromkeys(("pvalue", "p_adjusted", "level"), rounded)
        | {"findings": st.column_config.TextColumn(width="large")},
        placeholder="",
        on_select="rerun",
        selection_mode="single-row",
        alt="One row for each series",
    )
    if parameters(ordered).size:
        st.caption(intervals_text(request))
    return [*chosen, *ordered.index[ticked["selection"]["rows"]]]


def many_series(source: Source, table: Table) -> None:
    with st.sidebar:
        x, ys, by = choose_series(source, table)
        spare = [n for n in table.named("number") if n not in (x, by) and not (by and n in ys)]
        reference = choose_reference(source, spare, dated=x in table.named("date"))
        options = controls.choose_options(source, OPTIONS, "curve", spare)
    taken = [*map(reference.get, ("null_column", "weights_column")), *map(options.get, SIZES)]
    ys = [name for name in ys if name not in taken]
    table = in_range(source, table, x)
    request = ScreenRequest(table, x, ys, by, **reference, options=options)
    inputs, is_large = (source.key, table.options, request), len(table) * len(ys) > 100_000
    found = computed("many:screen", inputs, "Screening", request.run, is_large)

    shell.headline(*screen_verdict(request, found))
    show_remedies("excursion", remedies(found, "excursion"), source)
    show_doubts(notes := [*shared_doubts(request, found), *request.notes], source)
    for note in [note for note in notes if not note.is_doubt][:5]:
        st.info(in_markdown(note.text), icon=":material/info:")
    chosen = show_series(request, by_evidence(found))
    with st.container(horizontal=True):
        for form, make in SCREEN_FORMATS.items():
            label, media_type, _ = FORMATS[form]
            shell.download(label, partial(make, request, found), f"screen.{form}", media_type)
    with st.expander("How the file was read"):
        show_reading(table, table.account)
    if chosen:
        open_in_explore(request, found.loc[chosen[0]], source.settings_key)


show_page("many", EXAMPLES, many_series)
