"""Many series at once, with a correction for their number."""

import hashlib
import math
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats
from mstest_core.combinations import METHODS
from mstest_core.curves.fitted import Fitted
from mstest_core.curves.reference import fixed_curve
from mstest_core.environment import MAX_RESAMPLES
from mstest_core.errors import InputError
from mstest_core.notes import doubts_among
from mstest_core.options import SCREEN, Options, checked_alpha
from mstest_core.questions.screening.common_start import with_common_start
from mstest_core.questions.screening.others import less_the_others
from mstest_core.questions.screening.sequential import ENOUGH, Job, draw_each, locate
from mstest_core.questions.screening.series import split_series
from mstest_core.sample.rows import is_pointwise, per_point, with_per_point
from mstest_core.scan.pool import silent, stage
from mstest_core.scan.workers import run_all

_POINTS_PER_TASK = 5000


def screen(
    table: pd.DataFrame,
    *,
    x: Any = None,
    y: Any = None,
    by: Any = None,
    null: Any = 0.0,
    tolerance: float | str | None = None,
    kernel: str | Callable[[Any], Any] = "epanechnikov",
    alpha: float = 0.1,
    adjust: str = "holm",
    relative: bool = False,
    n_resamples: int | None = None,
    seed: int | None = 0,
    method: str = "signed-rank",
    sigma: float | None = None,
    exposure: Any = None,
    trials: Any = None,
    dispersion: str | None = None,
    scan: str = "auto",
    block: int | str = 1,
    log_x: bool = False,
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
        As for `multiscale_test`. A `Fitted` model is fitted to each series; an array, of
        references or of weights, has one value for each row of the table.
    tolerance
        A distance in the unit of y, or a percentage of the reference such as ``"5%"``.
    exposure, trials
        For the methods for counts: a column's name, a value for each row, or one number.
    adjust
        ``"holm"`` bounds by alpha the chance of any false flag. ``"bh"`` (Benjamini and Hochberg)
        bounds the expected share of false flags, for independent series.
    relative
        First subtract from each series the median of the others at the same x, to see which differ
        from the rest. With ``null=Fitted("constant")`` each may have an offset of its own. This
        takes five series or more on shared x values, and the level is approximate.
    n_resamples
        The most that a series may get. By default enough for the corrected level; a series stops
        as soon as it is plainly unremarkable.
    executor
        Any `concurrent.futures` executor; by default this computer's cores. The result is the same.

    Returns
    -------
    One row for each series, sorted by name: `series`, `n`, `statistic`, `pvalue`, `p_adjusted`,
    `reject`, `exact`, `resamples`, `seed`, `notes` and `error` (empty unless it could not be
    tested). A flagged series has its corrected `level`, and lists of records as in
    `Result.findings`, `Result.intervals` and `Result.doubts`. Its `cores` list each effect once;
    for a fit they are measured from where the model holds. `multiscale_test` finds the same
    intervals with that level, that seed and `interval_resamples`, which are too few to resolve the
    p-value any further. Flagged or not, a series lists its `excursions`: short runs of points far
    off and outside any finding, for which it also has a doubt. `parameters` are those of its fit,
    by name, with NaN for one that its data do not determine. `estimates` has the `value`,
    `lower` and `upper` of each, as in `Result.estimates`: not corrected for their number.

    Examples
    --------
    >>> wide = pd.DataFrame(np.random.default_rng(0).normal(size=(60, 3)), columns=["a", "b", "c"])
    >>> wide.loc[20:45, "b"] += 3
    >>> screen(wide, alpha=0.01)["reject"].tolist()
    [False, True, False]
    """
    alpha, adjust = checked_alpha(alpha), SCREEN["adjust"].checked("adjustment", adjust)
    if not is_pointwise(null) and not isinstance(null, Fitted):
        fixed_curve(null)  # a mistyped formula is one error, not one for each series
    sizes = {"exposure": exposure, "trials": trials}
    sizes = {name: own for name, own in sizes.items() if isinstance(own, str) or is_pointwise(own)}
    series = split_series(table, x, y, by, per_point(null), next(iter(sizes.values()), None))
    if relative and METHODS[Options(method=method).method].counts:
        raise InputError("Counts cannot be subtracted from each other. Fit a constant to each.")
    series = less_the_others(series) if relative else series
    if is_pointwise(tolerance):
        raise InputError("The tolerance of a screen is one number, or a percentage such as '5%'.")
    if n_resamples is None:
        tests = len(series) * Options(tolerance=tolerance).parts
        n_resamples = min(MAX_RESAMPLES, max(999, math.ceil(ENOUGH * tests / alpha)))
    options = Options.of(
        tolerance=tolerance,
        kernel=kernel,
        alpha=alpha,
        n_resamples=n_resamples,
        seed=seed,
        method=method,
        sigma=sigma,
        exposure=exposure,
        trials=trials,
        dispersion=dispersion,
        scan=scan,
        block=block,
        log_x=log_x,
    )
    options.resampling("curve")  # and so is a combination that does not exist
    jobs, null = [], with_common_start(null, series, options)
    for one in series:
        own_sizes: dict[str, Any] = dict.fromkeys(sizes, one.sizes)
        own = replace(options, seed=_seed_of(options.seed, one.name), **own_sizes)
        reference = with_per_point(null, one.reference if len(one.y) else None)
        jobs.append(
            Job(
                one,
                reference,
                own,
                len(series),
                str(one.name if by is None else y),
                error=one.error,
            )
        )
    report = progress or silent
    size = max(1, _POINTS_PER_TASK * len(series) // max(1, sum(len(one.y) for one in series)))
    batches = [jobs[begin : begin + size] for begin in range(0, len(jobs), size)]
    jobs = list(chain(*run_all(draw_each, batches, executor, stage(report, 0, 0.6))))

    adjusted, levels = _adjusted(np.array([job.pvalue for job in jobs]), alpha, adjust)
    flagged = np.flatnonzero(adjusted <= alpha)
    tasks = [(jobs[i], float(levels[i])) for i in flagged]
    for i, job in zip(
        flagged, run_all(locate, tasks, executor, stage(report, 0.6, 1)), strict=True
    ):
        jobs[i] = job
    report(1.0)
    strictest = alpha / max(1, np.isfinite(adjusted).sum())
    return pd.DataFrame(
        {
            "series": job.series.name,
            "n": len(job.series.y),
            "statistic": job.statistic,
            "pvalue": job.pvalue,
            "p_adjusted": p,
            "reject": p <= alpha,
            "exact": job.exact and not relative,
            "level": level if p <= alpha else np.nan,
            "resamples": job.resamples,
            "seed": job.options.seed,
            "interval_resamples": job.interval_resamples,
            "intervals": list(job.intervals),
            "notes": " ".join(_texts(job, strictest)),
            "error": job.error,
            "doubts": [doubt.as_record() for doubt in doubts_among(job.notes)],
            "findings": list(job.findings),
            "excursions": list(job.excursions),
            "parameters": job.parameters,
            "estimates": job.estimates,
            "cores": list(job.cores),
        }
        for job, p, level in zip(jobs, adjusted, levels, strict=True)
    )


def _seed_of(seed: int, name: Any) -> int:
    return int.from_bytes(hashlib.sha256(f"{seed}:{name}".encode(errors="replace")).digest()[:4])


def _texts(job: Job, level: float) -> list[str]:
    """Return the sentences of a series' notes. `level` is the strictest that it may be held to."""
    if job.error:
        return list(job.series.notes)
    texts = [*job.series.notes, *(note.text for note in job.notes)]
    if not job.intervals and job.smallest_pvalue > level:
        texts.append(f"Too few points or resamples to reach the corrected level of {level:.2g}.")
    return texts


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
