"""Each series less the median of the others at the same x.

A series has no part in its own reference, so its errors stay symmetric. Those that plainly
misbehave have no part in any: three of forty would shift the median by a tenth of the noise, and in
long series that would flag them all.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from mstest_core.arrays import Bools, Floats, runs_of
from mstest_core.checks.readings import Frozen
from mstest_core.errors import InputError, counted
from mstest_core.labels import span_text
from mstest_core.notes import Notes
from mstest_core.questions.screening.series import Series
from mstest_core.sample.noise import MEDIAN_SIZE

FEWEST, _FROZEN = 5, 20  # series; equal readings in a row
_MEDIAN_ERROR = 1.25  # of a median of normal values, over that of their mean


class Ensemble(NamedTuple):
    values: pd.DataFrame  # a row for each x, and a column for each series
    offsets: pd.Series
    course: pd.Series  # what they share
    noise: pd.Series

    @staticmethod
    def of(series: list[Series]) -> "Ensemble":
        columns = {
            place: pd.Series(one.y, one.x).groupby(level=0).median()
            for place, one in enumerate(series)
            if not one.error
        }
        if len(columns) < FEWEST:
            raise InputError(f"To compare each series with the others takes {FEWEST} or more.")
        places = pd.concat(columns.values()).index
        if len(places) < max(3, len(columns) / 4) * places.nunique():
            raise InputError(
                "The series share too few x values to be compared with each other. Round x to "
                "common steps, or test each against a fitted constant."
            )
        values = pd.DataFrame(columns)
        offsets, course = values.median(), values.median(axis=1)
        for _ in range(2):  # Tukey's median polish
            course = (values - offsets).median(axis=1)
            offsets = values.sub(course, axis=0).median()
        steps = values.sub(course, axis=0).apply(lambda column: column.dropna().diff().abs().mean())
        return Ensemble(values, offsets, course, steps / 1.13)

    @property
    def share_a_course(self) -> bool:
        """More than the noise of a median would feign."""
        chance = _MEDIAN_ERROR * self.noise.median() / np.sqrt(self.values.shape[1])
        return bool(self.course.std() > 1.4 * chance)

    @property
    def share_a_level(self) -> bool:
        chance = _MEDIAN_ERROR * self.noise / np.sqrt(self.values.count())
        apart = (self.offsets - self.offsets.median()).abs() / chance
        return bool(apart.fillna(0).median() / MEDIAN_SIZE < 1.5)

    @property
    def rest_at_zero(self) -> bool:
        chance = _MEDIAN_ERROR * self.noise.median() / np.sqrt(self.values.count().median())
        error = chance * _MEDIAN_ERROR / np.sqrt(len(self.offsets))
        is_zero = abs(self.offsets.median() + self.course.median()) < max(chance / 2, 2.5 * error)
        return bool(is_zero and self.share_a_level and not self.share_a_course)

    def usual(self) -> Bools:
        """Return which series behave, by the largest mean of their capped residuals
        in any window.
        """
        left = (self.values - self.offsets).sub(self.course, axis=0) / self.noise.replace(0, np.nan)
        sums = np.pad(left.clip(-3, 3).fillna(0).to_numpy().cumsum(axis=0), [(1, 0), (0, 0)])
        widths = 2 ** np.arange(int(np.log2(len(left))) + 1)
        peaks = [
            np.abs(sums[w:] - sums[:-w]).max(axis=0) / np.sqrt(w)
            - np.sqrt(2 * np.log(len(left) / w))
            for w in widths
        ]
        scores = np.max(peaks, axis=0)  # among few, the worst may not stand out
        return _is_usual(scores) & (scores <= np.quantile(scores, 0.8, method="lower"))


def _is_usual(scores: Floats) -> Bools:
    middle = np.median(scores)
    limit = middle + max(2 * np.median(np.abs(scores - middle)) / MEDIAN_SIZE, 1)
    return scores <= max(limit, np.sort(scores)[FEWEST - 2])


def less_the_others(series: list[Series]) -> list[Series]:
    error = "It has readings beyond a limit, from which the others cannot be subtracted."
    series = [one if one.limits is None else replace(one, error=error) for one in series]
    ensemble = Ensemble.of(series)
    values, offsets = ensemble.values.to_numpy(), ensemble.offsets.to_numpy()
    usual = ensemble.usual()
    courses = _medians_of_the_others(np.where(usual, values - offsets, np.nan))
    chance = _MEDIAN_ERROR * ensemble.noise.median() / np.sqrt(len(values)) or 1
    is_level = _is_usual(np.abs(offsets - np.median(offsets)) / chance)
    levels = _medians_of_the_others(np.where(is_level, offsets, np.nan)[None])
    references = pd.DataFrame(courses + levels, ensemble.values.index, ensemble.values.columns)
    return [one if one.error else _less(one, references[i]) for i, one in enumerate(series)]


def _medians_of_the_others(values: Floats) -> Floats:
    """Return for each cell the median of the rest of its row; NaN where fewer than two are left."""
    ordered, ranks = np.sort(values, axis=1), np.argsort(np.argsort(values, axis=1), axis=1)
    others = np.isfinite(values).sum(axis=1, keepdims=True) - np.isfinite(values)
    low, high = (
        np.take_along_axis(ordered, np.clip(at + (at >= ranks), 0, values.shape[1] - 1), axis=1)
        for at in ((others - 1) // 2, others // 2)
    )
    return np.where(others >= 2, low / 2 + high / 2, np.nan)


def _less(one: Series, reference: pd.Series) -> Series:
    y = one.y - reference.reindex(one.x).to_numpy()
    kept = np.flatnonzero(np.isfinite(y))
    notes = one.notes
    if n_lost := len(y) - len(kept):
        notes += (f"Left out {counted(n_lost, 'row')} with too few others.",)
    return replace(
        one,
        x=one.x[kept],
        y=y[kept],
        reference=None if one.reference is None else one.reference[kept],
        notes=notes,
        error="" if len(kept) > 1 else "It shares too few x values with the others.",
        is_relative=True,
        doubts=tuple(_frozen(one)),
    )


def _frozen(one: Series) -> Notes:
    """Yield a doubt on a long run of one value, in a series that otherwise keeps changing."""
    runs = runs_of(still := np.diff(one.y) == 0)
    first, last = max(runs.tolist(), key=lambda run: run[1] - run[0], default=(0, 0))
    others = np.delete(still, slice(first, last))
    if last - first >= _FROZEN and (not len(others) or others.mean() < 0.5):
        yield Frozen(one.y[first], True, span_text(one.x[first], one.x[last]))
