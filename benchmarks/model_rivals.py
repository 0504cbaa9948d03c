"""A model's check beside curvature tests, and beside a slice finder.

    pip install sliceline && python -m benchmarks.model_rivals

A curvature test adds one predictor's square to the linear model, and Holm's correction covers the
predictors. The robust one has sandwich errors. sliceline needs categories, and gets ten bins of
each predictor, the squared errors, and slices of up to two predictors.
"""

from functools import partial

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy import stats
from sliceline import Slicefinder

from benchmarks.common import heading, medians, table
from benchmarks.model_check import checked, correlated, errors, fault, faulty_model, means
from benchmarks.simulation import FEWER
from mstest_core import check_model
from mstest_core.arrays import Floats


def curvature_pvalues(predictors: pd.DataFrame, y: pd.Series) -> Floats:
    """Return the classical and the robust p-value of each predictor's square, as two rows."""
    columns = np.column_stack([np.ones(len(y)), predictors])
    both = np.column_stack([y, predictors**2])
    residuals, *squares = (both - columns @ np.linalg.lstsq(columns, both)[0]).T
    freedom, scores = len(y) - columns.shape[1] - 1, []
    for square in squares:
        rest = residuals - square * (square @ residuals) / (square @ square)
        variances = (square @ square) * (rest @ rest) / freedom, square**2 @ rest**2
        scores.append(square @ residuals / np.sqrt(variances))
    return np.asarray(2 * stats.t.sf(np.abs(scores), freedom).T)


def _rejections(rng: Generator, rho: float, shape: str, height: float, law: str) -> list[bool]:
    predictors = correlated(rng, rho)
    y = predictors.sum(axis=1) + height * fault(predictors, shape)
    y += errors(rng, law, predictors["x0"])
    smallest = curvature_pvalues(predictors, y).min(axis=1)
    return [checked(rng, predictors, y).reject, *(smallest <= 0.1 / predictors.shape[1])]


def _sliced(predictors: pd.DataFrame, residuals: pd.Series) -> None:
    bins = predictors.apply(pd.qcut, q=10, labels=False)
    Slicefinder(alpha=0.95, k=5, max_l=2, min_sup=20, verbose=False).fit(bins, residuals**2)


def main() -> None:
    heading("A model's check beside curvature tests: 6 predictors, 1,000 rows, a linear fit")
    cases = [(0.8, "none", 0.0, law) for law in ("normal", "lognormal", "funnel", "steep funnel")]
    faults = {"bend": 0.2, "top fifth": 0.5, "top 3%": 1.0, "bump": 0.5}
    cases += [(0.8, shape, height, "normal") for shape, height in faults.items()]
    cases += [(0.0, shape, 0.4, "normal") for shape in ("crossing", "product")]
    rows = [[*case, *means(_rejections, *case, runs=FEWER)] for case in cases]
    table(["Correlation", "Fault", "Height", "Errors", "mstest", "Curvature", "Robust"], rows)
    times = []
    for n in (10_000, 100_000):
        predictors, y, truth = faulty_model(n)
        ours = partial(lambda *given: repr(check_model(*given)), predictors, y, truth)
        own, theirs = medians(ours, partial(_sliced, predictors, y - truth), rounds=3)
        times.append([f"{n:,}", f"{own:.2f} s", f"{theirs / own:.2g}"])
    heading("Time beside sliceline, on 20 predictors")
    table(["Rows", "mstest", "sliceline, times that"], times)


if __name__ == "__main__":
    main()
