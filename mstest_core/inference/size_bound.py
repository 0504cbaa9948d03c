"""How far off the truth is at least: the widest tolerance that the data still leave."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from mstest_core.inference.test import SIDES, Test
from mstest_core.options import Options
from mstest_core.sample.sample import Sample
from mstest_core.scan.pool import Progress, stage

_PRECISION, _MOST_HALVINGS = 0.01, 10


def size_bound(
    sample: Sample, options: Options, guesses: Sequence[float], progress: Progress
) -> float:
    """`guesses` are rough sizes of the deviations below and above; they only save steps."""
    is_cheap = sample.shape == "curve" and options.kernel.shape
    if options.scan == "auto" and len(sample) > (500 if is_cheap else 120):  # it takes ten scans
        options = replace(options, scan="sparse")
    if options.kernel.dips_below_zero:
        options = replace(options, kernel=Options().kernel)
    test, r, scans = Test.of(sample, options), sample.residuals, count()

    def leaves(side: int, band: float) -> bool:
        done = next(scans)
        watched = stage(progress, 1 - 0.8**done, 1 - 0.8 ** (done + 1))
        return test.beyond(side, band).calibrated(watched)[1].pvalue <= options.alpha

    low = 0.0
    for guess, side in sorted(zip(guesses, SIDES, strict=True), reverse=True):
        farthest = float((side * r.offsets).max())
        if farthest <= low or not leaves(side, low):
            continue
        high = min(max(guess, 2 * low) or farthest, farthest)
        while high < farthest and leaves(side, high):
            low, high = high, min(2 * high, farthest)
        for _ in range(_MOST_HALVINGS):
            if high - low > _PRECISION * high:
                middle = low / 2 + high / 2
                low, high = (middle, high) if leaves(side, middle) else (low, middle)
    return max(0.0, low - r.rounding / 2)  # that may have moved a whole stretch by half a step
