"""One series of a screen, with resamples spent only while they can matter.

After Besag and Clifford (1991): draw until ENOUGH maxima have reached the observed statistic. If
that took l draws, p = ENOUGH / l; if the draws run out first, p = (1 + reached) / (1 + draws). Both
are valid p-values, and small ones get as many draws as they need.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mstest_core.errors import InputError
from mstest_core.inference.inputs import curve_argument, positions
from mstest_core.inference.multiscale import quick_trial, result_of
from mstest_core.inference.patterns import Patterns
from mstest_core.inference.sample import prepare
from mstest_core.inference.settings import Settings
from mstest_core.inference.trial import Trial
from mstest_core.scan.lanes import WIDTH
from mstest_core.scan.pool import silent
from mstest_core.scan.problem import ERROR_BOUND
from mstest_core.studies.series import Series

ENOUGH = 10


@dataclass(frozen=True, eq=False)
class Job:
    series: Series
    null: Any
    settings: Settings


@dataclass(frozen=True)
class Outcome:
    statistic: float = np.nan
    pvalue: float = np.nan
    resamples: int = 0
    interval_resamples: int = 0
    complete: bool = False  # every sign pattern was listed
    exact: bool = False
    smallest_pvalue: float = 0.0  # a bound
    intervals: tuple[dict[str, Any], ...] = ()
    notes: tuple[str, ...] = ()
    error: str = ""


def test_each(jobs: list[Job]) -> list[Outcome]:
    return [_test(job) for job in jobs]


def _test(job: Job) -> Outcome:
    one = job.series
    if one.error:
        return Outcome(error=one.error)
    try:
        trial = quick_trial(
            positions(one.x), curve_argument(one.x, one.origin), one.y, job.null, job.settings
        )
        free = (
            np.count_nonzero(trial.residuals.signs) / trial.block if trial.method.exact else np.inf
        )
        smallest = max(1 / (job.settings.n_resamples + 1), 2 ** min(0, 1 - free))
        return replace(_draw(trial), exact=trial.exact, smallest_pvalue=smallest)
    except InputError as error:
        return Outcome(error=str(error))


def _draw(trial: Trial) -> Outcome:
    """The patterns for a larger count begin with those for a smaller one: only the new are run."""
    most, drawn, reached = trial.settings.n_resamples, 0, 0
    while drawn < most:
        # Most series stop within the first 64. Later rounds add about half.
        step = WIDTH * (1 + (drawn + WIDTH) // (2 * WIDTH))
        patterns = trial.patterns(min(drawn + step, most))
        if patterns.complete:
            calibration = trial.run(silent, patterns)[1]
            p = float(calibration.pvalues(calibration.statistic))
            return Outcome(calibration.statistic, p, max(1, patterns.count - 1), complete=True)
        words = patterns.draws.words[drawn // WIDTH : math.ceil(patterns.count / WIDTH)]
        new = Patterns(patterns.draws._replace(words=words), patterns.count - drawn, False)
        statistics, maxima = trial.scan(new, silent)
        statistic = trial.plan.family.largest_score(statistics)
        hits = np.flatnonzero(maxima[: new.count] + ERROR_BOUND >= statistic)
        if reached + len(hits) >= ENOUGH:
            drawn += int(hits[ENOUGH - reached - 1]) + 1
            return Outcome(statistic, ENOUGH / drawn, drawn)
        drawn, reached = patterns.count, reached + len(hits)
    return Outcome(statistic, (1 + reached) / (1 + drawn), drawn)


def locate(task: tuple[Job, Outcome, float]) -> Outcome:
    """The intervals of a flagged series at its corrected level.

    The sequential p-value is at most the level exactly if fewer than ENOUGH of the first
    ENOUGH / level - 1 draws reach the statistic. That is the ordinary test with so many resamples.
    """
    job, outcome, level = task
    count = outcome.resamples
    if not outcome.complete:
        count = min(count, math.ceil(ENOUGH / level - 1e-9) - 1)
        count += ENOUGH / (count + 1) > level and count < outcome.resamples  # lost to rounding
    settings, one = replace(job.settings, n_resamples=count), job.series
    result = result_of(
        prepare(one.x, one.y, job.null, settings, one.origin), settings, level, silent
    )
    intervals = tuple(result.intervals.to_dict("records"))
    return replace(
        outcome, interval_resamples=count, intervals=intervals, notes=tuple(result.notes)
    )
