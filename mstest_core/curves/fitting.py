"""Fit a model to the data: pose the problem, find its optimum, weight it, and write it out."""

from dataclasses import replace
from functools import partial
from itertools import compress

import numpy as np

from mstest_core.arrays import Bools, Floats
from mstest_core.curves import equation, starts
from mstest_core.curves.determination import has_full_rank, undetermined, without_a_slope
from mstest_core.curves.fit import Fit
from mstest_core.curves.fitted import Fitted, weighting_of
from mstest_core.curves.formula import parse
from mstest_core.curves.models import named_model
from mstest_core.curves.optimum import Task
from mstest_core.curves.posing import Posed, posed
from mstest_core.curves.reweighting import Reweighting, Weighted
from mstest_core.curves.scatter import size_of
from mstest_core.curves.solvers import Problem, Solution, solve_linear, solve_nonlinear
from mstest_core.curves.solving.losses import scale_of
from mstest_core.curves.weights import given_spreads
from mstest_core.errors import InputError, quoted

HUBER = 1.345  # 95% of the efficiency of least squares under normal errors
NEAR_MEDIAN = 0.2  # for the sign test, whose curve must pass through the errors' median


class FitFailed(InputError):
    pass


def fit(
    request: Fitted,
    variables: dict[str, Floats],
    y: Floats,
    to_median: bool = False,
    used: Bools | None = None,
) -> Fit:
    """Return the model fitted to these sorted points. `used` marks those within `request.on`."""
    used = np.ones(len(y), bool) if used is None else used
    threshold = np.inf if request.loss == "squares" else NEAR_MEDIAN if to_median else HUBER
    weighting = weighting_of(request)
    with np.errstate(all="ignore"):
        pose = posed(request, variables, y, used)
        problem, spreads = pose.problem[used], given_spreads(weighting, variables)
        linear = starts.linear_parameters(problem)
        is_linear = linear.all() and has_full_rank(problem.jacobians(np.ones((1, len(linear))))[0])
        task = Task.of(solve_linear if is_linear else solve_nonlinear, problem, y[used], threshold)
        found, tried = _solved(task, pose, linear)
        plain = Reweighting(task, found, tried[: 0 if is_linear else None])
        best = plain.by_name(weighting) if spreads is None else plain.by(spreads[used])
        checked(best.found, request)
        values = pose.problem.values(best.found.parameters)[0]
        values = found.fitted[0] if best.task is task and used.all() else values
        spreads = best.law.spreads(values) if best.law else spreads
        left_own_start = bool(request.start) and len(tried) > 0
        return described(pose, best, variables, values, used, spreads, left_own_start)


def _solved(task: Task, pose: Posed, linear: Bools) -> tuple[Solution, Floats]:
    """Return the solution, and the searched starts; none of them, if the user's own were kept."""
    names, given = task.problem.formula.parameters, pose.request.start or {}
    search = partial(starts.search, task.problem, task.y, linear)
    tried = search(pose.guesses)
    if not given:
        return checked(task.best(tried), pose.request), tried
    pools = {**pose.guesses, **{name: np.array([value]) for name, value in given.items()}}
    users_start = (
        np.array([[given[n] for n in names]]) if len(given) == len(names) else search(pools)
    )
    found, is_own = task.from_own_start(users_start, tried)
    return checked(found, pose.request), tried[: 0 if is_own else None]


def checked(found: Solution, request: Fitted) -> Solution:
    if found.converged[0]:
        return found
    is_defined = np.isfinite(found.fitted).all()
    cause = "it did not settle" if is_defined else "the curve is undefined at some x"
    advice = "other starting values" if request.start else "starting values"
    if named_model(request.model):
        advice = "it as a formula with starting values"
    raise FitFailed(
        f"The fit of {quoted(request.model, 60)} failed: {cause}, from every start that was tried. "
        f"Choose another model, or give {advice}."
    )


def described(
    pose: Posed,
    best: Weighted,
    variables: dict[str, Floats],
    values: Floats,
    used: Bools,
    spreads: Floats | None,
    left_own_start: bool,
) -> Fit:
    (task, (estimate, fitted, _), law), model, fixed = best, pose.model, pose.request.fixed or {}
    scale = scale_of(task.loss, task.y - fitted[0], 0.0)
    known = dict(zip(task.problem.formula.parameters, estimate[0], strict=True)) | dict(fixed)
    every = np.array([known[name] for name in pose.whole.parameters])
    noise = scale * (1.0 if spreads is None else spreads)
    form = equation.written(model, pose.whole, every, pose.rescaling, variables, values, noise)
    # Away from x = 0 a shifted model's written parameters are loose, though the curve is not.
    is_sure = bool(model and not model.from_zero) and not (
        undetermined(task.problem.jacobians(estimate)[0], estimate[0], scale).any()
    )
    seen, is_linear = Problem(pose.whole, variables, spreads)[used], task.solver is solve_linear
    terms = pose.problem[used].jacobians(estimate)[0].T * estimate
    size = size_of(task.y * (1.0 if spreads is None else spreads[used]))
    return Fit(
        request=pose.request,
        title=pose.title,
        equation=form.equation,
        parameters=form.parameters,
        values=values,
        size=16 * min(max(size, np.abs(terms).max()), 1e3 * size),
        undetermined=() if is_linear else _loose(pose, form, seen, scale, is_sure),
        left_own_start=left_own_start,
        used=used,
        spreads=spreads,
        law=law,
        problem=pose.problem,
        estimate=estimate,
        rescaling=pose.rescaling,
        solver=task.solver,
        loss=task.loss,
    )


def _loose(
    pose: Posed, form: equation.Form, seen: Problem, scale: float, is_sure: bool
) -> tuple[str, ...]:
    """Return the parameters that the data leave open.

    `is_sure` says that the solver's own parameters are determined.
    """
    free = (pose.model or pose.problem.formula).parameters
    held = {k: v for k, v in form.parameters.items() if k not in free}
    formula = parse(form.text, tuple(seen.variables), parameters=True).holding(held)
    names, values = formula.parameters, np.array([form.parameters[n] for n in formula.parameters])
    slopes = replace(seen, formula=formula).jacobians(values[None])[0]
    loose = set() if is_sure else set(compress(names, undetermined(slopes, values, scale)))
    if named_model(pose.request.model):
        x = seen.variables["x"] - form.parameters.get("x0", 0.0)
        loose |= without_a_slope(names, slopes, values, scale, x)
    return tuple(name for name in names if name in loose)
