"""The answer: verdict, notes, downloads, and the way to get it again."""

from collections.abc import Sequence
from functools import partial
from pathlib import PurePath

import streamlit as st

from mstest_core.notes import Note, Remedy
from mstest_core.present.exports.files import csv_bytes
from mstest_core.present.exports.formats import FORMATS
from mstest_core.present.words import reproduce
from mstest_core.present.words.escaping import in_markdown
from mstest_core.present.words.estimates import estimates_table, fit_lines
from mstest_core.present.words.paragraph import CITATION, methods_paragraph
from mstest_core.present.words.remedies import as_label
from mstest_core.present.words.summary import key_figures
from mstest_core.present.words.verdict import leading_doubt, untold_notes, verdict
from mstest_core.questions.request import Request
from mstest_core.results.view import View
from pages.parts.controls import widget_values
from pages.parts.localizing import show_next_steps
from pages.parts.shell import download, headline
from pages.parts.source import Source
from pages.parts.state import assign


def show_doubts(notes: list[Note], source: Source, told: Note | None = None) -> None:
    """Of the doubt that the headline has `told`, only the remedies are left to show."""
    for note in (note for note in notes if note.is_doubt):
        with st.container(horizontal=True, vertical_alignment="center"):
            if note is not told:
                st.warning(in_markdown(note.text), icon=":material/warning:")
            show_remedies(note.topic, note.remedies, source)


def show_remedies(topic: str, remedies: Sequence[Remedy], source: Source) -> None:
    for remedy in remedies:
        label, values = in_markdown(as_label(remedy)), widget_values(source, remedy)
        st.button(label, f"{topic}:{label}", type="primary", on_click=assign, args=(values,))


def show_verdict(view: View, source: Source) -> None:
    with st.container():
        headline(*verdict(view))
        show_next_steps(source, view)
        show_doubts(view.notes, source, leading_doubt(view))
        show_remarks(
            [n.text for n in untold_notes(view) if not n.is_doubt and not _is_on_fit(n, view)]
        )


def show_remarks(texts: list[str]) -> None:
    if texts:
        st.info("  \n".join(map(in_markdown, texts)), icon=":material/info:")


def show_fit(view: View) -> None:
    """Its equation, how it was made, and its parameters."""
    with st.container():
        for line in fit_lines(view):
            left, right = st.columns(2, gap="large")
            left.markdown(in_markdown(line))
            left.caption(in_markdown(" ".join(n.text for n in view.notes if _is_on_fit(n, view))))
            right.table(
                estimates_table(view).map(in_markdown), hide_index=True, border="horizontal"
            )


def _is_on_fit(note: Note, view: View) -> bool:
    return bool(view.parameters) and not note.is_doubt and note.topic in ("weights", "approximate")


def show_downloads(request: Request, view: View, residuals: bool) -> None:
    stem = PurePath(request.file).stem
    with st.container(horizontal=True):
        for form, kind in FORMATS.items():
            make = partial(kind.make, request, view, residuals)
            download(kind.label, make, f"{stem}-mstest.{form}", kind.media_type)
        download("Points", lambda: csv_bytes(view.points), f"{stem}-points.csv", "text/csv")
    st.caption(key_figures(view))


def show_reproduction(source: Source, request: Request, view: View, residuals: bool) -> None:
    localize = bool(view.localized)
    st.markdown("**For a methods section**")
    st.code(f"{methods_paragraph(view)}\n\n{CITATION}", language=None, wrap_lines=True)
    st.markdown("**In Python**")
    st.code(reproduce.python_lines(request, residuals, localize), wrap_lines=True)
    st.markdown("**On the command line**")
    st.code(
        command := reproduce.command_line(request, False, localize),
        language="bash",
        wrap_lines=True,
    )
    if (for_windows := reproduce.command_line(request, True, localize)) != command:
        st.caption("In Windows' cmd.exe:")
        st.code(for_windows, language=None, wrap_lines=True)
    download("The data file that these lines read", lambda: source.data, source.file)
