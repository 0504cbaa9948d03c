"""Starting values: try many for the parameters that shape a curve, and solve for the rest."""

from collections.abc import Mapping

import numpy as np

from mstest_core.arrays import Bools, Floats, Ints
from mstest_core.curves.models import Model
from mstest_core.curves.solvers import Problem
from mstest_core.streams import fixed_generator

_TRIED, _KEPT, _POINTS = 1500, 12, 200


def linear_parameters(problem: Problem) -> Bools:
    """Return a set of parameters in which the formula is linear,
    found by moving them and looking.
    """
    count = len(problem.formula.parameters)
    # Several sizes, because a rate of 1 may flatten exp(-b x) to nothing on these data.
    sizes = np.array([1e-12, 1e-8, 1e-4, 1e-2, 1, 1e2, 1e4, -1e-2, -1])[:, None]
    probes = [size * (1.1 + np.arange(count) / 7) for size in sizes]
    probes += [
        np.full(count, value) + np.arange(count) / 7
        for v in problem.variables.values()
        for value in np.quantile(v, [0.3, 0.7])
    ]
    here, small = np.array(probes), thinned(problem)[0]
    linear = np.zeros(count, bool)
    for index in range(count):
        trial = linear | (np.arange(count) == index)
        slopes, moved = (
            small.jacobians(np.where(trial, f * here, here))[:, trial] for f in (1, -1.7)
        )
        if np.any(slopes[:, -1]) and np.allclose(slopes, moved, rtol=1e-9, atol=0):
            linear = trial
    return linear


def thinned(problem: Problem, most: int = _POINTS) -> tuple[Problem, Ints]:
    kept = np.unique(np.linspace(0, problem.n - 1, most).astype(int))
    return problem[kept], kept


def search(
    problem: Problem,
    y: Floats,
    linear: Bools,
    guesses: Mapping[str, Floats],
) -> Floats:
    """Return the most promising starts, one to a row. The draws are the same on every call."""
    names, rng = problem.formula.parameters, fixed_generator()
    general = _plausible_numbers(problem, y)
    pools = [guesses.get(name, general) for name in names]
    tried = np.column_stack([rng.choice(pool, _TRIED) for pool in pools])
    tried[:, linear] = 0
    tried = np.unique(tried, axis=0)

    small, kept = thinned(problem)
    if linear.any():
        design = small.jacobians(tried)[:, linear]
        unit = np.abs(design).max(axis=2, keepdims=True)
        unit[unit == 0] = 1
        target = np.nan_to_num(_without_spikes(y)[kept] - small.values(tried), posinf=0, neginf=0)
        tried[:, linear] = (
            np.einsum("bip,bi->bp", np.linalg.pinv(design / unit), target) / unit[..., 0]
        )
    misfit = np.abs(y[kept] - small.values(tried)).sum(axis=1)
    return tried[np.argsort(misfit)[:_KEPT]]


def as_written(
    model: Model, inner: Problem, y: Floats, rescaling: tuple[float, float]
) -> dict[str, Floats]:
    """Return guesses for a named model's written parameters, from the best starts of its inner
    form.
    """
    found = search(inner, y, linear_parameters(inner), model.guesses)
    restored = np.nan_to_num([model.restore(start_values, *rescaling) for start_values in found])
    return dict(zip(model.parameters, restored.T, strict=True))


def _without_spikes(y: Floats) -> Floats:
    if len(y) < 12:
        return y
    return np.median(np.lib.stride_tricks.sliding_window_view(np.pad(y, 1, "reflect"), 3), axis=1)


def _plausible_numbers(problem: Problem, y: Floats) -> Floats:
    """Return what a parameter might be: a plain number, a place, a width, a rate, or a height."""
    steps = np.geomspace(0.01, 3, 24)
    pools = [
        np.array([0.25, 0.5, 1, 1, 1.5, 2, 3, -0.5, -1, -2] * 2),
        np.quantile(y, [0.05, 0.5, 0.95]),
    ]
    for values in problem.variables.values():
        span = np.ptp(values) or 1.0
        rates = 1 / (span * steps)
        pools += [np.quantile(values, np.linspace(0, 1, 24)), span * steps, rates, -rates[::2]]
    return np.concatenate(pools)
