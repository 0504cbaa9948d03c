"""The URL names the example or the file, and holds the settings. It never holds the data."""

from typing import Any, NamedTuple

import streamlit as st

from pages.parts.settings import as_text


class Link(NamedTuple):
    example: str
    file: str
    settings: dict[str, Any]


def link_followed() -> Link | None:
    """The one that opened this session. Later on, the page writes the URL and does not read it."""
    if st.session_state.get("link followed"):
        return None
    st.session_state["link followed"] = True
    every = {name: st.query_params.get_all(name) for name in st.query_params}
    given: dict[str, Any] = {name: own if own[1:] else own[0] for name, own in every.items()}
    return Link(str(given.pop("example", "")), str(given.pop("file", "")), given)


def write_link(values: dict[str, Any]) -> None:
    texts = {
        name: list(map(as_text, (own or [""]) if isinstance(own, list) else [own]))
        for name, own in values.items()
    }
    if texts != {name: st.query_params.get_all(name) for name in st.query_params}:
        st.query_params.from_dict(texts)
