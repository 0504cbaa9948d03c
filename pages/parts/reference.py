"""The choice of the reference curve."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from mstest_core import Fitted, InputError
from pages.parts.fitting import CURVES, SYNTAX, choose_fitting, choose_model
from pages.parts.source import Source
from pages.parts.state import kept

ZERO, NUMBER, FORMULA, COLUMN, FITTED = (
    "Zero", "A number", "A formula", "Another column", "A fitted model"
)  # fmt: skip
WHICH, GROUPS = "Which model fits?", "Do two groups differ?"
PREDICTIONS = "Are my predicted probabilities right?"


def choose_reference(
    source: Source,
    columns: Sequence[str],
    models: Mapping[str, str] = CURVES,
    dated: bool = False,
    may_compare: bool = False,
) -> dict[str, Any]:
    """The reference, as arguments of a request. `columns` are those that could serve as one."""
    key, preset = source.settings_key, source.example.null if source.example else "0"
    if isinstance(preset, Fitted):
        usual, text, model = FITTED, "", preset.model
    elif source.example and source.example.group:
        usual, text, model = GROUPS, "", "linear"
    elif preset == "x":
        usual, text, model = PREDICTIONS, "", "linear"
    else:
        usual = ZERO if preset == "0" else NUMBER if preset.isdigit() else FORMULA
        text, model = preset, list(models)[1]
    variables, sample = ("x", "3*exp(-x/2)") if models is CURVES else ("x1 and x2", "2*x1 - x2")
    kinds = [ZERO, NUMBER, FORMULA, COLUMN, FITTED, *[WHICH, GROUPS, PREDICTIONS] * may_compare]
    kind = st.selectbox(
        "Reference curve" if models is CURVES else "Reference surface",
        kinds,
        kinds.index(usual),
        help="What you expect the data to follow. If only they can tell you, fit it.",
        **kept(f"{key}:reference"),
    )
    if kind in (ZERO, GROUPS, PREDICTIONS):
        return {"null": 0.0}
    if kind == NUMBER:
        return {
            "null": st.text_input("Number", text if kind == usual else "0", **kept(f"{key}:number"))
        }
    if kind == COLUMN:
        if not columns:
            raise InputError("There is no other column of numbers. Choose another reference.")
        return {
            "null_column": st.selectbox(
                "Reference column", columns, **kept(f"{source.key}:null_column")
            )
        }
    if kind == WHICH:
        return choose_fitting(source, columns, None)
    if dated:
        st.caption("Here x counts days since the earliest date, or seconds for times of day.")
    if kind == FITTED:
        return choose_model(source, models, model, columns)
    formula = st.text_input(
        f"Formula in {variables}",
        text if kind == usual else "",
        placeholder=sample,
        help=SYNTAX,
        **kept(f"{key}:formula"),
    )
    return {"null": formula}


def is_asked(source: Source, question: str) -> bool:
    return st.session_state.get(f"{source.settings_key}:reference") == question
