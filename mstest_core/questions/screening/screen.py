"""Many series at once, with a correction for their number."""

import hashlib
import math
from concurrent.futures import Executor
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats
from mstest_core.combinations import METHODS, SIZES
from mstest_core.curves.fitted import Fitted
from mstest_core.curves.models import named_model
from mstest_core.curves.reference import fixed_curve
from mstest_core.curves.solvers import solve_linear
from mstest_core.designs.building import clean_design
from mstest_core.environment import MAX_RESAMPLES
from mstest_core.errors import InputError
from mstest_core.methods import needs_of
from mstest_core.notes import Doubt, doubts_among
from mstest_core.options import SCREEN, Options
from mstest_core.questions.screening.others import less_the_others
from mstest_core.questions.screening.sequential import ENOUGH, Job, draw_each, locate
from mstest_core.questions.screening.series import Series, split_series
from mstest_core.sample.coordinate import Coordinate
from mstest_core.sample.rows import is_pointwise, per_point, with_per_point
from mstest_core.scan.pool import Progress, silent, stage
from mstest_core.scan.workers import run_all

_POINTS_PER_TASK = 5000
_MOST_TRIED = 5  # series, for a common start


class Screening(NamedTuple):
    table: pd.DataFrame  # as `mstest_core.screen` describes it
    doubts: list[list[Doubt]]  # of each row


def screened(
    table: pd.DataFrame,
    x: Any,
    y: Any,
    by: Any,
    null: Any,
    executor: Executor | None,
    progress: Progress | None,
    *,
    adjust: str = "holm",
    relative: bool = False,
    **given: Any,
) -> Screening:
    """Test each series, and locate the findings of those that are flagged.

    The arguments are those of `mstest_core.screen`. The test's own options are `given`.
    """
    adjust = SCREEN["adjust"].checked("adjustment", adjust)
    if not is_pointwise(null) and not isinstance(null, Fitted):
        fixed_curve(null)  # a mistyped formula is one error, not one for each series
    most = given.pop("n_resamples", None)
    options = Options.of(**given) if most is None else Options.of(**given, n_resamples=most)
    sizes = {name: given.get(name) for name in SIZES}
    sizes = {name: one for name, one in sizes.items() if isinstance(one, str) or is_pointwise(one)}
    series = split_series(table, x, y, by, per_point(null), next(iter(sizes.values()), None))
    if relative and METHODS[options.method].counts:
        raise InputError("Counts cannot be subtracted from each other. Fit a constant to each.")
    series = less_the_others(series) if relative else series
    if is_pointwise(options.tolerance):
        raise InputError("The tolerance of a screen is one number, or a percentage such as '5%'.")
    if most is None:
        needed = math.ceil(ENOUGH * (len(series) * options.parts) / options.alpha)
        options = replace(options, n_resamples=min(MAX_RESAMPLES, max(999, needed)))
    options.resampling("curve")  # a combination that does not exist is one error too
    jobs, null = [], _with_common_start(null, series, options)
    for one in series:
        its_sizes: dict[str, Any] = dict.fromkeys(sizes, one.sizes)
        its_options = replace(options, seed=_seed_of(options.seed, one.name), **its_sizes)
        reference = with_per_point(null, one.reference if len(one.y) else None)
        y_name = str(one.name if by is None else y)
        jobs.append(Job(one, reference, its_options, len(series), y_name, error=one.error))
    return _run(jobs, options.alpha, adjust, executor, progress or silent)


def _run(
    jobs: list[Job], alpha: float, adjust: str, executor: Executor | None, progress: Progress
) -> Screening:
    size = max(1, _POINTS_PER_TASK * len(jobs) // max(1, sum(len(job.series.y) for job in jobs)))
    batches = [jobs[begin : begin + size] for begin in range(0, len(jobs), size)]
    jobs = list(chain(*run_all(draw_each, batches, executor, stage(progress, 0, 0.6))))
    adjusted, levels = adjusted_pvalues(np.array([job.pvalue for job in jobs]), alpha, adjust)
    flagged = np.flatnonzero(adjusted <= alpha)
    tasks = [(jobs[row], float(levels[row])) for row in flagged]
    located = run_all(locate, tasks, executor, stage(progress, 0.6, 1))
    for row, job in zip(flagged, located, strict=True):
        jobs[row] = job
    progress(1.0)
    strictest = alpha / max(1, np.isfinite(adjusted).sum())
    table = pd.DataFrame(
        {
            "series": job.series.name,
            "n": len(job.series.y),
            "statistic": job.statistic,
            "pvalue": job.pvalue,
            "p_adjusted": p,
            "reject": p <= alpha,
            "exact": job.exact and not job.series.is_relative,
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
    return Screening(table, [doubts_among(job.notes) for job in jobs])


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


def adjusted_pvalues(pvalues: Floats, alpha: float, adjust: str) -> tuple[Floats, Floats]:
    """Return the adjusted p-values, and the level that each series is held to.

    NaN stays out of both.
    """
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


def _with_common_start(null: Any, series: list[Series], options: Options) -> Any:
    """Return a fitted formula started from the most central of the first series' own fits.

    A formula can give one curve in two ways, as when two rates swap. Searched for anew in each
    series, its parameters would come out now in one way and now in the other.
    """
    if not isinstance(null, Fitted) or null.start or named_model(null.model):
        return null
    found = []
    for one in [one for one in series if not one.error and one.sizes is None][:_MOST_TRIED]:
        x, reference = Coordinate.of(one.x, origin=one.origin), with_per_point(null, one.reference)
        try:
            fit = clean_design(x, one.y, reference, None, needs_of(options)).residuals.fit
        except InputError:
            continue
        if not fit or fit.solver is solve_linear:
            return null
        found.append(fit.parameters)
    if not found:
        return null
    ranks = np.argsort(np.argsort([list(fit.values()) for fit in found], axis=0), axis=0)
    return replace(null, start=found[np.abs(ranks - (len(found) - 1) / 2).sum(axis=1).argmin()])
