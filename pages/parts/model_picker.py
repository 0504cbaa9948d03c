"""The choice of a model, and of how it is fitted."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from mstest_core import Fitted
from mstest_core.combinations import METHODS
from mstest_core.curves.fitted import can_be_lifted, parse_values, weights_named
from mstest_core.curves.formula import FUNCTIONS
from mstest_core.curves.models import MAX_DEGREE, named_model
from mstest_core.options import FIT_OWN_LEVELS
from mstest_core.questions.models.trying import USUAL
from pages.parts.settings import Settings
from pages.parts.shell import Unanswered

CURVES = {
    "constant": "Constant",
    "linear": "Line",
    "poly": "Polynomial",
    "broken-line": "Broken line",
    "exponential": "Exponential",
    "decay": "Decay to a plateau",
    "two-exponential": "Sum of two exponentials",
    "bateman": "Absorption and elimination (Bateman)",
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
_PLAIN = ("constant", "linear")  # with these, the question is about the course that subjects share
_COLUMN = "column"
_WEIGHTS = {
    "default": "Default",
    "auto": "Estimated from the data",
    "none": "None",
    **{name: name.replace("^2", "²") for name in ("1/x", "1/x^2", "1/y", "1/y^2")},
    _COLUMN: "From a column",
}


def choose_model(settings: Settings, models: Mapping[str, str]) -> Fitted:
    is_curve = models is CURVES
    model = settings.select("model", "Model", models, list(models)[1], width=260)
    if model == "poly":
        limits = {"min_value": 0, "max_value": MAX_DEGREE, "width": 130}
        model += f":{settings.number('degree', 'Degree', 2, int, **limits)}"
    if model != "formula":
        return with_fixed_parameters(settings, model)
    formula = settings.text(
        "model_formula",
        f"Formula in {'x' if is_curve else 'x1 and x2'}, with parameters",
        placeholder="a*exp(-b*x) + c" if is_curve else "a + b*x1*x2",
        help=SYNTAX,
    )
    start = settings.text(
        "start", "Starting values (optional)", placeholder="a=1, b=0.1", width=200
    )
    if not formula:
        raise Unanswered("Write the formula, with a name for each parameter to be fitted.")
    return replace(with_fixed_parameters(settings, formula), start=parse_values(start))


def choose_models(settings: Settings) -> tuple[str, ...] | None:
    """Return the models to compare, among them any formulas of the visitor's own."""
    names = [
        USUAL,
        *(name for name in CURVES if name not in ("poly", "formula")),
        "poly:2",
        "poly:3",
    ]
    chosen = settings.several(
        "models",
        "Models, or type a formula of your own",
        names,
        [USUAL],
        help=f'"{USUAL}" stands for the named models that suit the data. A formula is like '
        f"a*exp(-b*x) + c. {SYNTAX}",
        accept_new_options=True,
        width=480,
    )
    return None if chosen in ([], [USUAL]) else tuple(chosen)


def with_fixed_parameters(settings: Settings, model: str) -> Fitted:
    if model == "constant":
        return Fitted(model)
    named = named_model(model) if model != "plane" else None
    fixed = settings.text(
        "fixed",
        "Fixed parameters (optional)",
        placeholder=f"{named.parameters[0] if named else 'a'}=0",
        help=f"The model is {named.written}." if named else None,
        width=240,
    )
    return Fitted(model, fixed=parse_values(fixed))


def choose_fitting(
    settings: Settings,
    null: Fitted,
    columns: Sequence[str],
    shape: str,
    method: str,
    has_subjects: bool = False,
) -> dict[str, Any]:
    """Return how to fit, as fields of an analysis. `columns` are those that could hold weights.

    The shape "models" stands for several curves. For counts, the law sets the weights and the loss.
    """
    of_counts = METHODS[method].counts
    if of_counts and shape != "curve":
        return {"null": null}
    with st.expander("How it is fitted"):
        if shape == "curve":
            text = "A baseline, as in 0:50 or 2020-01:2020-06. All points are tested against it."
            on = settings.text("on", "Fit only on x within", placeholder="From:to", help=text)
            null = replace(null, on=on)
        if of_counts:
            return {"null": null}
        if has_subjects and shape == "curve" and can_be_lifted(null):
            label, text = FIT_OWN_LEVELS.label, FIT_OWN_LEVELS.help
            if settings.toggle("own_levels", label, null.model in _PLAIN, help=text):
                return {"null": replace(null, own_levels=True)}
        suited = (n for n in _WEIGHTS if shape != "surface" or "x" not in n)
        weights = settings.select(
            "weights",
            "Weights",
            {name: _WEIGHTS[name] for name in suited if columns or name != _COLUMN},
            "default",
            help="By default they follow a spread that grows with y, and there are none where it "
            "is even, or for least squares.",
        )
        column = None
        if weights == _COLUMN:
            text = "In proportion to one over each point's variance."
            column = settings.select(
                "weights_column", "Column of weights", columns, columns[0], help=text
            )
        text = "Instead of the Huber fit, which resists outliers."
        loss = "squares" if settings.toggle("squares", "Least squares", help=text) else "huber"
    return {
        "null": replace(null, loss=loss, weights=weights_named(weights)),
        "weights_column": column,
    }
