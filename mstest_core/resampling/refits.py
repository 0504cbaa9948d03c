"""For a fitted curve: draw as another resampling does, add the fit back, refit and re-rank.

A fit hugs its data, so its residuals look better than the errors were. Only resamples that are
fitted in their turn look as good.
"""

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.curves.fit import Fit
from mstest_core.notes import Note
from mstest_core.resampling.base import Patterns, Resampling
from mstest_core.sample.residuals import ranked
from mstest_core.scan.draws import Draws
from mstest_core.scan.interface import Scan
from mstest_core.scan.planner import Scanner
from mstest_core.scan.pool import Progress, each, stage

_VALUES_AT_A_TIME = 25_000
_APPROXIMATE = "The curve was fitted to these data, so the level is approximate."
_PULLED = (
    " The intervals show where the data leave the best-fitting curve; one bump can pull the fit "
    "away elsewhere too."
)
_SQUARES = (
    "A least-squares fit follows outliers and skew, and then the test rejects too often. "
    "The Huber loss is safer."
)


class Refits(Resampling):
    def __init__(self, inner: Resampling, fit: Fit) -> None:
        self.inner, self.sample, self.method = inner, inner.sample, inner.method
        self.assumption, self.settings, self.blocks = inner.assumption, inner.settings, inner.blocks
        is_fragile = fit.request.loss == "squares" and self.method.allows_outliers
        pulled = _PULLED * bool(fit.used.all())
        texts = [_APPROXIMATE + pulled, *[_SQUARES] * is_fragile]
        self.remarks = [Note("approximate", text) for text in texts] + inner.remarks

    def patterns(self, size: int, pilot: bool = False) -> Patterns:
        return self.inner.patterns(size, pilot)

    def errors(self, draws: Draws, resamples: range) -> Floats:
        return self.inner.errors(draws, resamples)

    def coins(self) -> float:
        return self.inner.coins()

    def words(self, size: int, complete: bool) -> str:
        return f"{self.inner.words(size, complete)}, refitting the model each time"

    def scan(self, scanner: Scanner, patterns: Patterns, progress: Progress) -> list[Scan]:
        """A resample whose fit fails counts as infinite, against rejection."""
        none = Patterns(Draws(patterns.draws.words[:0]), 0)
        observed = super().scan(scanner, none, stage(progress, 0, 0.02))
        r, _ = self.sample.residuals, self.method.prepare(scanner)

        def refit(resamples: range) -> Floats:
            others = r.others(self.errors(patterns.draws, resamples))
            maxima = self.method.maxima(scanner, *ranked(others.residuals, others.errors))
            return np.where(others.settled, maxima, np.inf)

        step, every = max(1, _VALUES_AT_A_TIME // len(r.y)), range(patterns.size)
        batches = [every[begin : begin + step] for begin in every[::step]]
        maxima = np.hstack(list(each(refit, batches, stage(progress, 0.02, 1))))
        return [Scan(scan.statistics, own) for scan, own in zip(observed, maxima, strict=True)]
