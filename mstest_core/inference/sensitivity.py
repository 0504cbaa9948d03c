"""How much correlation a finding survives: the p-value by the length of the blocks."""

from dataclasses import replace

import pandas as pd

from mstest_core.errors import InputError
from mstest_core.inference.test import Test
from mstest_core.options import Options
from mstest_core.sample.sample import Sample
from mstest_core.scan.pool import Progress, silent, stage

_FEWEST_BLOCKS, _MOST_ROWS, _MOST_IN_FULL = 8, 7, 500


def sensitivity(sample: Sample, options: Options, progress: Progress = silent) -> pd.DataFrame:
    """For single points, and for blocks that halve from an eighth of the series."""
    if sample.design:
        raise InputError("With subjects, any correlation within each is already allowed for.")
    if sample.counts:
        raise InputError("The methods for counts take independent rows, and have no blocks.")
    longest = len(sample) // _FEWEST_BLOCKS
    lengths = sorted({1, *(max(longest >> halvings, 1) for halvings in range(_MOST_ROWS - 1))})
    if options.scan == "auto" and len(sample) > _MOST_IN_FULL:
        options = replace(options, scan="sparse")
    scanner, rows = None, []
    for done, length in enumerate(lengths):
        test = Test.of(sample, replace(options, block=length), scanner)
        parts = test.evidence(stage(progress, done / len(lengths), (done + 1) / len(lengths)))[1]
        rows.append((length, min(part.pvalue for part in parts)))
        scanner = test.scanner
    return pd.DataFrame(rows, columns=["block", "pvalue"])
