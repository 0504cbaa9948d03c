"""The question that the visitor asks, and the reference that follows from it."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from mstest_core import Fitted, InputError
from pages.parts.fitting import CURVES, SURFACES, SYNTAX, choose_model, with_fixed_parameters
from pages.parts.settings import Settings
from pages.parts.shell import Unanswered

WHICH = "Which model fits?"
_MODELS = {"constant": "constant", "line": "linear", "plane": "plane", "models": "constant"}
_KINDS = {"formula": "A number or a formula", "column": "Another column", "model": "A model to fit"}


def choose_question(
    settings: Settings, questions: Mapping[str, str], usual: str | None
) -> str | None:
    label = "What do you want to know?"
    question: str | None = settings.pills("question", label, questions, usual)
    return question


def choose_reference(
    settings: Settings, question: str, columns: Sequence[str], shape: str, dated: bool = False
) -> dict[str, Any]:
    """As arguments of a request. `columns` are those that could serve as one."""
    if question in _MODELS:
        return {"null": Fitted(_MODELS[question])}
    if question == "ec50":
        return {"null": with_fixed_parameters(settings, "4pl")}
    if question != "known":
        return {"null": 0.0}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        kind = settings.select("reference", "It is given by", _KINDS, "formula", width=220)
        if kind == "column" and not columns:
            raise InputError("There is no other column of numbers. Give a number or a formula.")
        if kind == "column":
            return {"null_column": settings.select("column", "Column", columns, columns[0])}
        if kind == "model":
            return {"null": choose_model(settings, CURVES if shape == "curve" else SURFACES)}
        variables, sample = ("x", "3*exp(-x/2)") if shape == "curve" else ("x1 and x2", "2*x1 - x2")
        days = " Here x counts days since the earliest date, or seconds for times of day." * dated
        label = f"Number, or formula in {variables}"
        more: dict[str, Any] = {"help": SYNTAX + days, "width": 400}
        if not (
            formula := settings.text("formula", label, placeholder=f"As in 20, or {sample}", **more)
        ):
            raise Unanswered(f"Write the number or the formula that you expect.{days}")
    return {"null": formula}
