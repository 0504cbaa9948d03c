"""Many series at once, with a correction for their number."""

import hashlib
import math
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats
from mstest_core.curves.fitted import Fitted
from mstest_core.curves.reference import fixed_curve
from mstest_core.environment import MAX_RESAMPLES
from mstest_core.errors import InputError, quoted
from mstest_core.inference.settings import checked, checked_alpha
from mstest_core.scan.pool import silent, stage
from mstest_core.studies import sequential
from mstest_core.studies.sequential import Job
from mstest_core.studies.series import split_series
from mstest_core.studies.workers import run_all

ADJUSTMENTS = {"holm": "Holm", "bh": "Benjamini–Hochberg"}
_POINTS_PER_TASK = 5000


def screen(
    table: pd.DataFrame,
    *,
    x: Any = None,
    y: Any = None,
    by: Any = None,
    null: Any = 0.0,
    kernel: str | Callable[[Any], Any] = "epanechnikov",
    alpha: float = 0.1,
    adjust: str = "holm",
    n_resamples: int | None = None,
    seed: int | None = 0,
    method: str = "signed-rank",
    sigma: float | None = None,
    scan: str = "auto",
    block: int | str = 1,
    executor: Executor | None = None,
    progress: Callable[[float], object] | None = None,
) -> pd.DataFrame:
    """Test each series of a table, and flag those that leave the reference.

    Parameters
    ----------
    table, x, y, by
        A long table, in which column `by` names each row's series; or, without `by`, a wide one in
        which each column of the list `y` is a series (all numeric ones by default). Without `x`,
        a series goes against its row number.
    null
        As for `multiscale_test`. A `Fitted` model is fitted to each series; an array has one value
        for each row of the table.
    adjust
        ``"holm"`` bounds by alpha the chance of any false flag. ``"bh"`` (Benjamini and Hochberg)
        bounds the expected share of false flags, for independent series.
    n_resamples
        The most that a series may get. By default enough for the corrected level; a series stops
        as soon as it is plainly unremarkable.
    executor
        Any `concurrent.futures` executor; by default this computer's cores. The result is the same.

    Returns
    -------
    One row for each series, sorted by name: `series`, `n`, `statistic`, `pvalue`, `p_adjusted`,
    `reject`, `exact`, `resamples`, `seed`, `notes` and `error` (empty unless it could not be
    tested). A flagged series has its corrected `level`, and in `intervals` a list of records as in
    `Result.intervals`. `multiscale_test` finds the same intervals with that level, that seed and
    `interval_resamples`, which are too few to resolve the p-value any further.

    Examples
    --------
    >>> wide = pd.DataFrame(np.random.default_rng(0).normal(size=(60, 3)), columns=["a", "b", "c"])
    >>> wide.loc[20:45, "b"] += 3
    >>> screen(wide, alpha=0.01)["reject"].tolist()
    [False, True, False]
    """
    alpha = checked_alpha(alpha)
    if adjust not in ADJUSTMENTS:
        raise InputError(f"There is no adjustment {quoted(adjust)}. Choose holm or bh.")
    pointwise = pd.api.types.is_list_like(null) and not callable(null)
    if not pointwise and not isinstance(null, Fitted):
        fixed_curve(null)  # a mistyped formula is one error, not one for each series
    series = split_series(table, x, y, by, null if pointwise else None)
    enough = min(MAX_RESAMPLES, max(999, math.ceil(sequential.ENOUGH * len(series) / alpha)))
    most = enough if n_resamples is None else n_resamples
    settings = checked(kernel, most, seed, method, sigma, scan, block)
    jobs = [
        Job(
            one,
            one.reference if pointwise else null,
            replace(settings, seed=_seed_of(settings.seed, one.name)),
        )
        for one in series
    ]
    report = progress or silent
    size = max(1, _POINTS_PER_TASK * len(series) // max(1, sum(len(one.y) for one in series)))
    batches = [jobs[begin : begin + size] for begin in range(0, len(jobs), size)]
    outcomes = [
        o
        for batch in run_all(sequential.test_each, batches, executor, stage(report, 0, 0.6))
        for o in batch
    ]

    pvalues = np.array([outcome.pvalue for outcome in outcomes])
    adjusted, levels = _adjusted(pvalues, alpha, adjust)
    flagged = np.flatnonzero(adjusted <= alpha)
    tasks = [(jobs[i], outcomes[i], float(levels[i])) for i in flagged]
    for i, located in zip(
        flagged, run_all(sequential.locate, tasks, executor, stage(report, 0.6, 1)), strict=True
    ):
        outcomes[i] = located
    report(1.0)
    strictest = alpha / max(1, np.isfinite(pvalues).sum())
    return pd.DataFrame(
        {
            "series": [one.name for one in series],
            "n": [len(one.y) for one in series],
            "statistic": [outcome.statistic for outcome in outcomes],
            "pvalue": pvalues,
            "p_adjusted": adjusted,
            "reject": adjusted <= alpha,
            "exact": [outcome.exact for outcome in outcomes],
            "level": np.where(adjusted <= alpha, levels, np.nan),
            "resamples": [outcome.resamples for outcome in outcomes],
            "seed": [job.settings.seed for job in jobs],
            "interval_resamples": [outcome.interval_resamples for outcome in outcomes],
            "intervals": [list(outcome.intervals) for outcome in outcomes],
            "notes": [
                " ".join((*one.notes, *outcome.notes, *_powerless(outcome, strictest)))
                for one, outcome in zip(series, outcomes, strict=True)
            ],
            "error": [outcome.error for outcome in outcomes],
        }
    )


def _seed_of(seed: int, name: Any) -> int:
    return int.from_bytes(hashlib.sha256(f"{seed}:{name}".encode(errors="replace")).digest()[:4])


def _powerless(outcome: sequential.Outcome, level: float) -> Sequence[str]:
    if outcome.error or outcome.intervals or outcome.smallest_pvalue <= level:
        return []
    return [f"Too few points or resamples to reach the corrected level of {level:.2g}."]


def _adjusted(pvalues: Floats, alpha: float, adjust: str) -> tuple[Floats, Floats]:
    """The adjusted p-values, and the level that each series is held to. NaN stays out of both."""
    tested = np.sort(pvalues[np.isfinite(pvalues)])
    m = len(tested)
    if not m:
        return pvalues, pvalues
    rank = np.minimum(np.searchsorted(tested, pvalues), m - 1)  # equal p-values share theirs
    if adjust == "holm":
        steps, levels = np.maximum.accumulate(tested * np.arange(m, 0, -1)), alpha / (m - rank)
    else:
        steps = np.minimum.accumulate((tested * m / np.arange(1, m + 1))[::-1])[::-1]
        levels = np.full(len(pvalues), alpha * np.sum(steps <= alpha) / m)
    return np.where(np.isnan(pvalues), np.nan, np.minimum(steps[rank], 1)), np.maximum(
        levels, pvalues
    )
