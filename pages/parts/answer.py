"""A report on a page: its verdict, its notes, its downloads, and the way to get it again."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

import streamlit as st

from mstest_core.checks.fit import WeightsRemark
from mstest_core.errors import counted
from mstest_core.looks import PLAIN, Look
from mstest_core.notes import Doubt, LevelRemark, Note, Remedy, by_priority, remarks_among
from mstest_core.questions.one_test import OneTest
from mstest_core.report.base import Report
from mstest_core.report.files import FORMATS, as_file
from mstest_core.report.of_a_view import ViewReport
from mstest_core.report.words.escaping import in_markdown
from mstest_core.report.words.paragraph import CITATION
from mstest_core.report.words.remedies import as_label
from pages.parts.remedies import settings_for
from pages.parts.shell import download, headline
from pages.parts.source import Source


def show_verdict(
    report: Report, source: Source, next_steps: Callable[[], None] = lambda: None
) -> None:
    """Show the headline, the buttons that lead on from it, and the doubts."""
    with st.container():
        headline(*report.verdict)
        next_steps()
        show_doubts(report.notes, source, report.told)


def show_doubts(notes: list[Note], source: Source, told: Doubt | None = None) -> None:
    """Show the foremost doubt and fold the rest. One that the headline has `told` has only its
    remedies left to show."""
    if told:
        with st.container(horizontal=True):
            show_remedies(told.topic, told.remedies, source)
    doubts = by_priority(notes)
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


def show_remedies(
    topic: str, remedies: Sequence[Remedy], source: Source, kind: str = "primary"
) -> None:
    for remedy in remedies:
        label = in_markdown(as_label(remedy))
        source.settings.button(label, settings_for(remedy), key=f"{topic}:{label}", type=kind)


def show_remarks(notes: Iterable[Note]) -> None:
    with st.container():
        if texts := [note.text for note in remarks_among(notes)]:
            st.info("  \n".join(map(in_markdown, texts)), icon=":material/info:")


def show_fit_and_remarks(report: Report) -> None:
    """Show a fit's equation, how it was made and its parameters; and then the other remarks."""
    fit, notes = report.parameters, report.notes
    on_the_fit = [note for note in notes if fit and isinstance(note, WeightsRemark | LevelRemark)]
    with st.container():
        if fit:
            left, right = st.columns(2, gap="large")
            left.markdown(in_markdown(fit.caption))
            left.caption(in_markdown(" ".join(note.text for note in on_the_fit)))
            right.table(fit.as_text().map(in_markdown), hide_index=True, border="horizontal")
    show_remarks(note for note in notes if note not in on_the_fit)


def show_downloads(report: Report, stem: str, look: Look = PLAIN) -> None:
    """Show a button for each of the report's forms, in the container that is open."""
    for form in report.forms:
        label, media_type = FORMATS[form]
        download(label, partial(as_file, report, form, look), f"{stem}.{form}", media_type)


def show_reproduction(source: Source, question: OneTest, report: ViewReport, look: Look) -> None:
    st.markdown("**For a methods section**")
    st.code(f"{report.methods}\n\n{CITATION}", language=None, wrap_lines=True)
    st.markdown("**In Python**")
    st.code(question.python_lines(look, bool(report.view.localized)), wrap_lines=True)
    st.markdown("**On the command line**")
    command, for_windows = report.command(look), report.command(look, windows=True)
    st.code(command, language="bash", wrap_lines=True)
    if for_windows != command:
        st.caption("In Windows' cmd.exe:")
        st.code(for_windows, language=None, wrap_lines=True)
    download("The data file that these lines read", lambda: source.data.content, source.file)
