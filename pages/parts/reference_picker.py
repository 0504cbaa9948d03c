"""The question that the visitor asks, and the reference that follows from it."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from mstest_core import Fitted, InputError
from mstest_core.questions.prompts import Prompt
from pages.parts.model_picker import CURVES, SURFACES, SYNTAX, choose_model, with_fixed_parameters
from pages.parts.settings import Settings
from pages.parts.shell import Unanswered

_DAYS = " Here x counts days since the earliest date, or seconds for times of day."
_KINDS = {"formula": "A number or a formula", "column": "Another column", "model": "A model to fit"}


def choose_question(
    settings: Settings, prompts: Mapping[str, Prompt], straddles_zero: bool
) -> str | None:
    """Return the key of the prompt that is chosen. Only data around zero have a default."""
    labels = {key: prompt.label for key, prompt in prompts.items()}
    usual = "zero" if straddles_zero else None
    chosen: str | None = settings.pills("question", "What do you want to know?", labels, usual)
    return chosen


def choose_reference(
    settings: Settings, prompt: Prompt, columns: Sequence[str], shape: str, dated: bool = False
) -> dict[str, Any]:
    """Return the reference as fields of an analysis. `columns` are those that could be one."""
    if prompt.has_fixable_parameters:
        assert isinstance(prompt.null, Fitted)
        return {"null": with_fixed_parameters(settings, prompt.null.model)}
    if prompt.null is not None:
        return {"null": prompt.null}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        kind = settings.select("reference", "It is given by", _KINDS, "formula", width=220)
        if kind == "column" and not columns:
            raise InputError("There is no other column of numbers. Give a number or a formula.")
        if kind == "column":
            return {"null_column": settings.select("column", "Column", columns, columns[0])}
        if kind == "model":
            return {"null": choose_model(settings, CURVES if shape == "curve" else SURFACES)}
        variables, sample = ("x", "3*exp(-x/2)") if shape == "curve" else ("x1 and x2", "2*x1 - x2")
        days = _DAYS if dated else ""
        label = f"Number, or formula in {variables}"
        more: dict[str, Any] = {"help": SYNTAX + days, "width": 400}
        if not (
            formula := settings.text("formula", label, placeholder=f"As in 20, or {sample}", **more)
        ):
            raise Unanswered(f"Write the number or the formula that you expect.{days}")
    return {"null": formula}
