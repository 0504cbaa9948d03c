"""The caller's columns and curve, as one clean sample in an order that ignores the rows' order."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats
from mstest_core.curves.reference import Curve, fixed_curve
from mstest_core.errors import InputError, counted, printable
from mstest_core.inference import ties
from mstest_core.inference.inputs import as_axis, as_numbers, curve_argument, positions
from mstest_core.inference.notes import Note
from mstest_core.labels import x_text
from mstest_core.scan.problem import Points

MIN_POINTS = 2
MAX_POINTS = 2_000_000


@dataclass(frozen=True, eq=False)
class Sample:
    """Arrays of equal length, sorted by x."""

    x: pd.Index  # in the user's own units
    argument: Floats  # x as the curve sees it
    y: Floats
    reference: Floats
    points: Points
    curve: Curve | None  # None for a reference given point by point
    reference_name: str
    x_name: str
    y_name: str
    notes: tuple[Note, ...]

    def __len__(self) -> int:
        return len(self.y)

    @property
    def residuals(self) -> Floats:
        return (self.y - self.reference) * np.abs(self.points.signs)


def prepare(x: Any, y: Any, null: Any) -> Sample:
    """Check the input, leave out incomplete rows, subtract the reference and rank what is left."""
    columns = {"x": as_axis(x), "y": as_numbers(y, "y")}
    pointwise = pd.api.types.is_list_like(null) and not callable(null)
    if pointwise:
        columns["reference"] = as_numbers(null, "The reference")
    rows, notes = _complete_rows(columns)
    axis, values, origin = pd.Index(rows["x"]), rows["y"].to_numpy(), columns["x"].min()
    argument = curve_argument(axis, origin)

    curve = None if pointwise else fixed_curve(null)
    reference = rows["reference"].to_numpy() if curve is None else curve.values(argument)
    _check_defined(axis, values, reference)
    if curve is not None and np.ptp(reference) > 0:
        notes += _meaning_of_x(axis, origin)

    position = positions(axis)
    size = ties.curve_size(argument, reference)
    levels, signs = ties.levels_and_signs(values - reference, ties.rounding_error(values, size))
    order = np.lexsort((reference, values, signs, levels, position))
    return Sample(
        x=axis[order],
        argument=argument[order],
        y=values[order],
        reference=reference[order],
        points=Points(position[order], levels[order], signs[order]),
        curve=curve,
        reference_name=_name_of(null, "given values") if curve is None else curve.name,
        x_name=_name_of(x, "x"),
        y_name=_name_of(y, "y"),
        notes=tuple(notes),
    )


def _name_of(values: Any, otherwise: str) -> str:
    name = getattr(values, "name", None)
    return otherwise if name is None else printable(str(name))


def _complete_rows(columns: dict[str, Any]) -> tuple[pd.DataFrame, list[Note]]:
    """The rows in which every column has a value, sorted by x."""
    total = len(columns["x"])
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
    rows = table[~missing.any(axis=1)].sort_values("x")
    if len(rows) < MIN_POINTS:
        raise InputError(
            f"There are too few points: {counted(len(rows), 'complete row')}. The test needs at "
            f"least {MIN_POINTS}, and about 10 before it can find much."
        )
    if len(rows) == total:
        return rows, []
    lacking = " or ".join(name for name in columns if missing[name].any())
    text = f"Left out {total - len(rows):,} of {total:,} rows with a missing {lacking}."
    return rows, [Note("rows", text)]


def _check_defined(axis: pd.Index, y: Floats, reference: Floats) -> None:
    if len(undefined := np.flatnonzero(~np.isfinite(reference))):
        raise InputError(
            f"The reference curve is undefined or infinite at {counted(len(undefined), 'point')}, "
            f"first at x = {x_text(axis[undefined[0]])}. Change the curve, or leave those rows out."
        )
    with np.errstate(over="ignore"):
        if not np.isfinite(np.ptp(positions(axis))) or not np.isfinite(y - reference).all():
            raise InputError("The values are too large to subtract. Give them in a larger unit.")


def _meaning_of_x(axis: pd.Index, origin: Any) -> list[Note]:
    if axis.dtype.kind == "M":
        return [Note("units", f"In the reference curve, x counts days since {x_text(origin)}.")]
    if axis.dtype.kind == "m":
        return [Note("units", "In the reference curve, x counts seconds since 00:00:00.")]
    return []
