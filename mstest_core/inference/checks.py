"""Cheap checks for signs that the answer is not the one the user needs."""

import numpy as np

from mstest_core.inference.notes import Note
from mstest_core.inference.sample import Sample


def one_sided(sample: Sample) -> list[Note]:
    """Nearly all points on one side: usually a forgotten reference, such as the default zero."""
    n = len(sample)
    above, below = (int(np.sum(sample.points.signs == sign)) for sign in (1, -1))
    if n < 8 or max(above, below) < 0.95 * n:
        return []
    count = f"All {n:,}" if n in (above, below) else f"{max(above, below):,} of the {n:,}"
    text = (
        f"{count} points lie {'above' if above > below else 'below'} the reference, so it is "
        "probably not the curve you meant. Choose the curve that you expect the data to follow."
    )
    return [Note("one-sided", text)]
