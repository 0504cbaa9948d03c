"""The widget that follows from an option's declaration."""

from typing import Any

import streamlit as st

from mstest_core.declaring import Option
from pages.parts.state import kept


def widget(key: str, name: str, option: Option) -> Any:
    label, default, more = option.label, option.default, kept(f"{key}:{name}")
    if option.kind is bool:
        return st.checkbox(label, default, help=option.help, **more)
    more |= {"help": option.help, "placeholder": option.absent}
    if choices := list(option.choices):
        index = None if default is None else choices.index(default)
        return st.selectbox(label, choices, index, option.choices.__getitem__, **more)
    if option.kind == list[str]:
        chosen = st.session_state.get(more["key"], [])
        return st.multiselect(label, chosen, accept_new_options=True, **more) or None
    if option.kind is str:
        return st.text_input(label, default or "", **more).strip() or None
    more |= {"min_value": 0, "step": option.step} if option.kind is int else {"format": "%g"}
    return st.number_input(label, value=default, **more)
