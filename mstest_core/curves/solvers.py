"""Fit one model to many versions of y at once: each row of `ys` is a resample.

Huber's loss is minimised by reweighted least squares, with the scale taken anew from the median
absolute residual at each step. Least squares is the case of an infinite threshold.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from mstest_core.arrays import Bools, Floats, Ints
from mstest_core.curves.derivatives import derivatives
from mstest_core.curves.formula import Formula

ROUGH = 1e-4  # the tolerance of a refit: of the fitted values, in units of the errors' scale
_STEPS, _PATIENCE = 300, 20
_NORMAL_QUARTILE = 0.6744897501960817


@dataclass(frozen=True)
class Loss:
    threshold: float  # in units of the scale
    least_scale: float  # where most residuals are zero, their median says nothing
    resolution: float  # a change this small is rounding error

    def scales(self, residuals: Floats) -> Floats:
        middle = np.sort(np.abs(residuals), axis=1)[
            :, [(residuals.shape[1] - 1) // 2, residuals.shape[1] // 2]
        ]
        return np.maximum(middle.mean(axis=1, keepdims=True) / _NORMAL_QUARTILE, self.least_scale)

    def weights(self, residuals: Floats, scales: Floats, fitted: Any = None) -> Floats:
        """`fitted` is for a loss whose variance follows the curve."""
        return 1 / np.maximum(np.abs(residuals) / (self.threshold * scales), 1)

    def total(self, residuals: Floats, scales: Floats, fitted: Any = None) -> Floats:
        """NaN counts as infinite."""
        size = np.abs(residuals) / scales
        capped = np.minimum(size, self.threshold)
        total = np.sum(capped * (size - capped / 2), axis=1)
        return np.where(np.isnan(total), np.inf, total)


class Solution(NamedTuple):
    parameters: Floats
    fitted: Floats
    converged: Bools


@dataclass(frozen=True, eq=False)
class Problem:
    """A formula on fixed values of its variables. Parameters come one set to a row."""

    formula: Formula
    variables: dict[str, Floats]
    spreads: Floats | None = None  # for a weighted fit: the unit of each point's value

    def __getitem__(self, points: Ints | Bools) -> "Problem":
        variables = {name: values[points] for name, values in self.variables.items()}
        spreads = None if self.spreads is None else self.spreads[points]
        return Problem(self.formula, variables, spreads)

    @property
    def n(self) -> int:
        return len(next(iter(self.variables.values())))

    def _bound(self, parameters: Floats) -> dict[str, Floats]:
        return self.variables | dict(
            zip(self.formula.parameters, parameters.T[..., None], strict=True)
        )

    def values(self, parameters: Floats) -> Floats:
        return self._at_each_point(self.formula(self._bound(parameters)), len(parameters))

    def jacobians(self, parameters: Floats) -> Floats:
        """Indexed by row, parameter and point."""
        slopes = derivatives(self.formula, self._bound(parameters))
        return np.stack([self._at_each_point(own, len(parameters)) for own in slopes], axis=1)

    def _at_each_point(self, values: Floats, rows: int) -> Floats:
        values = values if self.spreads is None else values / self.spreads
        return np.broadcast_to(values, (rows, self.n))


def solve_linear(
    problem: Problem, ys: Floats, starts: Floats, loss: Loss, tolerance: float
) -> Solution:
    """For a formula that is linear in its parameters. Works in an orthonormal basis."""
    design = problem.jacobians(starts[:1])[0].T
    basis, triangle = np.linalg.qr(design)
    pairs = basis[:, :, None] * basis[:, None, :]
    fitted, moved = problem.values(starts).copy(), np.zeros(starts.shape)
    active = np.arange(len(ys))
    for _ in range(_STEPS):
        residuals = ys[active] - fitted[active]
        scales = loss.scales(residuals)
        weights = loss.weights(residuals, scales)
        step = _solve(np.tensordot(weights, pairs, 1), (weights * residuals) @ basis, 1e-14)
        fitted[active] += step @ basis.T
        moved[active] += step
        negligible = np.maximum(tolerance * scales, loss.resolution) * np.sqrt(problem.n)
        active = active[np.linalg.norm(step / negligible, axis=1) > 1]
        if not len(active):
            break
    parameters = starts + np.linalg.solve(triangle, moved.T).T
    # The loss is convex. Among very few points its scale may still be shrinking, to no effect.
    return Solution(parameters, fitted, np.isfinite(fitted.sum(axis=1)))


def solve_nonlinear(
    problem: Problem, ys: Floats, starts: Floats, loss: Loss, tolerance: float
) -> Solution:
    """Levenberg and Marquardt's method. scipy's would take one resample at a time."""
    parameters, fitted = starts.copy(), problem.values(starts).copy()
    damping, converged = np.full(len(ys), 1e-4), np.zeros(len(ys), bool)
    active = np.flatnonzero(np.isfinite(fitted).all(axis=1))
    recent = np.zeros(len(ys))  # the gain since the last look
    for step in range(1, _STEPS + 1):
        if not len(active):
            break
        residuals = ys[active] - fitted[active]
        scales = loss.scales(residuals)
        jacobians = problem.jacobians(parameters[active]) / scales[..., None]
        weighted = jacobians * loss.weights(residuals, scales, fitted[active])[:, None]
        curvature = np.einsum("bpi,bqi->bpq", weighted, jacobians)
        gradient = np.einsum("bpi,bi->bp", weighted, residuals / scales)

        trial = parameters[active] + _solve(curvature, gradient, damping[active])
        values = problem.values(trial)
        before = loss.total(residuals, scales, fitted[active])
        gain = before - loss.total(ys[active] - values, scales, values)
        better = gain > 0
        parameters[active[better]], fitted[active[better]] = trial[better], values[better]
        damping[active] = np.maximum(damping[active] * np.where(better, 1 / 5, 4), 1e-14)

        # Done when a full step promises nothing, or when steps bring nothing however short.
        promised = np.sum(gradient * _solve(curvature, gradient, 1e-14), axis=1)
        enough = tolerance**2 * problem.n
        stalled = (better & (gain < enough / 100)) | (damping[active] > 1e8)
        done = (promised < enough) | stalled
        recent[active[better]] += gain[better]
        if tolerance >= ROUGH and step % _PATIENCE == 0:  # or when creeping along a valley
            done |= recent[active] < 0.01 * (step / _PATIENCE - 1) ** 1.5
            recent[:] = 0
        converged[active[done]] = np.isfinite(curvature[done]).all(axis=(1, 2))
        active = active[~done]
    return Solution(parameters, fitted, converged)


def _solve(matrices: Floats, vectors: Floats, damping: Floats | float) -> Floats:
    """(A + damping diag(A))^-1 b for each row, scaled first so that units do not matter."""
    unit = np.sqrt(np.einsum("bpp->bp", matrices))
    unit = np.where(unit > 0, unit, 1)
    scaled = np.nan_to_num(matrices / unit[:, :, None] / unit[:, None, :], posinf=0, neginf=0)
    scaled += np.multiply.outer(damping, np.eye(unit.shape[1]))
    return np.linalg.solve(scaled, (vectors / unit)[..., None])[..., 0] / unit
