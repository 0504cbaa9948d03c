"""What a visitor's session keeps. Nothing here is shared between visitors."""

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

Value = TypeVar("Value")


def kept(key: str) -> dict[str, Any]:
    """Return widget arguments that make its value survive a visit to another page."""
    return {"key": key, "persist_state": "session"}


def shared(key: str) -> dict[str, Any]:
    """Return widget arguments that keep its value in the URL. The key is then a public name."""
    return {"key": key, "bind": "query-params"}


def remember(slot: str, inputs: object, compute: Callable[[], Value]) -> Value:
    """Return `compute()`, unless this slot already holds the answer to these inputs.

    A slot holds one answer, so a session's memory does not grow with its uploads.
    """
    key = f"memory:{slot}"
    if key not in st.session_state or st.session_state[key][0] != inputs:
        st.session_state.pop(key, None)
        st.session_state[key] = (inputs, compute())
    return st.session_state[key][1]


def assign(values: dict[str, Any]) -> None:
    """Set other widgets' values, as a button's callback."""
    st.session_state.update(values)
