"""The choice of a model, and of how it is fitted."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from mstest_core import Fitted
from mstest_core.combinations import METHODS
from mstest_core.curves.fitted import parse_values, weights_named
from mstest_core.curves.formula import FUNCTIONS
from mstest_core.curves.models import MAX_DEGREE, named_model
from pages.parts.counting import chosen_method
from pages.parts.source import Source
from pages.parts.state import kept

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
SYNTAX = f"Use + - * / ^, pi, e and {', '.join(sorted(FUNCTIONS))}. log is natural."
_COLUMN = "column"
_WEIGHTS = {
    "default": "Default",
    "auto": "Estimated from the data",
    "none": "None",
    **{name: name.replace("^2", "²") for name in ("1/x", "1/x^2", "1/y", "1/y^2")},
    _COLUMN: "From a column",
}


def choose_model(
    source: Source, models: Mapping[str, str], usual: str, columns: Sequence[str]
) -> dict[str, Any]:
    """As arguments of a request. `columns` are those that could hold weights."""
    key, variables = source.settings_key, "x" if models is CURVES else "x1 and x2"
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
            help=SYNTAX,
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
    asked = {"start": parse_values(start), "fixed": parse_values(fixed)}
    return choose_fitting(source, columns, model, models is CURVES, **asked)


def choose_fitting(
    source: Source, columns: Sequence[str], model: str | None, is_curve: bool = True, **asked: Any
) -> dict[str, Any]:
    """How to fit. Without a model, for all that will be compared."""
    key, column = source.settings_key, None
    names = [n for n in _WEIGHTS if (is_curve or "x" not in n) and (columns or n != _COLUMN)]
    if METHODS[chosen_method(source)].counts:  # their law sets the weights and the loss
        asked |= {"on": _choose_range(key)} if model and is_curve else {}
        return {"null": Fitted("constant" if model is None else model, **asked)}
    with st.expander("Weights and range" if model and is_curve else "Weights"):
        weights = st.selectbox(
            "Weights",
            names,
            format_func=_WEIGHTS.__getitem__,
            help="By default they follow a spread that grows with y, and there are none where it "
            "is even, or for least squares.",
            **kept(f"{key}:weights"),
        )
        if weights == _COLUMN:
            column = st.selectbox(
                "Column of weights",
                columns,
                help="In proportion to one over each point's variance.",
                **kept(f"{source.key}:weights_column"),
            )
        if model and is_curve:
            asked["on"] = _choose_range(key)
        squares = st.checkbox(
            "Least squares",
            help="Instead of the Huber fit, which resists outliers.",
            **kept(f"{key}:squares"),
        )
    asked |= {"loss": "squares" if squares else "huber", "weights": weights_named(weights)}
    return {
        "null": Fitted("constant" if model is None else model, **asked),
        "weights_column": column,
    }


def _choose_range(key: str) -> str:
    return st.text_input(
        "Fit only on x within",
        placeholder="From:to",
        help="A baseline, as in 0:50 or 2020-01:2020-06. All points are tested against it.",
        **kept(f"{key}:on"),
    )


def model_values(model: str) -> dict[str, Any]:
    """What to set the widgets to, by their names, so that they give this named model."""
    name, _, degree = model.partition(":")
    return {"model": name.replace("4pl", "dose-response")} | (
        {"degree": int(degree)} if degree else {}
    )
