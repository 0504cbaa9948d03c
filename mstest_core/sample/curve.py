"""The sample of a curve."""

from dataclasses import replace
from typing import Any

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.curves.reference import fixed_curve
from mstest_core.labels import x_text
from mstest_core.notes import Note
from mstest_core.sample import ties
from mstest_core.sample.coordinate import Coordinate
from mstest_core.sample.inputs import as_axis, name_of
from mstest_core.sample.rows import (
    complete_rows,
    expected_in,
    is_pointwise,
    per_point,
    with_per_point,
)
from mstest_core.sample.sample import Fitting, Sample, sample_of


def curve_sample(x: Any, y: Any, null: Any, tolerance: Any, fitting: Fitting) -> Sample:
    """Check the input, leave out incomplete rows, subtract the reference and rank what is left."""
    whole = as_axis(x)
    rows, notes = complete_rows({"x": whole}, y, null, tolerance)
    coordinate = Coordinate.of(rows["x"], name_of(x, "x"), whole.min())
    expected = expected_in(rows, null, tolerance)
    return clean_sample(coordinate, rows["y"].to_numpy(), *expected, fitting).named(y, null, notes)


def clean_sample(x: Coordinate, y: Floats, null: Any, tolerance: Any, fitting: Fitting) -> Sample:
    """For rows that are complete, and sorted by x and then y."""
    sample = sample_of({"x": x}, y, null, tolerance, fitting, fixed_curve, ties.curve_size)
    kind = x.values.dtype.kind
    if kind not in "Mm" or sample.curve is None or np.ptp(sample.residuals.reference) == 0:
        return sample
    unit = f"days since {x_text(x.origin)}" if kind == "M" else "seconds since 00:00:00"
    note = Note("units", f"In the reference curve, x counts {unit}.")
    return replace(sample, notes=(note, *sample.notes))


def refitted(sample: Sample, on: Any, tolerance: Any, fitting: Fitting) -> Sample:
    """The same points against the same model, fitted on other ranges."""
    r = sample.residuals
    assert r.fit
    order = np.lexsort((r.y, sample.x.position))
    weights = None if per_point(r.fit.request) is None else r.fit.units[order] ** -2
    null = with_per_point(replace(r.fit.request, on=on), weights)
    tolerance = r.band[order] if r.band is not None and is_pointwise(tolerance) else tolerance
    new = clean_sample(sample.x[order], r.y[order], null, tolerance, fitting)
    rows = [note for note in sample.notes if note.topic == "rows"]
    return replace(new, y_name=sample.y_name, notes=(*rows, *new.notes))
