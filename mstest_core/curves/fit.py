"""Fit a model to the data, and again to each resample."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress

import numpy as np

from mstest_core.arrays import Bools, Floats, Ints
from mstest_core.curves import equation, starts
from mstest_core.curves.determination import has_full_rank, undetermined
from mstest_core.curves.fitted import Fitted
from mstest_core.curves.formula import parse
from mstest_core.curves.models import Model, named_model
from mstest_core.curves.optimum import Solver, Task
from mstest_core.curves.solvers import ROUGH, Loss, Problem, Solution, solve_linear, solve_nonlinear
from mstest_core.errors import InputError, counted, quoted

HUBER = 1.345  # 95% of the efficiency of least squares under normal errors
NEAR_MEDIAN = 0.2  # for the sign test, whose curve must pass through the errors' median
_EPSILON = float(np.finfo(np.float64).eps)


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
    undetermined: tuple[str, ...]  # the parameters that the data leave open
    left_own_start: bool  # the user's starting values ended far worse than searched ones
    _problem: Problem
    _solver: Solver
    _loss: Loss
    _estimate: Floats
    _rescaling: tuple[float, float]

    @property
    def label(self) -> str:
        """For people: without numbers that mean nothing."""
        return self.title if self.undetermined else self.equation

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
            return self._solver(self._problem, ys, start, self._loss, ROUGH)


def fit(request: Fitted, variables: dict[str, Floats], y: Floats, to_median: bool = False) -> Fit:
    model = named_model(request.model)
    if model is not None and "x" not in variables:
        request, model = _as_surface(request, model), None
    elif model and (strays := set(request.fixed or ()) - set(model.parameters)):
        raise InputError(f"{min(strays)} is a parameter of a plane, and these data are a curve.")
    problem, rescaling = _problem_of(request, model, variables)
    title, guesses = (model.title, model.guesses) if model else (problem.formula.text, {})
    threshold = np.inf if request.loss == "squares" else NEAR_MEDIAN if to_median else HUBER
    size = float(np.quantile(np.abs(y), 0.9) or np.abs(y).max() or 1.0)
    loss = Loss(threshold, max(rounding_step(y) / 4, 64 * _EPSILON * size), 2 * _EPSILON * size)

    with np.errstate(all="ignore"):
        if model and request.fixed:  # it is the written parameters that are held, so fit those
            guesses = starts.as_written(model, problem, y, rescaling)
            problem = Problem(parse(model.written, parameters=True), variables)
            model, rescaling = None, (0.0, 1.0)
        whole = problem.formula
        problem = Problem(whole.holding(request.fixed or {}), problem.variables)
        _check_enough(problem)
        linear = starts.linear_parameters(problem)
        is_linear = linear.all() and has_full_rank(problem.jacobians(np.ones((1, len(linear))))[0])
        task = Task(solve_linear if is_linear else solve_nonlinear, problem, y, loss)
        (estimate, (values,), _), is_own = _solved(task, request, linear, guesses)
        scale = float(loss.scales((y - values)[None]).item())
        known = dict(zip(problem.formula.parameters, estimate[0], strict=True))
        every = np.array([{**known, **(request.fixed or {})}[name] for name in whole.parameters])
        form = equation.written(model, whole, every, rescaling, variables, values, scale)
        slopes, free = problem.jacobians(estimate)[0], (model or problem.formula).parameters
        # Away from x = 0 a shifted model's written parameters are loose, though the curve is not.
        is_sure = is_linear or (
            model and not model.from_zero and not undetermined(slopes, estimate[0], scale).any()
        )
        return Fit(
            request=request,
            title=title,
            equation=form.equation,
            parameters=form.parameters,
            values=values,
            size=16 * min(max(size, np.abs(slopes.T * estimate).max()), 1e3 * size),
            undetermined=() if is_sure else _loose(form, free, variables, scale),
            left_own_start=bool(request.start) and not is_own,
            _problem=problem,
            _solver=task.solver,
            _loss=loss,
            _estimate=estimate,
            _rescaling=rescaling,
        )


def _check_enough(problem: Problem) -> None:
    count = len(problem.formula.parameters)
    distinct = len(np.unique(np.column_stack(list(problem.variables.values())), axis=0))
    if distinct <= count:
        raise InputError(
            f"There are too few points to test a fit: the model has {counted(count, 'parameter')} "
            f"and the data have {counted(distinct, 'distinct x value')}. Choose a simpler model."
        )


def _solved(
    task: Task, request: Fitted, linear: Bools, guesses: Mapping[str, Floats]
) -> tuple[Solution, bool]:
    """And whether it came from the user's starting values."""
    names, given = task.problem.formula.parameters, request.start or {}
    search = partial(starts.search, task.problem, task.y, linear)
    if given:
        pools = {**guesses, **{name: np.array([value]) for name, value in given.items()}}
        own = np.array([[given[n] for n in names]]) if len(given) == len(names) else search(pools)
        found, is_own = task.from_own_start(own, search(guesses))
    else:
        found, is_own = task.best(search(guesses)), False
    if found.converged[0]:
        return found, is_own
    is_defined = np.isfinite(found.fitted).all()
    cause = "it did not settle" if is_defined else "the curve is undefined at some x"
    advice = "other starting values" if given else "starting values"
    if named_model(request.model):
        advice = "it as a formula with starting values"
    raise FitFailed(
        f"The fit of {quoted(request.model, 60)} failed: {cause}, from every start that was tried. "
        f"Choose another model, or give {advice}."
    )


def _loose(
    form: equation.Form, free: tuple[str, ...], variables: dict[str, Floats], scale: float
) -> tuple[str, ...]:
    held = {k: v for k, v in form.parameters.items() if k not in free}
    formula = parse(form.text, tuple(variables), parameters=True).holding(held)
    values = np.array([form.parameters[name] for name in formula.parameters])
    slopes = Problem(formula, variables).jacobians(values[None])[0]
    return tuple(compress(formula.parameters, undetermined(slopes, values, scale)))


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
        advice = " If x is the logarithm of the dose, fit the model 'logistic'." * model.in_doses
        raise InputError(
            f"A {model.title} needs x of 0 or more, but x goes down to {x.min():g}.{advice}"
        )
    if model.from_zero:
        centre, unit = 0.0, float(np.exp(np.mean(np.log(x[x > 0])))) if x.any() else 1.0
    else:
        centre, unit = float(x.min() / 2 + x.max() / 2), float(np.ptp(x) / 2) or 1.0
    return Problem(parse(model.inner, parameters=True), {"x": (x - centre) / unit}), (centre, unit)
