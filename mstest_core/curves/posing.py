"""From the request for a fit to the problem that the solvers are given."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mstest_core.arrays import Bools, Floats
from mstest_core.curves import starts
from mstest_core.curves.fitted import Fitted
from mstest_core.curves.formula import Formula, parse
from mstest_core.curves.models import Model, named_model
from mstest_core.curves.solvers import Problem
from mstest_core.errors import InputError, counted


class Posed(NamedTuple):
    request: Fitted
    title: str
    model: Model | None  # if it is the model's inner form that is fitted
    whole: Formula  # with the fixed parameters still in it
    problem: Problem  # at all points, unweighted
    rescaling: tuple[float, float]  # the problem's x is (x - centre) / unit
    guesses: Mapping[str, Floats]


def posed(request: Fitted, variables: dict[str, Floats], y: Floats, used: Bools) -> Posed:
    model = named_model(request.model)
    if model is not None and "x" not in variables:
        request, model = _as_surface(request, model), None
    elif model and (strays := set(request.fixed or ()) - set(model.parameters)):
        raise InputError(f"{min(strays)} is a parameter of a plane, and these data are a curve.")
    problem, rescaling = _problem_of(request, model, variables, used)
    title, guesses = (model.title, model.guesses) if model else (problem.formula.text, {})
    if model and request.fixed:  # it is the written parameters that are held, so fit those
        guesses = starts.as_written(model, problem[used], y[used], rescaling)
        problem = Problem(parse(model.written, parameters=True), variables)
        model, rescaling = None, (0.0, 1.0)
    held = Problem(problem.formula.holding(request.fixed or {}), problem.variables)
    _check_enough(held[used], "the data have" if used.all() else "the range to fit on has")
    return Posed(request, title, model, problem.formula, held, rescaling, guesses)


def _check_enough(problem: Problem, subject: str) -> None:
    count = len(problem.formula.parameters)
    distinct = len(np.unique(np.column_stack(list(problem.variables.values())), axis=0))
    if distinct <= count:
        raise InputError(
            f"There are too few points to test a fit: the model has {counted(count, 'parameter')} "
            f"and {subject} {counted(distinct, 'distinct x value')}. Choose a simpler model."
        )


def _as_surface(request: Fitted, model: Model) -> Fitted:
    formulas = {"constant": "level", "line": "intercept + slope1*x1 + slope2*x2"}
    if model.title not in formulas:
        raise InputError(f"A {model.title} is no surface. Fit constant, plane or a formula.")
    return replace(request, model=formulas[model.title])


def _problem_of(
    request: Fitted, model: Model | None, variables: dict[str, Floats], used: Bools
) -> tuple[Problem, tuple[float, float]]:
    if model is None:
        formula = parse(request.model, tuple(variables), parameters=True)
        if strays := {"x", "x1", "x2"} & set(formula.parameters):
            raise InputError(f"Write the formula in {' and '.join(variables)}, not {min(strays)}.")
        return Problem(formula, variables), (0.0, 1.0)
    x = variables["x"]
    if model.from_zero and x.min() < 0:
        advice = ""
        if model.in_doses:
            advice = " If x is the logarithm of the dose, fit the model 'logistic'."
        raise InputError(
            f"A {model.title} needs x of 0 or more, but x goes down to {x.min():g}.{advice}"
        )
    used_x = x[used]
    if model.from_zero:
        centre = 0.0
        unit = float(np.exp(np.mean(np.log(used_x[used_x > 0])))) if used_x.any() else 1.0
    else:
        centre, unit = float(used_x.min() / 2 + used_x.max() / 2), float(np.ptp(used_x) / 2) or 1.0
    return Problem(parse(model.inner, parameters=True), {"x": (x - centre) / unit}), (centre, unit)
