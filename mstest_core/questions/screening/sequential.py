"""One series of a screen, with resamples spent only while they can matter.

After Besag and Clifford (1991): draw until ENOUGH maxima have reached the observed statistic. If
that took l draws, p = ENOUGH / l; if the draws run out first, p = (1 + reached) / (1 + draws). Both
are valid p-values, and small ones get as many draws as they need.
"""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from mstest_core.arrays import Ints
from mstest_core.checks import (
    counts,
    dispersion,
    limits,
    lone_points,
    one_sided,
    replicates,
    weighted,
)
from mstest_core.checks.excursion import doubt_about
from mstest_core.errors import InputError
from mstest_core.inference.test import Test
from mstest_core.notes import Note
from mstest_core.options import Options
from mstest_core.questions.answering import answer
from mstest_core.questions.curve import clean_test
from mstest_core.questions.screening.series import Series
from mstest_core.resampling.base import Patterns
from mstest_core.results.core_columns import table_of_cores, with_cores
from mstest_core.results.cores import with_given
from mstest_core.results.localizing import best_split
from mstest_core.results.result import doubts_among
from mstest_core.results.view import clear_level
from mstest_core.sample import outliers
from mstest_core.sample.coordinate import Coordinate
from mstest_core.sample.sample import Sample
from mstest_core.scan.interface import ERROR_BOUND
from mstest_core.scan.lanes import WIDTH
from mstest_core.scan.pool import silent

ENOUGH = 10


@dataclass(frozen=True, eq=False)
class Job:
    """A series with its test, and what is known of it so far."""

    series: Series
    null: Any
    options: Options
    among: int  # the number of series, which share the chance of a false excursion
    y_name: str
    statistic: float = np.nan
    pvalue: float = np.nan
    resamples: int = 0
    interval_resamples: int = 0
    complete: bool = False  # every sign pattern was listed
    parts: int = 1  # the one-sided tests that share its level
    exact: bool = False
    smallest_pvalue: float = 0.0  # a bound
    intervals: tuple[dict[str, Any], ...] = ()
    findings: tuple[dict[str, Any], ...] = ()
    cores: tuple[dict[str, Any], ...] = ()
    excursions: tuple[dict[str, Any], ...] = ()
    doubts: tuple[dict[str, Any], ...] = ()
    parameters: dict[str, float] = field(default_factory=dict)  # NaN where not determined
    estimates: dict[str, dict[str, float]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    error: str = ""

    def test(self, options: Options) -> Test:
        x = Coordinate.of(self.series.x, origin=self.series.origin)
        return clean_test(x, self.series.y, self.null, options, self.y_name, self.series.limits)


def draw_each(jobs: list[Job]) -> list[Job]:
    return [job if job.error else _drawn(job) for job in jobs]


def _drawn(job: Job) -> Job:
    try:
        test = job.test(job.options)
        if not test.method.can_use(test.sample):
            note = limits.doubt_about(test.sample, job.options.method)
            return replace(job, error=note.text, doubts=tuple(map(vars, doubts_among([note]))))
        draws = [_draw(part) for part in test.parts]
    except InputError as error:
        return replace(job, error=str(error))
    statistic, pvalue, resamples, complete = min(draws, key=lambda own: (own[1], -own[0]))
    smallest = max(1 / (job.options.n_resamples + 1), 2 ** min(0, 1 - test.resampling.coins()))
    job = replace(
        job, statistic=statistic, resamples=resamples, complete=complete, parts=len(draws)
    )
    job = replace(job, pvalue=min(1, len(draws) * pvalue), smallest_pvalue=len(draws) * smallest)
    block = test.resampling.settings.get("block", 1)
    sample, alpha, notes = test.sample, test.options.alpha, []
    if block == 1 and sample.lack_of_fit <= clear_level(alpha) / job.among:
        notes.append(replicates.doubt_about(sample))
    if groups := sample.excursions(block, test.method.allows_skew, job.among):
        strictest = replace(test.resolved, alpha=alpha / job.among, block=block)
        notes.append(doubt_about(groups, sample, strictest))
    far = outliers.lone_points(sample, test.options.method)
    if len(far := far[~np.isin(far, np.hstack([far[:0], *groups]))]):
        notes.append(lone_points.doubt_about(far, sample))
    if sample.limits is not None:
        notes.append(Note(limits.TOPIC, limits.described(sample)))
    if sample.calls_for:
        notes.append(counts.doubt_about(sample, test.options))
    if extra := dispersion.doubt_about(sample):
        notes.append(extra)
    if fit := sample.residuals.fit:
        table = sample.residuals.estimates(alpha, test.resampling.blocks)
        job = replace(job, parameters=table["value"].to_dict(), estimates=table.to_dict("index"))
        notes += () if sample.counts else weighted.notes_on(fit)
    job = _described(job, sample, groups, notes) if notes or job.series.doubts else job
    return replace(job, exact=test.resampling.exact)


def _described(job: Job, sample: Sample, excursions: list[Ints], notes: list[Note]) -> Job:
    x, r = sample.x.values, sample.residuals.values
    if job.series.is_relative:  # an offset is then a finding, and no sign of a wrong reference
        notes = [*job.series.doubts, *(n for n in notes if n.topic != one_sided.TOPIC)]
    # A screen takes no subjects.
    notes = [n._replace(remedies=tuple(o for o in n.remedies if "subject" not in o)) for n in notes]
    return replace(
        job,
        excursions=tuple(
            {
                **dict(zip(("start", "end"), x[own[[0, -1]]].tolist(), strict=True)),
                "n_points": len(own),
                "direction": "above" if r[own[0]] > 0 else "below",
                "median_residual": float(np.median(r[own])),
            }
            for own in sorted(excursions, key=min)
        ),
        doubts=tuple(map(vars, doubts_among(notes))),
        notes=tuple(note.text for note in notes),
    )


def _draw(test: Test) -> tuple[float, float, int, bool]:
    """The statistic, its p-value, the draws that it took, and whether they were all there are."""
    most, drawn, reached = test.options.n_resamples, 0, 0
    while drawn < most:
        # Most series stop within the first 64. Later rounds add about half.
        step = WIDTH * (1 + (drawn + WIDTH) // (2 * WIDTH))
        patterns = test.resampling.patterns(min(drawn + step, most))
        if patterns.complete:
            calibration = test.calibrated(silent, patterns)[1]
            return calibration.statistic, calibration.pvalue, max(1, patterns.size - 1), True
        words = patterns.draws.words[drawn // WIDTH : math.ceil(patterns.size / WIDTH)]
        new = Patterns(patterns.draws._replace(words=words), patterns.size - drawn)
        statistics, maxima = test.scan(new, silent)
        statistic = test.scanner.family.largest_score(statistics)
        hits = np.flatnonzero(maxima[: new.size] + ERROR_BOUND >= statistic)
        if reached + len(hits) >= ENOUGH:
            drawn += int(hits[ENOUGH - reached - 1]) + 1
            return statistic, ENOUGH / drawn, drawn, False
        drawn, reached = patterns.size, reached + len(hits)
    return statistic, (1 + reached) / (1 + drawn), drawn, False


def locate(task: tuple[Job, float]) -> Job:
    """The intervals of a flagged series at its corrected level.

    The sequential p-value is at most the level exactly if fewer than ENOUGH of the first
    ENOUGH / level - 1 draws reach the statistic. That is the ordinary test with so many resamples.
    """
    job, level = task
    count, share = job.resamples, level / job.parts
    if not job.complete:
        count = min(count, math.ceil(ENOUGH / share - 1e-9) - 1)
        count += ENOUGH / (count + 1) > share and count < job.resamples  # lost to rounding
    view = answer(job.test(replace(job.options, n_resamples=count, alpha=level)))
    described, cores = view.sample, view.cores
    if split := best_split(view):  # as in Explore, a fit's pull is not taken for a deviation
        described, cores = split.sample, with_given(split.set_aside, [], view.findings)
    tables = (
        view.table,
        with_cores(view.findings, cores, described),
        table_of_cores(described, cores),
    )
    intervals, findings, effects = (tuple(table.to_dict("records")) for table in tables)
    job = replace(job, interval_resamples=count, intervals=intervals, findings=findings)
    return _described(replace(job, cores=effects), view.sample, view.excursions, view.notes)
