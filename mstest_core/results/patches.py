"""Where a fitted surface holds: the fit is made again without the cores that pulled it."""

from dataclasses import replace
from typing import Any

import numpy as np

from mstest_core.errors import InputError
from mstest_core.inference.test import Test, fitting_for
from mstest_core.results.surface_cores import LEAST_KEPT
from mstest_core.results.view import View
from mstest_core.sample.refitting import refitted
from mstest_core.scan.pool import Progress


def is_pulled(view: View) -> bool:
    """Return whether there are findings of both directions, or one that is only the fit's pull."""
    explained = sum(len(core.findings) for core in view.cores)
    return len(set(view.findings.above)) > 1 or explained < len(view.findings)


def without_patches(view: View, progress: Progress) -> View[Any] | None:
    """Return the second look; None if the cores cover most of the surface, or it finds nothing."""
    kept, cores = np.ones(len(view.sample), bool), view.cores
    for core in cores:
        kept[core.points] = False
    if kept.mean() < LEAST_KEPT:  # the cores hold the fit's pull too, so keep the nearer side
        kept[:] = True
        for core in cores:
            kept[core.points] &= core.side != max(cores, key=lambda one: abs(one.offset)).side
    if kept.mean() < LEAST_KEPT:
        return None
    options = replace(view.resolved, scan=view.options.scan)
    try:
        sample = refitted(view.sample, kept, options.tolerance, fitting_for(options))
    except InputError:
        return None
    if not view.method.can_use(sample):
        return None
    new = view.answer(Test.of(sample, options), progress).second_look()
    return new if len(new.findings) else None
