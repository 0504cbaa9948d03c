"""The answer: verdict, notes, table, downloads, and the way to get it again."""

from functools import partial
from pathlib import PurePath
from typing import Any

import streamlit as st

from mstest_core.analysis import Analysis
from mstest_core.inference.result import Outcome, found_of, notes_of
from mstest_core.present import exports, reproduce
from mstest_core.present.escaping import in_markdown
from mstest_core.present.listing import HEADINGS, for_display
from mstest_core.present.methods import CITATION, methods_paragraph
from mstest_core.present.summary import key_figures
from mstest_core.present.verdict import fit_lines, verdict
from pages.parts.controls import AUTOMATIC_BLOCKS
from pages.parts.reference import FITTED
from pages.parts.shell import download, headline
from pages.parts.source import Source
from pages.parts.state import assign

_COLUMNS = {
    "statistic": ("%.2f", "Standard deviations from what the reference predicts."),
    "p_adjusted": ("%.3g", "Already corrected for looking at every interval."),
    "median_residual": ("%.4g", "The typical distance from the reference, in the unit of y."),
}


def show_verdict(
    result: Outcome, key: str, slope: tuple[str, str] = ("Fit a line", "linear")
) -> None:
    """`key` is the prefix of the widgets that a remedy sets."""
    remedies = {
        "one-sided": {
            label: {"reference": FITTED, "model": model}
            for label, model in (("Fit a constant", "constant"), slope)
        },
        "correlated": {"Allow for correlation": {"blocks": AUTOMATIC_BLOCKS}},
        "skewed": {"Use the sign test": {"method": "sign"}},
    }
    if result.settings["method"] == "gaussian":
        remedies["correlated"]["Allow for correlation"]["method"] = "signed-rank"
    with st.container():
        headline(*verdict(result))
        for note in (note for note in notes_of(result) if note.is_doubt):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.warning(in_markdown(note.text), icon=":material/warning:")
                for label, values in remedies.get(note.topic, {}).items():
                    settings = {f"{key}:{name}": value for name, value in values.items()}
                    st.button(label, type="primary", on_click=assign, args=(settings,))
        plain = fit_lines(result) + [note.text for note in notes_of(result) if not note.is_doubt]
        if plain:
            st.info("  \n".join(map(in_markdown, plain)), icon=":material/info:")


def show_table(result: Outcome, **selection: Any) -> None:
    table = found_of(result)[1]
    if table.empty:
        return
    config: dict[str, Any] = dict(HEADINGS)
    for name in table.select_dtypes("float"):  # the grid would round x to four decimals
        config[name] = st.column_config.NumberColumn(HEADINGS[name], format="%.12g")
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
            make = partial(kind.make, analysis, residuals)
            download(kind.label, make, f"{stem}-mstest.{form}", kind.media_type)
    st.caption(key_figures(analysis.result))


def show_reproduction(source: Source, analysis: Analysis, residuals: bool) -> None:
    st.markdown("**For a methods section**")
    st.code(f"{methods_paragraph(analysis.result)}\n\n{CITATION}", language=None, wrap_lines=True)
    st.markdown("**In Python**")
    st.code(reproduce.python_lines(analysis.request, residuals), wrap_lines=True)
    st.markdown("**On the command line**")
    st.code(reproduce.command_line(analysis.request), language="bash", wrap_lines=True)
    download("The data file that these lines read", lambda: source.data, source.file)
