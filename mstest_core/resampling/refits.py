"""For a fitted curve: draw as another resampling does, add the fit back, refit and re-rank.

A fit hugs its data, so its residuals look better than the errors were. Only resamples that are
fitted in their turn look as good.
"""

from mstest_core.arrays import Floats
from mstest_core.curves.fit import Fit
from mstest_core.notes import LevelRemark
from mstest_core.resampling.base import Patterns, Resampling
from mstest_core.scan.draws import Draws
from mstest_core.scan.interface import Scan
from mstest_core.scan.planner import Scanner
from mstest_core.scan.pool import Progress

_APPROXIMATE = "The curve was fitted to these data, so the level is approximate."
_PULLED = " One bump in the data can pull the fit away from them elsewhere too."
_BAND = (
    "The tolerance is measured from this fit. Even if the data leave it, another curve of the "
    "same model may stay within the tolerance everywhere."
)
_SQUARES = (
    "A least-squares fit follows outliers and skew, and then the test rejects too often. "
    "The Huber loss is safer."
)


class Refits(Resampling):
    def __init__(self, inner: Resampling, fit: Fit) -> None:
        self.inner, self.design, self.method = inner, inner.design, inner.method
        self.assumption, self.settings, self.blocks = inner.assumption, inner.settings, inner.blocks
        is_fragile = fit.request.loss == "squares" and self.method.allows_outliers
        uses_all, has_band = bool(fit.used.all()), self.design.residuals.band is not None
        texts = [_APPROXIMATE + _PULLED if uses_all else _APPROXIMATE]
        if uses_all and has_band:
            texts.append(_BAND)
        if is_fragile and not fit.request.own_levels:  # that has no other loss
            texts.append(_SQUARES)
        self.remarks = [*map(LevelRemark, texts), *inner.remarks]

    @property
    def resolved(self) -> dict[str, int]:
        return self.inner.resolved

    def patterns(self, size: int, pilot: bool = False) -> Patterns:
        return self.inner.patterns(size, pilot)

    def errors(self, draws: Draws, resamples: range) -> Floats:
        return self.inner.errors(draws, resamples)

    def coins(self) -> float:
        return self.inner.coins()

    def words(self, size: int, complete: bool) -> str:
        return f"{self.inner.words(size, complete)}, refitting the model each time"

    def scan(self, scanner: Scanner, patterns: Patterns, progress: Progress) -> list[Scan]:
        return self.inner.one_by_one(scanner, patterns, progress)
