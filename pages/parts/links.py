"""The page's URL: it mirrors the settings, and a link or the Back button brings them back."""

from typing import Any, NamedTuple

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from pages.parts.settings import as_text


class Link(NamedTuple):
    """A URL names the example or the file, and holds the settings. It never holds the data."""

    example: str
    file: str
    settings: dict[str, Any]


def is_from_history() -> bool:
    """Return whether Back or Forward has caused this run.

    Streamlit has no public way to ask that, so a browser test watches this one.
    """
    return bool(getattr(get_script_run_ctx(), "is_history_navigation", False))


def link_followed() -> Link | None:
    """Return the link that opened this session, or that Back or Forward has led to.

    In any other run, the page only writes the URL.
    """
    if st.session_state.get("link followed") and not is_from_history():
        return None
    st.session_state["link followed"] = True
    every = {name: st.query_params.get_all(name) for name in st.query_params}
    given: dict[str, Any] = {
        name: texts if texts[1:] else texts[0] for name, texts in every.items()
    }
    return Link(str(given.pop("example", "")), str(given.pop("file", "")), given)


def write_link(values: dict[str, Any]) -> None:
    texts = {
        name: list(map(as_text, (value or [""]) if isinstance(value, list) else [value]))
        for name, value in values.items()
    }
    if texts != {name: st.query_params.get_all(name) for name in st.query_params}:
        st.query_params.from_dict(texts)
