"""The choice of the reference curve."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from mstest_core import Fitted, InputError
from mstest_core.curves.fitted import parse_values
from mstest_core.curves.formula import FUNCTIONS
from mstest_core.curves.models import MAX_DEGREE, named_model
from pages.parts.source import Source
from pages.parts.state import kept

ZERO, NUMBER, FORMULA, COLUMN, FITTED = (
    "Zero", "A number", "A formula", "Another column", "A fitted model"
)  # fmt: skip
CURVES = {
    "constant": "Constant",
    "linear": "Line",
    "poly": "Polynomial",
    "broken-line": "Broken line",
    "exponential": "Exponential",
    "decay": "Decay to a plateau",
    "power": "Power law",
    "gaussian": "Gaussian peak on a baseline",
    "logistic": "S-curve in x: logistic",
    "gompertz": "S-curve in x: Gompertz",
    "michaelis-menten": "Doses: Michaelis–Menten",
    "dose-response": "Doses: dose-response (4PL)",
    "5pl": "Doses: asymmetric (5PL)",
    "formula": "My own formula",
}
SURFACES = {"constant": "Constant", "plane": "Plane", "formula": "My own formula"}
_SYNTAX = f"Use + - * / ^, pi, e and {', '.join(sorted(FUNCTIONS))}. log is natural."


def choose_reference(
    source: Source, columns: Sequence[str], models: Mapping[str, str] = CURVES, dated: bool = False
) -> dict[str, Any]:
    """The reference, as arguments of a request. `columns` are those that could serve as one."""
    key, preset = source.settings_key, source.example.null if source.example else "0"
    if isinstance(preset, Fitted):
        usual, text, model = FITTED, "", preset.model
    else:
        usual = ZERO if preset == "0" else NUMBER if preset.isdigit() else FORMULA
        text, model = preset, list(models)[1]
    variables, sample = ("x", "3*exp(-x/2)") if models is CURVES else ("x1 and x2", "2*x1 - x2")
    kinds = [ZERO, NUMBER, FORMULA, COLUMN, FITTED]
    kind = st.selectbox(
        "Reference curve" if models is CURVES else "Reference surface",
        kinds,
        kinds.index(usual),
        help="What you expect the data to follow. If only they can tell you, fit it.",
        **kept(f"{key}:reference"),
    )
    if kind == ZERO:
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
    if dated:
        st.caption("Here x counts days since the earliest date, or seconds for times of day.")
    if kind == FITTED:
        return {"null": _choose_model(key, models, model, variables)}
    formula = st.text_input(
        f"Formula in {variables}",
        text if kind == usual else "",
        placeholder=sample,
        help=_SYNTAX,
        **kept(f"{key}:formula"),
    )
    return {"null": formula}


def _choose_model(key: str, models: Mapping[str, str], usual: str, variables: str) -> Fitted:
    model = st.selectbox(
        "Model",
        list(models),
        list(models).index(usual if usual in models else "formula"),
        format_func=models.__getitem__,
        **kept(f"{key}:model"),
    )
    start = ""
    if model == "poly":
        model += f":{st.number_input('Degree', 0, MAX_DEGREE, 2, **kept(f'{key}:degree'))}"
    elif model == "formula":
        model = st.text_input(
            f"Formula in {variables}, with parameters",
            "" if usual in models else usual,
            placeholder="a*exp(-b*x) + c" if models is CURVES else "a + b*x1*x2",
            help=_SYNTAX,
            **kept(f"{key}:model_formula"),
        )
        start = st.text_input(
            "Starting values (optional)", placeholder="a=1, b=0.1", **kept(f"{key}:start")
        )
    named = named_model(model) if model != "plane" else None
    fixed = ""
    if model != "constant":
        fixed = st.text_input(
            "Fixed parameters (optional)",
            placeholder=f"{named.parameters[0] if named else 'a'}=0",
            help=f"The model is {named.written}." if named else None,
            **kept(f"{key}:fixed:{model if named else ''}"),
        )
    squares = st.checkbox(
        "Least squares",
        help="Instead of the Huber fit, which resists outliers.",
        **kept(f"{key}:squares"),
    )
    loss = "squares" if squares else "huber"
    return Fitted(model, start=parse_values(start), loss=loss, fixed=parse_values(fixed))
