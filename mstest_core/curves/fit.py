"""Fit a model to the data, and again to each resample."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.curves import equation, starts
from mstest_core.curves.fitted import Fitted
from mstest_core.curves.formula import parse
from mstest_core.curves.models import Model, named_model
from mstest_core.curves.solvers import Loss, Problem, Solution, solve_linear, solve_nonlinear
from mstest_core.errors import InputError, counted, quoted

HUBER = 1.345  # 95% of the efficiency of least squares under normal errors
NEAR_MEDIAN = 0.2  # for the sign test, whose curve must pass through the errors' median
_TOLERANCE, _REFIT_TOLERANCE = 1e-9, 1e-4  # of the fitted values, in units of the errors' scale
_EPSILON = float(np.finfo(np.float64).eps)

Solver = Callable[[Problem, Floats, Floats, Loss, float], Solution]


class FitFailed(InputError):
    pass


@dataclass(frozen=True, eq=False)
class Fit:
    request: Fitted
    title: str
    equation: str  # a formula with the fitted numbers in it
    parameters: dict[str, float]
    values: Floats
    size: float  # of the numbers behind the values, whose rounding error they carry
    is_determined: bool  # the data tell the parameters apart
    _problem: Problem
    _solver: Solver
    _loss: Loss
    _estimate: Floats
    _rescaling: tuple[float, float]

    def curve(self, x: Floats) -> Floats:
        centre, unit = self._rescaling
        return Problem(self._problem.formula, {"x": (x - centre) / unit}).values(self._estimate)[0]

    def reordered(self, order: Ints) -> "Fit":
        variables = {name: values[order] for name, values in self._problem.variables.items()}
        problem = Problem(self._problem.formula, variables)
        return replace(self, values=self.values[order], _problem=problem)

    def again(self, ys: Floats) -> Solution:
        """The same fit to each row of `ys`, started from this one."""
        with np.errstate(all="ignore"):
            start = np.repeat(self._estimate, len(ys), axis=0)
            return self._solver(self._problem, ys, start, self._loss, _REFIT_TOLERANCE)


def fit(request: Fitted, variables: dict[str, Floats], y: Floats, to_median: bool = False) -> Fit:
    model = named_model(request.model)
    if model is not None and "x" not in variables:
        request, model = _as_surface(request, model), None
    problem, rescaling = _problem_of(request, model, variables)
    count = len(problem.formula.parameters)
    distinct = len(np.unique(np.column_stack(list(variables.values())), axis=0))
    if distinct <= count:
        raise InputError(
            f"There are too few points to test a fit: the model has {counted(count, 'parameter')} "
            f"and the data have {counted(distinct, 'distinct x value')}. Choose a simpler model."
        )
    threshold = np.inf if request.loss == "squares" else NEAR_MEDIAN if to_median else HUBER
    size = float(np.quantile(np.abs(y), 0.9) or np.abs(y).max() or 1.0)
    loss = Loss(threshold, max(rounding_step(y) / 4, 64 * _EPSILON * size), 2 * _EPSILON * size)

    with np.errstate(all="ignore"):
        linear = starts.linear_parameters(problem)
        determined = linear.all() and _is_determined(problem, np.ones((1, count)))
        solver = solve_linear if determined else solve_nonlinear
        tried = starts.search(
            problem, y, linear, model.guesses if model else {}, request.start or {}
        )
        estimate, values = _best(solver, problem, y, tried, loss, request)
        scale = float(loss.scales((y - values)[None]).item())
        text, parameters = equation.written(
            model, problem.formula, estimate[0], rescaling, variables, values, scale
        )
        terms = np.abs(problem.jacobians(estimate)[0].T * estimate).max()
        return Fit(
            request=request,
            title=model.title if model else problem.formula.text,
            equation=text,
            parameters=parameters,
            values=values,
            size=16 * min(max(size, terms), 1e3 * size),
            is_determined=determined or _is_determined(problem, estimate),
            _problem=problem,
            _solver=solver,
            _loss=loss,
            _estimate=estimate,
            _rescaling=rescaling,
        )


def _as_surface(request: Fitted, model: Model) -> Fitted:
    formulas = {"constant": "level", "line": "intercept + slope1*x1 + slope2*x2"}
    if model.title not in formulas:
        raise InputError(f"A {model.title} is no surface. Fit constant, plane or a formula.")
    return replace(request, model=formulas[model.title])


def rounding_step(y: Floats) -> float:
    """The step to which y was rounded, if that leaves many values equal; else 0."""
    values = np.unique(y)
    gaps = np.diff(values)
    gaps = gaps[gaps > 8 * _EPSILON * np.abs(values[1:])]
    if not 0 < len(gaps) < 0.8 * len(y) - 1:
        return 0.0
    steps = gaps / gaps.min()
    return float(gaps.min()) if np.mean(np.abs(steps - steps.round()) < 0.02) > 0.9 else 0.0


def _problem_of(
    request: Fitted, model: Model | None, variables: dict[str, Floats]
) -> tuple[Problem, tuple[float, float]]:
    if model is None:
        formula = parse(request.model, tuple(variables), parameters=True)
        if strays := {"x", "x1", "x2"} & set(formula.parameters):
            raise InputError(f"Write the formula in {' and '.join(variables)}, not {min(strays)}.")
        return Problem(formula, variables), (0.0, 1.0)
    x = variables["x"]
    if model.from_zero and x.min() < 0:
        raise InputError(f"A {model.title} needs x of 0 or more, but x goes down to {x.min():g}.")
    if model.from_zero:
        centre, unit = 0.0, float(np.exp(np.mean(np.log(x[x > 0])))) if x.any() else 1.0
    else:
        centre, unit = float(x.min() / 2 + x.max() / 2), float(np.ptp(x) / 2) or 1.0
    return Problem(parse(model.inner, parameters=True), {"x": (x - centre) / unit}), (centre, unit)


def _best(
    solver: Solver, problem: Problem, y: Floats, tried: Floats, loss: Loss, request: Fitted
) -> tuple[Floats, Floats]:
    """Follow every start on a part of the data, and the best of them on all."""
    if len(tried) > 1:
        small, kept = starts.thinned(problem, 1000)
        found = solver(small, np.tile(y[kept], (len(tried), 1)), tried, loss, _REFIT_TOLERANCE)
        residuals = y[kept] - found.fitted
        misfit = loss.total(residuals, np.nanmin(np.append(loss.scales(residuals), np.inf)))
        tried = found.parameters[[np.argmin(misfit)]]
    found = solver(problem, y[None], tried, loss, _TOLERANCE)
    if not found.converged[0]:  # far along a flat valley, the curve is still good enough to test
        found = solver(problem, y[None], found.parameters, loss, _REFIT_TOLERANCE)
    if not np.isfinite(found.fitted).all():
        raise FitFailed(
            f"The fit of {quoted(request.model, 60)} failed: the curve is undefined at some x for "
            "the starting values. Give other starting values, or choose another model."
        )
    if not found.converged[0]:
        raise FitFailed(
            f"The fit of {quoted(request.model, 60)} failed: it did not settle. The model may not "
            "suit the data. Choose another, or write it as a formula with starting values."
        )
    return found.parameters, found.fitted[0]


def _is_determined(problem: Problem, estimate: Floats) -> bool:
    slopes = problem.jacobians(estimate)[0]
    unit = np.abs(slopes).max(axis=1, keepdims=True)
    return bool(unit.all() and np.linalg.cond(slopes / unit) < 1e10)
