"""One start for the fits of a screen.

A formula can give one curve in two ways, as when two rates swap. Searched for anew in each series,
its parameters would come out now in one way and now in the other.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from mstest_core.curves.fitted import Fitted
from mstest_core.curves.models import named_model
from mstest_core.curves.solvers import solve_linear
from mstest_core.designs.building import clean_design
from mstest_core.errors import InputError
from mstest_core.methods import needs_of
from mstest_core.options import Options
from mstest_core.questions.screening.series import Series
from mstest_core.sample.coordinate import Coordinate
from mstest_core.sample.rows import with_per_point

_MOST_TRIED = 5


def with_common_start(null: Any, series: list[Series], options: Options) -> Any:
    """Return a fitted formula started from the most central of the first series' own fits."""
    if not isinstance(null, Fitted) or null.start or named_model(null.model):
        return null
    found = []
    for one in [one for one in series if not one.error and one.sizes is None][:_MOST_TRIED]:
        x, reference = Coordinate.of(one.x, origin=one.origin), with_per_point(null, one.reference)
        try:
            fit = clean_design(x, one.y, reference, None, needs_of(options)).residuals.fit
        except InputError:
            continue
        if not fit or fit.solver is solve_linear:
            return null
        found.append(fit.parameters)
    if not found:
        return null
    ranks = np.argsort(np.argsort([list(fit.values()) for fit in found], axis=0), axis=0)
    return replace(null, start=found[np.abs(ranks - (len(found) - 1) / 2).sum(axis=1).argmin()])
