"""A reference curve that is fixed before the data are seen: a number, a formula or a function."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.curves.formula import parse
from mstest_core.errors import InputError
from mstest_core.labels import x_text


@dataclass(frozen=True)
class Curve:
    name: str
    function: Callable[[Floats], Any]

    def values(self, x: Floats) -> Floats:
        """The curve at each x, NaN or infinite where it is undefined."""
        return call_on_array(self.function, x, "The reference function")


def fixed_curve(null: Any) -> Curve:
    if isinstance(null, np.ndarray):  # of no dimensions
        null = null.item()
    if isinstance(null, str):
        formula = parse(null)
        return Curve(formula.text, formula.of_x)
    if isinstance(null, Real):
        number = float(str(null) if isinstance(null, np.floating) else null)
        return Curve(x_text(number), partial(np.full_like, fill_value=number))
    if callable(null):
        return Curve(function_name(null), null)
    raise InputError(
        "The reference must be a number, a formula, a function or one value for each point, "
        f"but it is of type {type(null).__name__}."
    )


def function_name(function: Callable[..., Any]) -> str:
    name = getattr(function, "__name__", "")
    return f"function {name}" if name.isidentifier() else "a Python function"


def call_on_array(function: Callable[[Any], Any], points: Floats, role: str) -> Floats:
    """A user's function at many points, whether it was written for arrays or for one number."""
    with np.errstate(all="ignore"):
        try:
            values = np.asarray(function(points.copy()))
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


def _call_once(function: Callable[[float], Any], point: float, role: str) -> Any:
    try:
        return function(point)
    except (TypeError, ValueError, ArithmeticError) as error:
        raise InputError(f"{role} fails at {point:g}: {error}. Define it there too.") from error
