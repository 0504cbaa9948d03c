"""The answer: verdict, notes, table, downloads, and the way to get it again."""

from functools import partial
from pathlib import PurePath
from typing import Any

import streamlit as st

from mstest_core import Result
from mstest_core.analysis import Analysis
from mstest_core.inference.result import notes_of
from mstest_core.present import exports, reproduce
from mstest_core.present.escaping import in_markdown
from mstest_core.present.listing import HEADINGS, for_display
from mstest_core.present.methods import CITATION, methods_paragraph
from mstest_core.present.verdict import verdict
from pages.parts.source import Source

_COLUMNS = {
    "statistic": ("%.2f", "Standard deviations from what the reference predicts."),
    "p_adjusted": ("%.3g", "Already corrected for looking at every interval."),
    "median_residual": ("%.4g", "The typical distance from the reference, in the unit of y."),
}


def show_verdict(result: Result) -> None:
    headline, detail = verdict(result)
    st.markdown(f"#### {in_markdown(headline)}\n\n{in_markdown(detail)}", anchors=False)
    for note in notes_of(result):
        if note.is_doubt:
            st.warning(in_markdown(note.text), icon=":material/warning:")
    if plain := [note.text for note in notes_of(result) if not note.is_doubt]:
        st.info("  \n".join(map(in_markdown, plain)), icon=":material/info:")


def show_table(result: Result, **selection: Any) -> None:
    table = result.intervals
    if table.empty:
        return
    config: dict[str, Any] = dict(HEADINGS)
    for name, (form, meaning) in _COLUMNS.items():
        config[name] = st.column_config.NumberColumn(HEADINGS[name], format=form, help=meaning)
    st.dataframe(
        for_display(table),
        hide_index=True,
        column_config=config,
        height=min(250, 35 * len(table) + 38),
        selection_mode="single-row",
        alt="Where the data leave the reference",
        **selection,
    )


def show_downloads(analysis: Analysis, residuals: bool) -> None:
    stem = PurePath(analysis.request.file).stem
    with st.container(horizontal=True):
        for form, kind in exports.FORMATS.items():
            st.download_button(
                kind.label,
                partial(kind.make, analysis, residuals),
                f"{stem}-mstest.{form}",
                kind.media_type,
                on_click="ignore",
                icon=":material/download:",
            )


def show_reproduction(source: Source, analysis: Analysis, residuals: bool) -> None:
    st.markdown("**For a methods section**")
    st.code(f"{methods_paragraph(analysis.result)}\n\n{CITATION}", language=None, wrap_lines=True)
    st.markdown("**In Python**")
    st.code(reproduce.python_lines(analysis.request, residuals), wrap_lines=True)
    st.markdown("**On the command line**")
    st.code(reproduce.command_line(analysis.request), language="bash", wrap_lines=True)
    st.download_button(
        "The data file that these lines read",
        lambda: source.data,
        source.file,
        on_click="ignore",
        icon=":material/download:",
    )
