"""A reference curve that is fixed before the data are seen: a number, a formula or a function."""

import inspect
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


def fixed_surface(null: Any, x1: Floats, x2: Floats) -> tuple[str, Floats]:
    """The name and the values of a number, a formula in x1 and x2, or a function."""
    if isinstance(null, str):
        formula = parse(null, ("x1", "x2"))
        return formula.text, np.broadcast_to(formula({"x1": x1, "x2": x2}), x1.shape).copy()
    if not callable(null):
        curve = fixed_curve(null)
        return curve.name, curve.values(x1)
    try:
        inspect.signature(null).bind(x1, x2)
        arguments = [x1, x2]
    except (TypeError, ValueError):
        arguments = [np.column_stack((x1, x2))]

    def function(row: Any) -> Any:
        return null(*(values[np.int64(row)] for values in arguments))

    rows = np.arange(len(x1), dtype=np.float64)
    return function_name(null), call_on_array(function, rows, "The reference function")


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
