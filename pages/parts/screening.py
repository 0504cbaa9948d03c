"""The answer of a screen."""

import pandas as pd
import streamlit as st

from mstest_core.notes import remarks_among
from mstest_core.present.exports.screen import SCREEN_FORMATS
from mstest_core.present.figures.screen import MOST_TRACKS, screen_figure
from mstest_core.present.words import screen as words
from mstest_core.questions.screening.request import ScreenRequest
from pages.parts import shell
from pages.parts.answer import download_row, show_doubts, show_remarks, show_remedies
from pages.parts.handover import open_in_explore
from pages.parts.running import computed
from pages.parts.source import Source

_FEWEST_TRACKS = 12


def show_screen(source: Source, request: ScreenRequest) -> None:
    inputs = (source.key, request.table.options, request)
    is_large = len(request.table) * len(request.y) > 100_000
    found = computed("many:screen", inputs, "Screening", request.run, is_large)

    shell.headline(*words.screen_verdict(request, found))
    show_remedies("excursion", words.remedies(found, "excursion"), source)
    show_doubts([*words.shared_doubts(request, found), *request.notes], source)
    chosen = _show_series(request, words.by_evidence(found))
    show_remarks(remarks_among(request.notes)[:5])
    download_row(SCREEN_FORMATS, "screen", request, found)
    st.caption(f"{len(found):,} series · {request.options['method']} test")
    if chosen:
        open_in_explore(source, request, found.loc[chosen[0]])


def _show_series(request: ScreenRequest, ordered: pd.DataFrame) -> list[int]:
    """Returns the rows that the visitor has chosen."""
    count = min(max(words.is_notable(ordered).sum() + 2, _FEWEST_TRACKS), MOST_TRACKS)
    tracks, chosen = ordered[ordered["error"] == ""].head(count), []
    st.caption(
        f"The {len(tracks)} most remarkable series. Click one, or tick its row, for its details."
    )
    if len(tracks):
        figure, title = screen_figure(tracks, request.x_values), "Where each series is off"
        clicked = shell.chart(figure, title, on_select="rerun", selection_mode="points")
        chosen = shell.rows_of(clicked)
    ticked = st.dataframe(
        words.in_plain_words(ordered),
        hide_index=True,
        column_config={
            "Adjusted p": st.column_config.NumberColumn(format="%.3g"),
            "Where": st.column_config.TextColumn(width="large"),
        },
        placeholder="",
        on_select="rerun",
        selection_mode="single-row",
        alt="One row for each series",
    )
    if words.parameters(ordered).size:
        st.caption(words.intervals_text(request))
    return [*chosen, *ordered.index[ticked["selection"]["rows"]]]
