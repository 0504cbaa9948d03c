"""The question that the visitor asks, and the reference that follows from it."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from mstest_core import Fitted, InputError
from mstest_core.options import TEST, split_tolerance
from mstest_core.questions.asking import with_tolerance_apart
from mstest_core.questions.prompts import Prompt
from pages.parts.model_picker import CURVES, SURFACES, SYNTAX, choose_model, with_fixed_parameters
from pages.parts.settings import Settings, as_text, one_of
from pages.parts.shell import Unanswered
from pages.parts.source import Source, shown_on

_DAYS = " Here x counts days since the earliest date, or seconds for times of day."
_KINDS = {"formula": "A number or a formula", "column": "Another column", "model": "A model to fit"}


def choose_question(
    source: Source, labels: Mapping[str, str], suited: Sequence[str], straddles_zero: bool = False
) -> str | None:
    """Return the key of the question that is chosen. Only data around zero have a default.

    Those that suit the table are in view, and a menu has the others.
    """
    settings, state, page = source.settings, st.session_state, source.page
    chosen: str | None = settings.get(
        "question", "zero" if straddles_zero else None, one_of(labels)
    )
    shown = list(dict.fromkeys([*suited, *filter(None, [chosen])]))
    pills, menu = f"{settings.prefix}:question", f"{settings.prefix}:other question"

    def put(key: str) -> None:
        # A click can come just after an upload, before the page has shown the new table.
        data = shown_on(page)
        if data and state[key] and state[key] != chosen:
            current = Source.of(page, data).settings if is_own else settings
            current.update({"question": state[key]})
            if state[key] == "groups":
                current.forget("only")

    is_own, state[pills] = shown_on(page) is source.data, chosen
    with st.container(horizontal=True, vertical_alignment="bottom"):
        more: dict[str, Any] = {"format_func": labels.__getitem__, "args": (pills,)}
        st.pills(
            "What do you want to know?",
            shown,
            required=True,
            wrap=True,
            key=pills,
            on_change=put,
            **more,
        )
        if others := [key for key in labels if key not in shown]:
            more |= {"args": (menu,), "type": "tertiary"}
            st.menu_button("Other questions", others, key=menu, on_click=put, **more)
    return chosen


def with_tolerance(
    settings: Settings, reference: dict[str, Any], options: dict[str, Any]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Draw the tolerance, and return the reference and the options with it."""
    option = TEST["tolerance"]
    more: dict[str, Any] = {"help": option.help, "placeholder": "As in 0.5 or 5%", "width": 190}
    tolerance = settings.text("tolerance", "Tolerance (optional)", **more)
    return with_tolerance_apart(reference, options | {"tolerance": tolerance or None})


def choose_reference(
    settings: Settings, prompt: Prompt, columns: Sequence[str], shape: str, dated: bool = False
) -> dict[str, Any]:
    """Return the reference as fields of an analysis. `columns` are those that could be one."""
    if prompt.has_fixable_parameters:
        assert isinstance(prompt.null, Fitted)
        return {"null": with_fixed_parameters(settings, prompt.null.model)}
    if prompt.null is not None:
        return {"null": prompt.null}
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
    formula = settings.text("formula", label, placeholder=f"As in 20, 20 ± 2%, or {sample}", **more)
    centre, reach = split_tolerance(settings.get("tolerance", "", as_text))
    if not (formula or (centre and reach)):
        raise Unanswered(f"Write the number or the formula that you expect.{days}")
    return {"null": formula}
