"""A reference curve that is fixed before the data are seen: a number, a formula or a function."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.callables import call_on_array, function_name
from mstest_core.curves.formula import parse
from mstest_core.errors import InputError
from mstest_core.labels import x_text


@dataclass(frozen=True)
class Curve:
    name: str
    values: Callable[..., Floats]  # at each x, or x1 and x2; NaN or infinite where it is undefined


def fixed_curve(null: Any) -> Curve:
    if isinstance(null, np.ndarray):  # of no dimensions
        null = null.item()
    if isinstance(null, str):
        formula = parse(null)
        return Curve(formula.text, partial(_at_x, formula.of_x))
    if isinstance(null, Real):
        number = float(str(null) if isinstance(null, np.floating) else null)
        return Curve(x_text(number), partial(_constant, number))
    if callable(null):
        return Curve(function_name(null), partial(_at_x, null))
    raise InputError(
        "The reference must be a number, a formula, a function or one value for each point, "
        f"but it is of type {type(null).__name__}."
    )


def fixed_surface(null: Any) -> Curve:
    """Return the surface of a number, of a formula in x1 and x2, or of a function.

    The function takes two arrays, or one with two columns.
    """
    if isinstance(null, str):
        formula = parse(null, ("x1", "x2"))
        return Curve(formula.text, partial(_at_pairs, lambda a, b: formula({"x1": a, "x2": b})))
    if callable(null):
        return Curve(function_name(null), partial(_at_pairs, null))
    return fixed_curve(null)


def _constant(number: float, x: Floats, *_: Floats) -> Floats:
    return np.full(len(x), number)


def _at_x(function: Callable[[Any], Any], x: Floats) -> Floats:
    return call_on_array(function, x, "The reference function")


def _at_pairs(function: Callable[..., Any], x1: Floats, x2: Floats) -> Floats:
    try:
        inspect.signature(function).bind(x1, x2)
        arguments = [x1, x2]
    except (TypeError, ValueError):
        arguments = [np.column_stack((x1, x2))]
    rows = np.arange(len(x1), dtype=np.float64)
    return _at_x(lambda row: function(*(values[np.int64(row)] for values in arguments)), rows)
