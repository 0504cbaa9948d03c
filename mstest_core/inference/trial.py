"""A sample, a family and a method, put together: scan, resample, and gather what was found.

Nothing here depends on whether the family's sets are intervals or rectangles.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.inference import checks, refitting
from mstest_core.inference.calibration import Calibration, calibrate
from mstest_core.inference.methods import Method
from mstest_core.inference.notes import Note
from mstest_core.inference.patterns import Patterns, blocks_of
from mstest_core.inference.residuals import Residuals
from mstest_core.inference.settings import Settings
from mstest_core.scan import reranked
from mstest_core.scan.draws import Draws
from mstest_core.scan.planner import Plan
from mstest_core.scan.pool import Progress, stage
from mstest_core.scan.problem import Points, Scan


@dataclass(frozen=True, eq=False)
class Trial:
    x: Floats
    residuals: Residuals
    plan: Plan
    method: Method
    settings: Settings
    block: int = 1

    def patterns(self, count: int) -> Patterns:
        blocks = blocks_of(self.x, min(self.block, len(self.x))) if self.block > 1 else None
        return self.method.resamples(self.residuals.signs, count, self.settings.seed, blocks)

    def scan(self, patterns: Patterns, progress: Progress) -> Scan:
        """The observed statistics, and the maxima under `patterns`."""
        r, plan, kernel = self.residuals, self.plan, self.settings.kernel
        points = Points(self.x, *self.method.scores(r.levels, r.signs, r.tested))
        if r.fit is None:
            return plan.engine(points, plan.family, kernel, patterns.draws, progress)
        none = Draws(patterns.draws.words[:0])
        statistics, _ = plan.engine(points, plan.family, kernel, none, stage(progress, 0, 0.02))
        maxima = refitting.simulate(
            r, self._members, self.method, patterns, stage(progress, 0.02, 1)
        )
        return Scan(statistics, maxima)

    @cached_property
    def _members(self) -> reranked.Memberships:
        return reranked.memberships(self.x, self.plan.family, self.settings.kernel)

    def run(
        self, progress: Progress, patterns: Patterns | None = None
    ) -> tuple[Floats, Calibration]:
        patterns = patterns or self.patterns(self.settings.n_resamples)
        statistics, maxima = self.scan(patterns, progress)
        has_best_case = self.residuals.fit is None and self.method.exact
        return statistics, calibrate(
            self.plan.family.largest_score(statistics),
            maxima[: patterns.count],
            patterns.complete,
            maxima[patterns.count] if has_best_case else np.inf,
        )

    @property
    def exact(self) -> bool:
        return self.method.exact and self.residuals.fit is None and self.block == 1

    def described(self, reference_name: str) -> dict[str, Any]:
        """The settings as a result reports them, with every "auto" resolved."""
        settings, fit = self.settings, self.residuals.fit
        return {
            "null": reference_name,
            **(
                {"fit": fit.request.model, "loss": fit.request.loss, "start": fit.request.start}
                if fit
                else {}
            ),
            "method": self.method.name,
            **({"sigma": self.method.sigma} if self.method.sigma else {}),
            "kernel": settings.kernel.name,
            "n_resamples": settings.n_resamples,
            "seed": settings.seed,
            "scan": self.plan.name,
            "block": self.block,
            "randomized": settings.randomized,
        }

    def notes(self, calibration: Calibration) -> list[Note]:
        r, maxima = self.residuals, calibration.maxima
        notes = checks.one_sided(r.signs) + checks.coarse(r.levels) + checks.stuck(r.y, r.signs)
        if r.fit is not None:
            notes += checks.of_fit(
                r.fit, self.method.name, int(np.isinf(maxima).sum()), len(maxima)
            )
        if not self.method.exact:
            source = "as given" if self.settings.sigma else "estimated from neighbouring points"
            text = (
                f"The Gaussian test needs normal errors of one size (σ = {self.method.sigma:.4g}, "
                f"{source}). Under heavy tails or uneven spread it rejects far too often."
            )
            notes.append(Note("approximate", text))
        return notes
