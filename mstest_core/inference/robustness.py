"""How much a finding survives: the widest tolerance, and the longest blocks."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

import pandas as pd

from mstest_core.designs.base import Design
from mstest_core.inference.test import SIDES, Test
from mstest_core.options import Options
from mstest_core.scan.pool import Progress, silent, stage

_PRECISION, _MOST_HALVINGS = 0.01, 10
_FEWEST_BLOCKS, _MOST_ROWS, _MOST_IN_FULL = 8, 7, 500


def size_bound(
    design: Design, options: Options, guesses: Sequence[float], progress: Progress
) -> float:
    """Return how far off the truth is at least: the widest tolerance that the data still leave.

    `guesses` are rough sizes of the deviations below and above. They only save steps.
    """
    is_cheap = design.shape == "curve" and options.kernel.shape
    if options.scan == "auto" and len(design) > (500 if is_cheap else 120):  # it takes ten scans
        options = replace(options, scan="sparse")
    if options.kernel.dips_below_zero:
        options = replace(options, kernel=Options().kernel)
    test, r, scans = Test.of(design, options), design.residuals, count()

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
    return max(0.0, low - design.rounding_bias)


def sensitivity(design: Design, options: Options, progress: Progress = silent) -> pd.DataFrame:
    """Return how much correlation a finding survives: the p-value by the length of the blocks.

    They halve from an eighth of the series, down to single points.
    """
    design.check_blocks()
    longest = len(design) // _FEWEST_BLOCKS
    lengths = sorted({1, *(max(longest >> halvings, 1) for halvings in range(_MOST_ROWS - 1))})
    if options.scan == "auto" and len(design) > _MOST_IN_FULL:
        options = replace(options, scan="sparse")
    scanner, rows = None, []
    for done, length in enumerate(lengths):
        test = Test.of(design, replace(options, block=length), scanner)
        watched = stage(progress, done / len(lengths), (done + 1) / len(lengths))
        rows.append((length, test.pvalue(watched)))
        scanner = test.scanner
    return pd.DataFrame(rows, columns=["block", "pvalue"])
