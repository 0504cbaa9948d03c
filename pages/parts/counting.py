"""The choice of the exposure or the trials, under a method for counts."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from mstest_core.combinations import METHODS, SIZES
from mstest_core.options import TEST
from pages.parts.source import Source
from pages.parts.state import kept


def chosen_method(source: Source) -> str:
    """Its widget is folded away, and drawn after those that depend on it."""
    presets = source.example.options if source.example else {}
    for name, value in presets.items():
        owner = source.key if name in SIZES else source.settings_key
        st.session_state.setdefault(f"{owner}:{name}", value)
    return str(st.session_state.get(f"{source.settings_key}:method", TEST["method"].default))


def choose_sizes(source: Source, method: str, columns: Sequence[str]) -> dict[str, Any]:
    """As options of a request: a column's name, or a number that was typed."""
    if not METHODS[method].counts:
        return {}
    name = next(own for own in METHODS[method].takes if own in SIZES)
    option = TEST[name]
    chosen = st.selectbox(
        option.label,
        columns,
        None,
        placeholder=option.absent,
        help=option.help,
        accept_new_options=True,
        **kept(f"{source.key}:{name}"),
    )
    return {name: chosen if chosen in columns else option.parse(chosen)}
