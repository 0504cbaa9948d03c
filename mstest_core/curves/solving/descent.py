"""The solvers' loops. Each row of `ys` is fitted by itself, and its row of `fitted` is updated."""

import numpy as np

from mstest_core.arrays import Bools, Floats
from mstest_core.curves.solving.losses import Loss, scale_of, total_of, weights_of
from mstest_core.curves.solving.program import Program, run, workspace
from mstest_core.scan.jit import compiled, compiled_sum

ROUGH = 1e-4  # the tolerance of a refit: of the fitted values, in units of the errors' scale
_STEPS, _PATIENCE, _UNDAMPED = 300, 20, 1e-14


@compiled
def reweighted(basis: Floats, ys: Floats, fitted: Floats, loss: Loss, tolerance: float) -> Floats:
    """Fit by reweighted least squares,
    and return how far each fit moved along each row of `basis`.
    """
    count, n = basis.shape
    moved, residuals, scale = np.zeros((len(ys), count)), np.empty(n), 0.0
    for row in range(len(ys)):
        y, curve = ys[row], fitted[row]
        for _ in range(_STEPS):
            for i in range(n):
                residuals[i] = y[i] - curve[i]
            scale = scale_of(loss, residuals, scale)
            weights = weights_of(loss, residuals, scale, curve)
            step = _solved(_normal_equations(basis, weights, residuals), _UNDAMPED)
            negligible, length = max(tolerance * scale, loss.resolution), 0.0
            for p in range(count):
                moved[row, p] += step[p]
                length += (step[p] / negligible) ** 2
                along, distance = basis[p], step[p]
                for i in range(n):
                    curve[i] += distance * along[i]
            if not length > n:
                break
    return moved


@compiled
def marquardt(
    program: Program, ys: Floats, parameters: Floats, fitted: Floats, loss: Loss, tolerance: float
) -> Bools:
    """Move the `parameters` by Levenberg and Marquardt's method, and return which converged."""
    converged = np.zeros(len(ys), np.bool_)
    for row in range(len(ys)):
        converged[row] = _descend(program, ys[row], parameters[row], fitted[row], loss, tolerance)
    return converged


@compiled
def _descend(
    program: Program, y: Floats, parameters: Floats, fitted: Floats, loss: Loss, tolerance: float
) -> bool:
    """Descend from one start, and return whether that converged.

    `seen` has the values and the slopes at the last trial.
    """
    results, seen = workspace(program), np.empty((len(parameters) + 1, len(y)))
    trial, residuals = np.empty(len(parameters)), np.empty(len(y))
    run(program, parameters, results, seen)
    _copy(seen[0], fitted)
    if not _is_finite(fitted):
        return False
    enough, damping, recent, scale, is_better = tolerance**2 * len(y), 1e-4, 0.0, 0.0, True
    system, before, promised = np.empty((0, 0)), 0.0, 0.0
    for step in range(1, _STEPS + 1):
        if is_better:
            for i in range(len(y)):
                residuals[i] = y[i] - fitted[i]
            scale = scale_of(loss, residuals, scale)
            weights = weights_of(loss, residuals, scale, fitted)
            _copy(residuals, seen[0])
            _divide(seen.reshape(-1), scale)
            system = _normal_equations(seen[1:], weights, seen[0])
            before, promised = total_of(loss, y, fitted, scale), 0.0
            for p, change in enumerate(_solved(system, _UNDAMPED)):
                promised += system[p, -1] * change

        for p, change in enumerate(_solved(system, damping)):
            trial[p] = parameters[p] + change
        run(program, trial, results, seen)
        gain = before - total_of(loss, y, seen[0], scale)
        is_better = gain > 0
        if is_better:
            _copy(trial, parameters)
            _copy(seen[0], fitted)
            recent += gain
        damping = max(damping / 5 if is_better else damping * 4, _UNDAMPED)

        # Done when a full step promises nothing, or when steps bring nothing however short.
        is_done = (promised < enough) | (is_better & (gain < enough / 100)) | (damping > 1e8)
        if tolerance >= ROUGH and step % _PATIENCE == 0:  # or when creeping along a valley
            is_done |= recent < 0.01 * (step / _PATIENCE - 1) ** 1.5
            recent = 0.0
        if is_done:
            return _is_finite(system.reshape(-1))
    return False


@compiled_sum
def _normal_equations(slopes: Floats, weights: Floats, residuals: Floats) -> Floats:
    """Return the curvature, with the gradient as a last column."""
    count = len(slopes)
    system = np.empty((count, count + 1))
    for p in range(count):
        for q in range(p, count + 1):
            one, other, total = slopes[p], slopes[q] if q < count else residuals, 0.0
            for i in range(len(weights)):
                total += weights[i] * one[i] * other[i]
            system[p, q] = total
        for q in range(p):
            system[p, q] = system[q, p]
    return system


@compiled
def _solved(system: Floats, damping: float) -> Floats:
    """Return (A + damping diag(A))^-1 b by elimination,
    scaled first so that units do not matter.
    """
    count = len(system)
    units, rows, found = np.empty(count), np.empty(system.shape), np.empty(count)
    for p in range(count):
        units[p] = np.sqrt(system[p, p]) if system[p, p] > 0 else 1.0
    for p in range(count):
        for q in range(count):
            scaled = system[p, q] / units[p] / units[q]
            rows[p, q] = (scaled if np.isfinite(scaled) else 0.0) + damping * (p == q)
        rows[p, count] = system[p, count] / units[p]
    for p in range(count):  # positive definite, so it needs no pivoting
        for below in range(p + 1, count):
            factor = rows[below, p] / rows[p, p]
            for q in range(p, count + 1):
                rows[below, q] -= factor * rows[p, q]
    for p in range(count - 1, -1, -1):
        unknown = rows[p, count] / rows[p, p]
        found[p] = unknown / units[p]
        for above in range(p):
            rows[above, count] -= unknown * rows[above, p]
    return found


# Loops, as numba's array forms are slow to compile: `target[:] = values` alone takes seconds.
@compiled
def _copy(values: Floats, target: Floats) -> None:
    for i in range(len(values)):
        target[i] = values[i]


@compiled
def _divide(values: Floats, divisor: float) -> None:
    for i in range(len(values)):
        values[i] /= divisor


@compiled
def _is_finite(values: Floats) -> bool:
    count = 0
    for i in range(len(values)):
        count += np.isfinite(values[i])
    return count == len(values)
