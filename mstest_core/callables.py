"""A user's own function, as a reference, a kernel or a density."""

from collections.abc import Callable
from typing import Any

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.errors import InputError


def function_name(function: Callable[..., Any]) -> str:
    name = getattr(function, "__name__", "")
    return f"function {name}" if name.isidentifier() else "a Python function"


def call_on_array(function: Callable[[Any], Any], points: Floats, role: str) -> Floats:
    """Return a user's function at many points,
    whether it was written for arrays or for one number.
    """
    with np.errstate(all="ignore"):
        try:
            values = _unmasked(function(points.copy()))
        except (TypeError, ValueError, ArithmeticError):
            values = np.asarray([_call_once(function, point, role) for point in points.tolist()])
    if values.dtype.kind not in "iufb" or values.shape not in (points.shape, ()):
        raise InputError(
            f"{role} must return one real number for each of the {len(points):,} values that it is "
            f"given, but it returned {values.dtype} values of shape {values.shape}."
        )
    if values.dtype == np.float32:  # keep the decimal that was meant, as for y
        values = values.astype(str)
    return np.broadcast_to(values, points.shape).astype(np.float64)


def _unmasked(values: Any) -> Any:
    """Return the values with NaN for what lies under a mask, as after np.ma.log(0)."""
    return (
        np.ma.filled(values.astype(float), np.nan)
        if np.ma.is_masked(values)
        else np.asarray(values)
    )


def _call_once(function: Callable[[float], Any], point: float, role: str) -> Any:
    try:
        return _unmasked(function(point))
    except (TypeError, ValueError, ArithmeticError) as error:
        raise InputError(f"{role} fails at {point:g}: {error}. Define it there too.") from error
