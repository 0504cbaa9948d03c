"""A short run far off inside a wide finding, whose core hides it. It is a remark, not a doubt."""

import numpy as np

from mstest_core.arrays import Ints
from mstest_core.checks.excursion import described
from mstest_core.notes import Note, Notes
from mstest_core.results.view import View


def check(view: View) -> Notes:
    if peaks := [run for run in view.far_groups if _is_hidden(run, view)]:
        yield Note(
            "peak", f"Part of a finding is much further off: {described(peaks, view.sample)}"
        )


def _is_hidden(run: Ints, view: View) -> bool:
    """Return whether most of the run is in a finding, and no core there is half as far off."""
    if np.mean(view.findings.holders(run) >= 0) < 0.5:
        return False
    height = np.median(view.sample.residuals.values[run])
    return not any(
        core.offset / height >= 0.5 and np.isin(run, core.points).any() for core in view.cores
    )
