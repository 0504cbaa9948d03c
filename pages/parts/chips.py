"""The settings that are in force and out of sight, each as a chip that removes it."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from mstest_core.change_options import CHANGES
from mstest_core.check_options import CHECK
from mstest_core.options import SCREEN, TEST
from mstest_core.report.words.escaping import in_markdown
from mstest_core.tables.options import ReadOptions
from pages.parts.settings import Settings, as_texts

_IN_VIEW = (
    "kernel",
    "alpha",
    "exposure",
    "trials",
    "sheet",
    "table",
    "where",
    "tolerance",
    "of",
    "at",
)
_LABELS = {
    name: option.label
    for name, option in (CHANGES | SCREEN | TEST | ReadOptions.declared()).items()
    if name not in _IN_VIEW
} | {
    "header": "Column names on line",
    "event": "Event",
    "only": "Only rows with",
    "on": "Fitted only within",
    "weights": "Weights",
    "own_levels": "Each subject at its own level",
    "squares": "Least squares",
    "terms": "Added to the model",
}
_METHODS = {**CHECK["method"].choices, **TEST["method"].choices}
_WORDED: dict[str, Callable[[Any], str]] = {
    "method": lambda method: f"Method: {_METHODS[method]}",
    "block": lambda block: "Allowing for correlation" if block == "auto" else f"Blocks of {block}",
    "dispersion": lambda _: "Allowing for extra spread",
}


def show_chips(settings: Settings) -> None:
    chips = {
        name: _text(name, value) for name, value in settings.in_force.items() if name in _LABELS
    }
    if values := settings.in_force.get("is"):
        chips["is"] = f"Only rows where {settings.in_force.get('where')} is {' or '.join(values)}"
    if not chips:
        return
    with st.container(horizontal=True, gap="xsmall", key="chips"):
        for name, text in chips.items():
            st.button(
                in_markdown(text[:80]),
                f"chip:{name}",
                on_click=settings.forget,
                args=(name,),
                icon=":material/close:",
                icon_position="right",
            )


def _text(name: str, value: Any) -> str:
    if name in _WORDED:
        return _WORDED[name](value)
    if isinstance(value, bool):
        return _LABELS[name] if value else f"{_LABELS[name]}: no"
    return f"{_LABELS[name]}: {', '.join(as_texts(value)) or 'none'}"
