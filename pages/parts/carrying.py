"""Settings that come from elsewhere: a link, a saved result, or an earlier copy of the file."""

from typing import Any, NamedTuple

import streamlit as st

from mstest_core import InputError
from mstest_core.errors import quoted
from mstest_core.questions.reopening import on_another_file, reopened
from mstest_core.questions.saved import Saved, saved_in
from mstest_core.report.words.escaping import in_markdown
from pages.parts import shell
from pages.parts.remedies import PAGES, settings_of
from pages.parts.settings import Settings

_AWAITED, _REFUSAL = "awaited", "refused result"


class Carried(NamedTuple):
    """Settings that wait for their file."""

    file: str
    page: str
    settings: dict[str, Any]
    saved: Saved | None = None  # if they are those of a result


def wait_for(carried: Carried) -> None:
    st.session_state[_AWAITED] = carried
    st.session_state["given to"] = {}  # the settings, by the key of each table that has got them


def awaited() -> Carried | None:
    return st.session_state.get(_AWAITED)


def stop() -> None:
    st.session_state.pop(_AWAITED, None)


def open_result(name: str, content: bytes) -> None:
    """Keep this result's analysis for the visitor's table, or for the next that is uploaded."""
    try:
        saved = saved_in(content)
    except InputError as error:
        st.session_state[_REFUSAL] = f"{quoted(name)} cannot be opened. {error}"
        return
    analysis = saved.analysis
    wait_for(Carried(analysis.file, PAGES.get(analysis.question, "explore"), {}, saved))


def show_refusal() -> None:
    """Say once why a result could not be opened."""
    if message := st.session_state.pop(_REFUSAL, None):
        shell.refuse(InputError(message))


def to_new_version(old_key: str, new_key: str, file: str) -> None:
    """Give a file that was saved again the settings of its earlier copy."""
    for page in shell.PATHS:
        Settings(new_key, page, {}).start_from(Settings(old_key, page, {}).given)
    _tell(new_key, f"The settings are those of the earlier {quoted(file)}.")


def give_to(settings: Settings, key: str, file: str, content: bytes) -> None:
    """Put the awaited settings in force for the visitor's table. An analysis must find its columns.

    They go on waiting until their own file comes, or the visitor has changed them.
    """
    if not (carried := awaited()):
        return
    given_to = st.session_state["given to"]
    if key in given_to:
        if given_to[key] != Settings(key, carried.page, {}).given:
            stop()
        return
    values, note = carried.settings, ""
    if carried.saved:
        question = reopened(carried.saved, file, content)
        values = settings_of(question.analysis)
        note = on_another_file(carried.saved, file, question.table.sha256)
    elif values and file != carried.file:
        note = f"The settings are those of the link, which was made for {quoted(carried.file)}."
    (target := Settings(key, carried.page, {})).start_from(values)
    given_to[key] = target.given
    _tell(key, note)
    if not note:
        stop()
    if target.prefix != settings.prefix:
        st.switch_page(shell.PATHS[carried.page])


def _tell(key: str, note: str) -> None:
    st.session_state["carried note"] = key, note


def show_note(settings: Settings, key: str) -> None:
    """Say where the settings have come from, with a way to drop them."""

    def start_afresh() -> None:
        settings.start_from({})
        _tell(key, "")
        stop()

    owner, note = st.session_state.get("carried note", ("", ""))
    if note and owner == key:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info(in_markdown(note), icon=":material/history:")
            st.button("Start afresh", on_click=start_afresh)
