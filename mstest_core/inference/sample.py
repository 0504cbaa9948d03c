"""The caller's columns and curve, as one clean sample in an order that ignores the rows' order."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats
from mstest_core.curves.fit import fit
from mstest_core.curves.fitted import Fitted
from mstest_core.curves.reference import Curve, fixed_curve
from mstest_core.inference import ties
from mstest_core.inference.inputs import as_axis, curve_argument, name_of, positions
from mstest_core.inference.notes import Note
from mstest_core.inference.residuals import Residuals, against_fit, against_fixed
from mstest_core.inference.rows import check_defined, complete_rows
from mstest_core.inference.settings import Settings
from mstest_core.labels import x_text


@dataclass(frozen=True, eq=False)
class Sample:
    """Arrays of equal length, sorted by x."""

    x: pd.Index  # in the user's own units
    position: Floats  # x as the kernel sees it
    argument: Floats  # x as the curve sees it
    residuals: Residuals
    curve: Curve | None  # None for a reference given point by point
    reference_name: str
    x_name: str
    y_name: str
    notes: tuple[Note, ...]

    def __len__(self) -> int:
        return len(self.x)


def prepare(x: Any, y: Any, null: Any, settings: Settings, origin: Any = None) -> Sample:
    """Check the input, leave out incomplete rows, subtract the reference and rank what is left."""
    whole_axis = as_axis(x)
    rows, notes = complete_rows({"x": whole_axis}, y, null)
    axis, values, origin = pd.Index(rows["x"]), rows["y"].to_numpy(), origin or whole_axis.min()
    position, argument = positions(axis), curve_argument(axis, origin)

    reference = rows["reference"].to_numpy() if "reference" in rows else null
    residuals, curve = residuals_of(
        reference, argument, values, settings, lambda i: f"x = {x_text(axis[i])}"
    )
    if curve is not None and np.ptp(residuals.reference) > 0:
        notes += _meaning_of_x(axis, origin)

    residuals, order = residuals.in_order(position)
    return Sample(
        x=axis[order],
        position=position[order],
        argument=argument[order],
        residuals=residuals,
        curve=curve,
        reference_name=name_of(null, "given values") if curve is None else curve.name,
        x_name=name_of(x, "x"),
        y_name=name_of(y, "y"),
        notes=(*notes, *residuals.notes),
    )


def residuals_of(
    null: Any, x: Floats, y: Floats, settings: Settings, place: Callable[[int], str] | None = None
) -> tuple[Residuals, Curve | None]:
    """For clean arrays, sorted by x and then y. `place` names a point in an error message."""
    if isinstance(null, Fitted):
        found = fit(null, {"x": x}, y, to_median=settings.method == "sign")
        return against_fit(y, found, settings.seed), Curve(found.equation, found.curve)
    curve = None if np.ndim(null) == 1 and not callable(null) else fixed_curve(null)
    reference = null if curve is None else curve.values(x)
    check_defined(reference, place or (lambda i: f"x = {x_text(x[i])}"))
    return against_fixed(y, reference, ties.curve_size(x, reference)), curve


def _meaning_of_x(axis: pd.Index, origin: Any) -> list[Note]:
    if axis.dtype.kind == "M":
        return [Note("units", f"In the reference curve, x counts days since {x_text(origin)}.")]
    if axis.dtype.kind == "m":
        return [Note("units", "In the reference curve, x counts seconds since 00:00:00.")]
    return []
