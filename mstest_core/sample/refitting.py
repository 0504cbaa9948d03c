"""The same points against the same model, fitted on a part of them."""

from dataclasses import replace
from typing import Any

import numpy as np

from mstest_core.arrays import Bools, runs_of
from mstest_core.curves.reference import fixed_surface
from mstest_core.sample import ties
from mstest_core.sample.building import Fitting, sample_of
from mstest_core.sample.curve import clean_sample
from mstest_core.sample.rows import is_pointwise, per_point, with_per_point
from mstest_core.sample.sample import Sample


def refitted(sample: Sample, kept: Bools, tolerance: Any, fitting: Fitting) -> Sample:
    """Along a curve, the points that are `kept` make up ranges of whole x values."""
    r = sample.residuals
    assert r.fit
    order = np.lexsort((r.y, *(own.position for own in sample.coordinates[::-1])))
    weights = None if per_point(r.fit.request) is None else r.fit.units[order] ** -2
    null, y, part = with_per_point(r.fit.request, weights), r.y[order], sample.part(order)
    tolerance = r.band[order] if r.band is not None and is_pointwise(tolerance) else tolerance
    if (counts := part.counts) and counts.counting.sizes is not None:
        fitting = fitting._replace(counting=counts.counting._replace(sizes=counts.sizes))
    limits = part.residuals.limits
    if sample.shape == "curve":
        on = [(sample.x.values[first], sample.x.values[end - 1]) for first, end in runs_of(kept)]
        labels = {"subjects": part.subjects, "likely_subjects": part.likely_subjects}
        new = clean_sample(
            part.x, y, replace(null, on=on), tolerance, fitting, limits=limits, **labels
        )
    else:
        axes, fitting = (
            dict(zip(("x1", "x2"), part.coordinates, strict=True)),
            fitting._replace(used=kept[order]),
        )
        new = sample_of(
            axes, y, null, tolerance, fitting, fixed_surface, ties.surface_size, limits=limits
        )
        new = replace(new, curve=None)
    rows = [note for note in sample.notes if note.topic in ("rows", "no size")]
    return replace(new, y_name=sample.y_name, notes=(*rows, *new.notes))
