"""The parameters of a fit, with confidence intervals that allow for an uneven spread.

To first order a parameter's error is sum c_i e_i. Each e_i^2 is estimated from its own residual,
enlarged for leverage (the HC2 sandwich). Where few points carry most of the c, that estimate is
itself uncertain, and Bell and McCaffrey's degrees of freedom say by how much. It then leans on
the variance of all residuals, which is given the weight of two degrees.
"""

from collections.abc import Callable
from math import erf, sqrt

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats, Ints
from mstest_core.curves.fit import Fit
from mstest_core.curves.fitted import weighting_of
from mstest_core.curves.likelihood import LikelihoodFit
from mstest_core.curves.models import POSITIVE, named_model
from mstest_core.curves.scatter import places_of
from mstest_core.curves.solvers import solve_linear
from mstest_core.curves.solving.losses import scale_of, weights_of

COLUMNS = ["value", "lower", "upper"]
_BORROWED = 2  # degrees of freedom
_STOPS = np.linspace(0, 1, 9)[1:, None]


def estimates(fit: Fit, residuals: Floats, alpha: float, blocks: Ints | None) -> pd.DataFrame:
    """Return each parameter's value and the ends of its interval.

    `residuals` are weighted. What is fixed has no width, and what is not determined is NaN.
    """
    rows = {name: [value] * 3 for name, value in fit.parameters.items()}
    with np.errstate(all="ignore"):
        names, written = _written(fit)
        influence, basis, errors = _linearised(fit, residuals[fit.used])
        scores = influence * errors
        if blocks is not None:
            blocks = np.unique(blocks[fit.used], return_inverse=True)[1]
            scores = np.array([np.bincount(blocks, row) for row in scores])
            scores *= sqrt(scores.shape[1] / max(scores.shape[1] - len(scores), 1))
        most = max(len(errors) - basis.shape[1], 1) if blocks is None else 0
        gradients = _gradients(written, fit.estimate[0], np.hypot.reduce(scores, axis=1))
        for row, (name, gradient) in enumerate(zip(names, gradients, strict=True)):
            error = np.hypot.reduce(scored := gradient @ scores)
            if error > 0 and name not in fit.undetermined:
                freedom = _freedom(c := gradient @ influence, basis, blocks)
                pooled = np.hypot.reduce(c) * np.hypot.reduce(errors) / sqrt(len(errors))
                half = _half(error, freedom, pooled, most, alpha)
                half *= 1 + _for_weights(fit, freedom)
                step = half / error * scores @ (scored / error)
                rows[name][1:] = _ends(fit, name, half, step, written, row)
    rows |= {name: [np.nan] * 3 for name in fit.undetermined}
    return table_of(_with_half_lives(fit, rows))


def estimates_of_counts(
    fit: LikelihoodFit, inflation: Floats, freedom: float, alpha: float
) -> pd.DataFrame:
    """Return Wald's intervals: here the law gives each e_i^2, and extra spread an `inflation` of
    it.
    """
    rows = {name: [value] * 3 for name, value in fit.parameters.items()}
    with np.errstate(all="ignore"):
        names, written = _written(fit)
        influence = _influence(fit.weighted.jacobians(fit.estimate)[0].T)[0]
        scores = influence * np.sqrt(inflation[fit.used])
        gradients = _gradients(written, fit.estimate[0], np.hypot.reduce(scores, axis=1))
        for row, (name, gradient) in enumerate(zip(names, gradients, strict=True)):
            error = np.hypot.reduce(scored := gradient @ scores)
            if error > 0 and name not in fit.undetermined:
                half = _half(error, min(freedom, 1e9), 0, 0, alpha)
                step = half / error * scores @ (scored / error)
                rows[name][1:] = _ends(fit, name, half, step, written, row)
    if fit.title in ("constant", "level"):
        rows = {name: fit.count_law.clipped(np.array(ends)).tolist() for name, ends in rows.items()}
    return table_of(_with_half_lives(fit, rows | {name: [np.nan] * 3 for name in fit.undetermined}))


def _with_half_lives(fit: Fit, rows: dict[str, list[float]]) -> dict[str, list[float]]:
    """Return the rows with the half-life of each rate that the model has one for."""
    model = named_model(fit.request.model)
    for name, rate in model.half_lives.items() if model else ():
        value, lower, upper = np.maximum(rows[rate], 0)
        with np.errstate(divide="ignore"):
            rows = rows | {name: (np.log(2) / np.array([value, upper, lower])).tolist()}
    return rows


def table_of(rows: dict[str, list[float]]) -> pd.DataFrame:
    index = pd.Index(list(rows), "str", name="parameter")
    return pd.DataFrame(np.reshape(list(rows.values()), (-1, 3)), index, COLUMNS)


def _written(fit: Fit) -> tuple[tuple[str, ...], Callable[[Floats], Floats]]:
    """Return the free parameters that the user sees, and the way from the solver's own to them."""
    model, (centre, unit) = named_model(fit.request.model), fit.rescaling
    if model is None or fit.request.fixed:
        return fit.problem.formula.parameters, np.asarray
    origin = fit.parameters.get("x0", 0.0)
    return model.parameters, lambda inner: np.array(model.restore(inner, centre - origin, unit))


def _linearised(fit: Fit, residuals: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the c of the solver's parameters, an orthonormal basis of the design, and the e."""
    scale = scale_of(fit.loss, residuals, 0.0)
    weights = weights_of(fit.loss, residuals, scale, fit.values[fit.used])
    influence, basis = _influence((fit.weighted.jacobians(fit.estimate)[0] * np.sqrt(weights)).T)
    left = 1 - np.sum(basis**2, axis=1)  # a point with none left shows no error
    errors = np.where(left > 0.01, np.sqrt(weights) * residuals / np.sqrt(left), scale)
    # Only the points within Huber's threshold hold the fit in place. A small one has too few to
    # count, so they are counted in a wider window and scaled as for a normal law.
    threshold, window = fit.loss.threshold, max(fit.loss.threshold, 0.8)
    holding = np.mean(np.abs(residuals) <= window * scale)
    holding *= erf(threshold / sqrt(2)) / erf(window / sqrt(2))
    more = basis.shape[1] * min(1 / holding - 1, 1)  # Huber's correction for few points
    return influence * weights.mean() / holding * (1 + more / len(left)), basis, errors


def _influence(design: Floats) -> tuple[Floats, Floats]:
    """Return the design's pseudo-inverse, and an orthonormal basis of the design."""
    lengths = np.hypot.reduce(design, axis=0)
    lengths[lengths == 0] = 1
    basis, sizes, axes = np.linalg.svd(design / lengths, full_matrices=False)
    kept = sizes > 1e-10 * sizes[0]
    return (axes[kept].T / sizes[kept] / lengths[:, None]) @ basis[:, kept].T, basis[:, kept]


def _gradients(written: Callable[[Floats], Floats], inner: Floats, errors: Floats) -> Floats:
    steps = np.diag(1e-6 * np.maximum(np.abs(inner), np.minimum(errors, 1)) + 1e-300)
    return np.transpose([(written(inner + s) - written(inner - s)) / (2 * s.max()) for s in steps])


def _half(error: float, freedom: float, pooled: float, most: int, alpha: float) -> float:
    """Return half the interval.

    The `pooled` standard error has `most` degrees of freedom; 0 if none.
    """
    from scipy.special import stdtrit

    if most:
        error = np.hypot(sqrt(freedom) * error, sqrt(_BORROWED) * pooled) / sqrt(
            freedom + _BORROWED
        )
        freedom = min((freedom + _BORROWED) ** 2 / (freedom + _BORROWED**2 / most), most)
    return float(error * stdtrit(freedom, 1 - alpha / 2))


def _for_weights(fit: Fit, freedom: float) -> float:
    """Return the share to add for weights that were estimated. The factor was set by simulation.

    Replicates show the spread well, and a parameter that rests on one x value needs no weights.
    """
    if fit.law is None or weighting_of(fit.request) != "auto":
        return 0.0
    places = places_of(*fit.weighted.variables.values())
    return float(3 * max(1 - 2 / freedom, 0) * (places[-1] + 1) / len(places) ** 2)


def _freedom(c: Floats, basis: Floats, blocks: Ints | None) -> float:
    """Return Satterthwaite's degrees of freedom for sum a_i r_i^2, under errors of one spread."""
    c, leverage = c / np.abs(c).max(), np.minimum(np.sum(basis**2, axis=1), 0.99)
    a = c**2 / (1 - leverage)
    spread = np.sum(a**2 * (1 - 2 * leverage)) + np.sum(((basis.T * a) @ basis) ** 2)
    freedom = np.sum(c**2) ** 2 / spread
    if blocks is not None:
        shares = np.bincount(blocks, c**2)
        freedom = min(freedom, shares.sum() ** 2 / np.sum(shares**2) - 1)
    return float(np.clip(freedom, 1, len(c)))


def _ends(
    fit: Fit, name: str, half: float, step: Floats, written: Callable[[Floats], Floats], row: int
) -> list[float]:
    """Return the ends of an interval.

    The interval is symmetric in the solver's parameters, such as log EC50 or 1 / Km.

    If the written one turns back on the way to an end, it has passed through infinity.
    """
    value, is_named = fit.parameters[name], named_model(fit.request.model)
    if is_named and fit.request.fixed and name in POSITIVE and value > 0:
        return [value * np.exp(-half / value), value * np.exp(half / value)]
    if fit.solver is solve_linear or fit.undetermined:  # the way would lead along the valley
        return [value - half, value + half]
    ends = []
    for side in (-1, 1):
        gone = side * (
            np.array([written(p)[row] for p in fit.estimate + side * _STOPS * step]) - value
        )
        ends.append(value + side * (gone.max() if np.all(gone > -1e-12 * abs(value)) else np.inf))
    return ends
