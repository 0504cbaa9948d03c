"""For counts: the reference gives their whole law, so whole samples are drawn from it."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator

from mstest_core.arrays import Floats
from mstest_core.designs.base import Design
from mstest_core.errors import counted
from mstest_core.methods.events import Events
from mstest_core.notes import Remark
from mstest_core.options import Options
from mstest_core.resampling.base import Patterns, Resampling, check_size
from mstest_core.scan.draws import Draws
from mstest_core.scan.interface import Scan
from mstest_core.scan.lanes import WIDTH
from mstest_core.scan.likelihood import LANES
from mstest_core.scan.planner import Scanner
from mstest_core.scan.pool import Progress

_FEW_TRIALS = 200  # with more, some outcome is always significant


class Simulation(Resampling):
    method: Events
    exact, together = True, LANES

    def __init__(self, design: Design, method: Events, options: Options) -> None:
        super().__init__(design, method, options)
        r = method.counts
        self._prepare_samplers()
        if r.inflation is not None and (found := design.dispersion):
            seen = "no more than" if found.factor < 1.05 else f"{found.factor:.2g} times as much as"
            text = (
                f"Neighbouring counts vary {seen} the {method.laws[0]} law allows. The test allows "
                "for extra spread as estimated, so the level is approximate."
            )
            self.exact, self.remarks = False, [Remark(text)]

    def _prepare_samplers(self) -> None:
        r = self.method.counts
        self.tested = r.sampler(r.rates + r.edge)
        self.fitted = r.sampler(r.rates) if r.fit and np.any(r.edge) else None

    def __getstate__(self) -> dict[str, Any]:
        """Return the state without the samplers, which are closures and cannot be pickled."""
        return {
            name: value for name, value in vars(self).items() if name not in ("tested", "fitted")
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._prepare_samplers()

    def patterns(self, size: int, pilot: bool = False) -> Patterns:
        """Return the seeds of the samples. One word serves LANES of them."""
        check_size(len(self.design), size)
        rng, shape = self.generator(pilot), (size // WIDTH + 1, WIDTH // LANES)
        return Patterns(Draws(rng.integers(0, 2**64, shape, dtype=np.uint64)), size)

    def words(self, size: int, complete: bool) -> str:
        return f"{counted(size, 'simulated sample')} (seed {self.seed})"

    def scan(self, scanner: Scanner, patterns: Patterns, progress: Progress) -> list[Scan]:
        """Return what was observed, and the samples' maxima.

        Among few trials, the maxima are followed by those of no success and of no failure.
        """
        ((statistics, maxima),) = self.one_by_one(scanner, patterns, progress)
        r = self.method.counts
        if r.law.top == 1 and r.sizes.sum() <= _FEW_TRIALS:
            maxima = np.append(maxima, self.method.largest(scanner, np.outer([0, 1], r.sizes)))
        return [Scan(statistics, maxima)]

    def best_case(self, maxima: Floats, patterns: Patterns) -> float:
        return float(max(maxima[patterns.size :], default=np.inf))

    def maxima(self, scanner: Scanner, draws: Draws, resamples: range) -> Floats:
        """Return T_n of these samples.

        On the edge of a tolerance, a fit would follow the samples there. So it is given others,
        from the reference: they add its error to theirs, which is on the safe side.
        """
        seeds = draws.words.ravel()[resamples.start // LANES : -(-resamples.stop // LANES)]
        rngs = [np.random.default_rng(seed) for seed in seeds]

        def drawn(sampler: Callable[[Generator, int], Floats]) -> Floats:
            batches = [sampler(rng, LANES) for rng in rngs]
            return (np.vstack(batches) if batches[1:] else batches[0])[: len(resamples)]

        events, seen = drawn(self.tested), drawn(self.fitted) if self.fitted else None
        return self.method.largest(scanner, events, seen)[None]
