"""Where a fitted surface holds.

A patch that is high pulls the fit up, and the good part of a plate then seems low. So where there
are findings of both directions, the fit is made again without the direction that is further off,
and once more without all that is then found.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from mstest_core.arrays import Bools
from mstest_core.errors import InputError
from mstest_core.inference.test import Test, fitting_for
from mstest_core.results.view import View
from mstest_core.sample.refitting import refitted
from mstest_core.scan.pool import Progress, stage

_MOST = 0.6  # of the points may be set aside


def is_pulled(view: View) -> bool:
    return len(set(view.findings.above)) > 1


def without_patches(view: View, progress: Progress) -> View[Any] | None:
    """None if the patches cover most of the surface."""
    options, new = replace(view.resolved, scan=view.options.scan), None
    side = view.findings.above[view.findings.sizes.argmax()]
    kept = _outside(view, view.findings.above == side)
    for turn in range(2):
        if kept.mean() < 1 - _MOST:
            break
        try:
            sample = refitted((new or view).sample, kept, options.tolerance, fitting_for(options))
        except InputError:
            break
        new = view.answer(Test.of(sample, options), stage(progress, turn / 2, (turn + 1) / 2))
        new, fit = new.second_look(), sample.residuals.fit
        kept = _outside(new, np.ones(len(new.findings), bool))
        if not len(new.findings):
            return None
        if fit and np.array_equal(kept, fit.used):
            break
    return new


def _outside(view: View, chosen: Bools) -> Bools:
    kept = np.ones(len(view.sample), bool)
    for row in np.flatnonzero(chosen):
        kept[view.findings.points[row]] = False
    return kept
