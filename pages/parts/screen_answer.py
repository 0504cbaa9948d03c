"""The answer of a screen."""

import pandas as pd
import streamlit as st

from mstest_core.combinations import SIZES
from mstest_core.curves.fitted import Fitted
from mstest_core.errors import printable
from mstest_core.notes import remarks_among
from mstest_core.questions.screening.figures import MOST_TRACKS, screen_figure
from mstest_core.questions.screening.question import ScreenQuestion
from mstest_core.questions.screening.report import ScreenReport
from mstest_core.tables.options import ReadOptions
from pages.parts import shell
from pages.parts.answer import (
    show_downloads,
    show_remarks,
    show_remedies,
    show_verdict,
)
from pages.parts.progress import computed
from pages.parts.source import Data, Source, show_instead

_FEWEST_TRACKS = 12


def show_screen(source: Source, question: ScreenQuestion) -> None:
    inputs = (source.key, question.analysis)
    is_large = len(question.table) * len(question.analysis.y) > 100_000
    report = computed("many:screen", inputs, "Screening", question.report, is_large)

    show_verdict(report, source)
    chosen = _show_series(question, report)
    with st.container(horizontal=True):
        show_remedies("further", report.further_remedies, source, "secondary")
    show_remarks(remarks_among(report.notes)[:5])
    with st.container(horizontal=True):
        show_downloads(report, "screen")
    st.caption(" ".join(report.scope))
    if chosen:
        _open_in_explore(source, question, report.rows.loc[chosen[0]])


def _show_series(question: ScreenQuestion, report: ScreenReport) -> list[int]:
    """Show the tracks and the table, and return the rows that the visitor has chosen."""
    ordered = report.by_evidence
    count = min(max(report.is_notable.sum() + 2, _FEWEST_TRACKS), MOST_TRACKS)
    tracks, chosen = ordered[ordered["error"] == ""].head(count), []
    st.caption(
        f"The {len(tracks)} most remarkable series. Click one, or tick its row, for its details."
    )
    if len(tracks):
        figure, title = screen_figure(tracks, question.x_values), "Where each series is off"
        clicked = shell.chart(figure, title, on_select="rerun", selection_mode="points")
        chosen = shell.rows_of(clicked)
    ticked = st.dataframe(
        report.findings.values,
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
    for statement in report.statements:
        st.caption(statement)
    return [*chosen, *ordered.index[ticked["selection"]["rows"]]]


def _open_in_explore(source: Source, question: ScreenQuestion, row: pd.Series) -> None:
    """Open one series in Explore, with the settings that give the same answer."""
    table, title = question.one_series(row["series"]), f"Series {printable(str(row['series']))}"
    presets = {
        name: value
        for name, value in source.settings.in_force.items()
        if name not in ReadOptions.declared()
    }
    if presets.get("question") != "known":
        presets["question"] = "constant" if isinstance(question.analysis.null, Fitted) else "zero"
    presets |= {name: question.analysis.options.get(name) for name in ("method", *SIZES)}
    presets |= {"x": table.columns[0], "y": table.columns[1]}
    presets |= question.as_screened(row)
    title += (
        f", at its corrected level. The screen {'flagged' if row['reject'] else 'did not flag'} it."
    )
    content = table.to_csv(index=False).encode()
    show_instead(
        "explore", Data("series.csv", content, title, None, presets, taken_from=source.data)
    )
    st.switch_page("pages/explore.py")
