"""A short run far off inside a wide finding, whose median hides it. It is a remark, not a doubt."""

import numpy as np

from mstest_core.checks.excursion import described
from mstest_core.notes import Note, Notes
from mstest_core.results.view import View


def check(view: View) -> Notes:
    r, findings, peaks = view.sample.residuals.values, view.findings, []
    for run in view.far_groups:
        row = np.sort(findings.holders(run))[len(run) // 2]
        if row >= 0 and abs(np.median(r[run])) > 2 * abs(findings.table["median_residual"][row]):
            peaks.append(run)
    if peaks:
        yield Note(
            "peak", f"Part of a finding is much further off: {described(peaks, view.sample)}"
        )
