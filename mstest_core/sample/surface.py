"""The sample of a surface."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from mstest_core.curves.fitted import Fitted
from mstest_core.curves.reference import fixed_surface
from mstest_core.errors import InputError, printable
from mstest_core.sample import ties
from mstest_core.sample.building import Fitting, sample_of
from mstest_core.sample.coordinate import Coordinate
from mstest_core.sample.inputs import as_axis, plain
from mstest_core.sample.rows import complete_rows, expected_in, is_pointwise, limits_in
from mstest_core.sample.sample import Sample
from mstest_core.scan.rectangles import check_size


def surface_sample(x: Any, y: Any, null: Any, tolerance: Any, fitting: Fitting) -> Sample:
    """As `curve_sample`, for x of shape (n, 2)."""
    given = dict(zip(("x1", "x2"), (plain(c) for _, c in _two_columns(x).items()), strict=True))
    whole = {key: as_axis(_numbered(column), key) for key, column in given.items()}
    rows, notes = complete_rows(whole, y, null, tolerance, fitting.sizes)
    check_size(len(rows), isinstance(null, Fitted))
    coordinates = {}
    for key, column in given.items():
        name = printable(column.name) if isinstance(column.name, str) else key
        coordinates[key] = own = Coordinate.of(rows[key], name, whole[key].min())
        if _is_ordered(column):
            labels = column.cat.categories[own.values.astype(int) - 1]
            coordinates[key] = replace(own, values=labels)
    size = (lambda *arrays: np.abs(arrays[-1])) if is_pointwise(null) else ties.surface_size
    expected, fitting = expected_in(rows, null, tolerance), fitting.among(rows)
    values, limits = rows["y"].to_numpy(), limits_in(rows)
    sample = sample_of(coordinates, values, *expected, fitting, fixed_surface, size, limits=limits)
    return replace(sample, curve=None).named(y, null, notes)  # it is drawn at the points alone


def _two_columns(x: Any) -> pd.DataFrame:
    try:
        table = pd.DataFrame(x)
    except (TypeError, ValueError):
        table = pd.DataFrame()
    if table.shape[1] != 2:
        raise InputError(
            f"x must have shape (n, 2), one row for each point, but has shape {table.shape}. "
            "Stack two columns with numpy.column_stack."
        )
    return table


def _is_ordered(column: pd.Series) -> bool:
    return isinstance(column.dtype, pd.CategoricalDtype) and bool(column.dtype.ordered)


def _numbered(column: pd.Series) -> pd.Series:
    return (column.cat.codes + 1.0).where(column.notna()) if _is_ordered(column) else column
