"""The rows that can be tested: equal lengths, nothing missing, and a tolerance for each."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats, Ints
from mstest_core.curves.fitted import Fitted
from mstest_core.environment import MAX_POINTS
from mstest_core.errors import InputError, counted
from mstest_core.notes import Note, RowsRemark
from mstest_core.sample.inputs import as_numbers, as_readings

MIN_POINTS = 2


class TooFewPoints(InputError):
    pass


def is_pointwise(null: Any) -> bool:
    """Return whether a reference or a tolerance is one value for each point."""
    return pd.api.types.is_list_like(null) and not callable(null)


def per_point(null: Any) -> Any:
    """Return what a reference has for each point: its values, a fit's weights, or None."""
    if isinstance(null, Fitted):
        return null.weights if isinstance(null.weights, tuple) else None
    return null if is_pointwise(null) else None


def with_per_point(null: Any, values: Any) -> Any:
    """Return the same reference, with these in place of `per_point`."""
    if values is None:
        return null
    return replace(null, weights=values) if isinstance(null, Fitted) else values


def complete_rows(
    axes: dict[str, pd.Series],
    y: Any,
    null: Any,
    tolerance: Any,
    sizes: dict[str, Any],
    **labels: Floats | None,
) -> tuple[pd.DataFrame, list[Note]]:
    """Return the axes, "y", and "reference", "weight", "tolerance" and `sizes` if each point has
    its own.

    Then the codes of any `labels`, and the "limits" of `as_readings`. Sorted by them all.
    """
    values, limits = as_readings(y)
    columns, labels = {**axes, "y": values}, labels | {"limits": limits}
    noun = "weight" if isinstance(null, Fitted) else "reference"
    for name, given in ((noun, per_point(null)), ("tolerance", tolerance), *sizes.items()):
        if is_pointwise(given):
            columns[name] = as_numbers(given, f"The {name}")
    columns |= {name: codes for name, codes in labels.items() if codes is not None}
    total = len(next(iter(axes.values())))
    for name, column in columns.items():
        if len(column) != total:
            raise InputError(
                f"The lengths differ: x has {counted(total, 'value')} and {name} has "
                f"{len(column):,}. Give one value of each for every point."
            )
    if total > MAX_POINTS:
        raise InputError(
            f"There are {total:,} points; the limit is {MAX_POINTS:,}. Test a part at a time."
        )
    table = pd.DataFrame(columns)
    missing = table.isna()
    for name in columns:
        if total and missing[name].all():
            raise InputError(f"There are no numbers in {name}. Choose a column that has some.")
    rows = table[~missing.any(axis=1)].sort_values(next(iter(axes)))
    if len(rows) < MIN_POINTS:
        raise TooFewPoints(
            f"There are too few points: {counted(len(rows), 'complete row')}. The test needs at "
            f"least {MIN_POINTS}, and about 10 before it can find much."
        )
    leading = rows.iloc[:, 0].to_numpy()
    if np.any(leading[1:] == leading[:-1]):
        rows = rows.sort_values(list(columns))
    if len(rows) == total:
        return rows, []
    lacking = " or ".join(name for name in columns if missing[name].any())
    text = f"Left out {total - len(rows):,} of {total:,} rows with a missing {lacking}."
    return rows, [RowsRemark(text)]


def limits_in(rows: pd.DataFrame) -> Ints | None:
    """Return the side of its limit that each reading lies on, or None if all were measured."""
    return rows["limits"].to_numpy(np.int64) if "limits" in rows and rows["limits"].any() else None


def expected_in(rows: pd.DataFrame, null: Any, tolerance: Any) -> tuple[Any, Any]:
    """Return the reference and the tolerance, for these complete rows."""
    values = rows.get("reference", rows.get("weight"))
    return with_per_point(null, values), rows.get("tolerance", tolerance)


def band_for(tolerance: Any, reference: Floats) -> Floats | None:
    """Return the band at each point, from a number, a percentage as text, or a value for each."""
    if tolerance is None:
        return None
    if isinstance(tolerance, str):
        if not reference.any():
            raise InputError(
                f"A tolerance of {tolerance} of a reference of zero is nothing. "
                "Give it in the unit of y, or choose another reference."
            )
        return float(tolerance.removesuffix("%")) / 100 * np.abs(reference)
    band = np.full(len(reference), tolerance, np.float64)
    if band.min() < 0:
        raise InputError(f"A tolerance cannot be negative, but one is {band.min():g}.")
    return band
