"""The answer: verdict, notes, downloads, and the way to get it again."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import PurePath

import streamlit as st

from mstest_core.checks.fit import WeightsRemark
from mstest_core.errors import counted
from mstest_core.looks import Look
from mstest_core.notes import Doubt, LevelRemark, Note, Remedy, by_priority, remarks_among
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
from pages.parts.localizing import show_next_steps
from pages.parts.remedies import settings_for
from pages.parts.shell import download, headline
from pages.parts.source import Source


def show_doubts(notes: list[Note], source: Source, told: Doubt | None = None) -> None:
    """The most important, with the rest folded. Of one that the headline has `told`, only the
    remedies are left to show."""
    if told:
        with st.container(horizontal=True):
            show_remedies(told.topic, told.remedies, source)
    doubts = by_priority(note for note in notes if note is not told)
    for note in doubts[:1]:
        _show_doubt(note, source)
    if rest := doubts[1:]:
        with st.expander(
            counted(len(rest), "more doubt"), icon=":material/warning:", type="compact"
        ):
            for note in rest:
                _show_doubt(note, source)


def _show_doubt(note: Doubt, source: Source) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning(in_markdown(note.text), icon=":material/warning:")
        show_remedies(note.topic, note.remedies, source)


def show_remedies(topic: str, remedies: Sequence[Remedy], source: Source) -> None:
    for remedy in remedies:
        label = in_markdown(as_label(remedy))
        source.settings.button(label, settings_for(remedy), key=f"{topic}:{label}", type="primary")


def show_verdict(view: View, source: Source) -> None:
    with st.container():
        headline(*verdict(view))
        show_next_steps(source, view)
        show_doubts(view.notes, source, leading_doubt(view))


def show_remarks(notes: Iterable[Note]) -> None:
    with st.container():
        if texts := [note.text for note in remarks_among(notes)]:
            st.info("  \n".join(map(in_markdown, texts)), icon=":material/info:")


def remarks_of(view: View) -> list[Note]:
    return [note for note in untold_notes(view) if not _is_on_fit(note, view)]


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
    return bool(view.parameters) and isinstance(note, WeightsRemark | LevelRemark)


def show_downloads(request: Request, view: View, look: Look) -> None:
    stem = PurePath(request.file).stem
    with st.container(horizontal=True):
        for form, kind in FORMATS.items():
            make = partial(kind.make, request, view, look)
            download(kind.label, make, f"{stem}-mstest.{form}", kind.media_type)
        download(
            "Points",
            lambda: csv_bytes(view.design.points_table()),
            f"{stem}-points.csv",
            "text/csv",
        )
    st.caption(key_figures(view))


def download_row(makers: Mapping[str, Callable[..., bytes]], stem: str, *answer: object) -> None:
    with st.container(horizontal=True):
        for form, make in makers.items():
            label, media_type, _ = FORMATS[form]
            download(label, partial(make, *answer), f"{stem}.{form}", media_type)


def show_reproduction(source: Source, request: Request, view: View, look: Look) -> None:
    localize = bool(view.localized)
    st.markdown("**For a methods section**")
    st.code(f"{methods_paragraph(view)}\n\n{CITATION}", language=None, wrap_lines=True)
    st.markdown("**In Python**")
    st.code(reproduce.python_lines(request, look, localize), wrap_lines=True)
    st.markdown("**On the command line**")
    st.code(
        command := reproduce.command_line(request, False, localize, look),
        language="bash",
        wrap_lines=True,
    )
    if (for_windows := reproduce.command_line(request, True, localize, look)) != command:
        st.caption("In Windows' cmd.exe:")
        st.code(for_windows, language=None, wrap_lines=True)
    download("The data file that these lines read", lambda: source.data.content, source.file)
