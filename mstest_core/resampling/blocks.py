"""For correlated errors: one coin for each block of neighbours; or around a fit, whitening."""

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.methods.base import Method
from mstest_core.notes import Note
from mstest_core.options import Options
from mstest_core.resampling.base import Patterns
from mstest_core.resampling.flips import Flips, flips
from mstest_core.sample.noise import correlation_of_steps
from mstest_core.sample.sample import Sample
from mstest_core.scan.draws import Draws
from mstest_core.scan.intervals import edges_of
from mstest_core.scan.jit import compiled

_STRONG = 0.4


class Blocks(Flips):
    exact = False
    assumption = "dependent only over short distances"

    def __init__(self, sample: Sample, method: Method, options: Options) -> None:
        super().__init__(sample, method, options)
        length = _automatic(sample) if isinstance(options.block, str) else options.block
        self.blocks = blocks_of(sample.x.position, min(length, len(sample)))
        text = (
            f"Blocks of {length:,} neighbours were flipped together. The level is approximate, and "
            "too high if the errors are related over distances near that length."
        )
        self.rho = _whitening(sample) if options.block == "auto" else None
        if self.rho is not None:
            text = (
                f"Each error was taken to carry on {self.rho:.2f} of the one before. The level is "
                "approximate, and too high if the errors are related for longer than that implies."
            )
            self.assumption = "a first-order autoregression"
        self.settings, self.remarks = {"block": length}, [Note("approximate", text)]

    def patterns(self, size: int, pilot: bool = False) -> Patterns:
        if self.rho is None:
            return super().patterns(size, pilot)
        return flips(np.ones(len(self.sample)), size, self.stream(pilot))

    def coins(self) -> float:
        return super().coins() if self.rho is None else len(self.sample)

    def errors(self, draws: Draws, resamples: range) -> Floats:
        if self.rho is None:
            return super().errors(draws, resamples)
        r = self.sample.residuals.noise
        news = np.append(r[0], r[1:] - self.rho * r[:-1])
        return _coloured(news * draws.multipliers(resamples), self.rho)

    def words(self, size: int, complete: bool) -> str:
        what = f"blocks of {self.settings['block']} neighbouring points"
        what = what if self.rho is None else f"the innovations (ρ = {self.rho:.2f})"
        return f"{super().words(size, complete)} of {what}"


def _whitening(sample: Sample) -> float | None:
    """Around a fit, the errors' lag-one correlation, with the bias that the fit gives it undone.

    A fit takes the slowest part out of the residuals, and flipped blocks never put it back. So
    there the innovations are flipped instead, and coloured again.
    """
    r = sample.residuals
    if not r.fit or r.band is not None or not np.diff(sample.x.position).all() or not r.signs.any():
        return None
    limit = 5 * np.median(np.abs(r.noise[r.noise != 0]))
    z = np.clip(r.noise / limit, -1, 1)
    rho = z[1:] @ z[:-1] / (z @ z)
    return float(np.clip(rho + (r.fit.estimate.size * (1 + rho) + 2 * rho) / len(z), 0, 0.995))


@compiled
def _coloured(errors: Floats, rho: float) -> Floats:
    for row in errors:
        for i in range(1, len(row)):
            row[i] += rho * row[i - 1]
    return errors


def blocks_of(x: Floats, length: int) -> Ints:
    """Each point's block: `length` neighbours, and more where the block would split an x value."""
    edges = edges_of(x)
    following = edges[
        np.minimum(np.searchsorted(edges, np.arange(len(x)) + length), len(edges) - 1)
    ]
    begins, begin = np.zeros(len(x), np.int64), int(following[0])
    while begin < len(x):
        begins[begin], begin = 1, int(following[begin])
    return np.cumsum(begins)


def _automatic(sample: Sample) -> int:
    """The n^(1/3) rule for an AR(1) series, with at least 12 blocks, or 8 if they are needed.

    Blocks that are too short cost level, and blocks that are too long only some power. A local
    trend takes up most of a strong correlation, which the differences of neighbours still show.
    """
    n, rho = len(sample), sample.noise.true_correlation if sample.noise else 0.39

    def rule(rho: float) -> int:
        return int(np.rint(2 * n ** (1 / 3) * (2 * rho / (1 - rho**2)) ** (2 / 3)))

    length = min(rule(rho), n // 12)
    if sample.noise and rho > _STRONG and np.diff(sample.x.position).all():
        high = correlation_of_steps(sample.residuals.tested)
        length = max(length, min(rule(high), n // 8)) if high > 0.7 else length
    return max(length, 2)
