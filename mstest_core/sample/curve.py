"""The sample of a curve."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats, Ints
from mstest_core.curves.reference import fixed_curve
from mstest_core.labels import x_text
from mstest_core.notes import Note
from mstest_core.sample import ties
from mstest_core.sample.building import Fitting, sample_of
from mstest_core.sample.coordinate import Coordinate
from mstest_core.sample.inputs import as_axis, name_of
from mstest_core.sample.rows import (
    complete_rows,
    expected_in,
    is_pointwise,
    limits_in,
    per_point,
    with_per_point,
)
from mstest_core.sample.sample import Sample
from mstest_core.sample.subjects import by_row_order, stacked, subjects_of
from mstest_core.tables.options import COLUMNS


def curve_sample(
    x: Any, y: Any, null: Any, tolerance: Any, fitting: Fitting, subject: Any = None
) -> Sample:
    """Check the input, leave out incomplete rows, subtract the reference and rank what is left."""
    if isinstance(subject, str) and subject == COLUMNS:
        x, y, subject = stacked(x, wide := y)
        null = with_per_point(null, _tiled(per_point(null), np.shape(wide)[1]))
        tolerance = _tiled(tolerance, np.shape(wide)[1]) if is_pointwise(tolerance) else tolerance
    whole = as_axis(x)
    rows, notes = complete_rows(
        {"x": whole}, y, null, tolerance, fitting.sizes, subject=subjects_of(subject, whole)
    )
    coordinate = Coordinate.of(rows["x"], name_of(x, "x"), whole.min())
    labels = {"limits": limits_in(rows)}
    if subject is not None:
        labels["subjects"] = rows["subject"].to_numpy(np.int64)
    elif 3 * np.count_nonzero(np.diff(coordinate.position)) < len(rows):
        labels["likely_subjects"] = by_row_order(whole)[rows.index]
    expected = expected_in(rows, null, tolerance)
    sample = clean_sample(
        coordinate, rows["y"].to_numpy(), *expected, fitting.among(rows), **labels
    )
    return sample.named(y, null, notes)


def _tiled(values: Any, times: int) -> Any:
    return None if values is None else pd.concat([pd.Series(values)] * times, ignore_index=True)


def clean_sample(
    x: Coordinate, y: Floats, null: Any, tolerance: Any, fitting: Fitting, **labels: Ints | None
) -> Sample:
    """For rows that are complete, and sorted by x and then y."""
    sample = sample_of(
        {"x": x}, y, null, tolerance, fitting, fixed_curve, ties.curve_size, **labels
    )
    kind = x.values.dtype.kind
    drawn = sample.counts.rates if sample.counts else sample.residuals.reference
    if kind not in "Mm" or sample.curve is None or np.ptp(drawn) == 0:
        return sample
    unit = f"days since {x_text(x.origin)}" if kind == "M" else "seconds since 00:00:00"
    note = Note("units", f"In the reference curve, x counts {unit}.")
    return replace(sample, notes=(note, *sample.notes))
