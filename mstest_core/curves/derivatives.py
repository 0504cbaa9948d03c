"""Exact derivatives of a formula by its parameters, carried along as it is evaluated.

Finite differences need a step for each parameter, and no one step suits both 1e-7 and 1e3.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from mstest_core.curves.formula import Formula

# For each operation: its derivative by each argument, from its result f and its arguments.
_RULES: dict[np.ufunc, tuple[Callable[..., Any], ...]] = {
    np.add: (lambda f, a, b: 1.0, lambda f, a, b: 1.0),
    np.subtract: (lambda f, a, b: 1.0, lambda f, a, b: -1.0),
    np.multiply: (lambda f, a, b: b, lambda f, a, b: a),
    np.divide: (lambda f, a, b: np.divide(1, b), lambda f, a, b: -f / b),
    np.power: (lambda f, a, b: b * np.power(a, b - 1), lambda f, a, b: f * np.log(a)),
    np.minimum: (lambda f, a, b: 1.0 * (a <= b), lambda f, a, b: 1.0 * (a > b)),
    np.maximum: (lambda f, a, b: 1.0 * (a >= b), lambda f, a, b: 1.0 * (a < b)),
    np.negative: (lambda f, a: -1.0,),
    np.exp: (lambda f, a: f,),
    np.log: (lambda f, a: 1 / a,),
    np.log10: (lambda f, a: 1 / (a * np.log(10)),),
    np.log2: (lambda f, a: 1 / (a * np.log(2)),),
    np.sqrt: (lambda f, a: 0.5 / f,),
    np.abs: (lambda f, a: np.sign(a),),
    np.sin: (lambda f, a: np.cos(a),),
    np.cos: (lambda f, a: -np.sin(a),),
    np.tan: (lambda f, a: 1 + f * f,),
    np.sinh: (lambda f, a: np.cosh(a),),
    np.cosh: (lambda f, a: np.sinh(a),),
    np.tanh: (lambda f, a: 1 - f * f,),
    np.arcsin: (lambda f, a: 1 / np.sqrt(1 - a * a),),
    np.arccos: (lambda f, a: -1 / np.sqrt(1 - a * a),),
    np.arctan: (lambda f, a: 1 / (1 + a * a),),
    **dict.fromkeys((np.sign, np.floor, np.ceil), (lambda f, a: 0.0,)),
}


def derivatives(formula: Formula, values: Mapping[str, Any]) -> list[Any]:
    """Return one array for each parameter.

    Where one is undefined, as for x^b at 0, it is taken as 0.
    """
    return [
        np.where(np.isfinite(slope), slope, 0.0) for slope in with_derivatives(formula, values)[1:]
    ]


def with_derivatives(formula: Formula, values: Mapping[str, Any]) -> list[Any]:
    """Return the value, and then the derivatives."""
    stack: list[tuple[Any, dict[str, Any]]] = []
    with np.errstate(all="ignore"):
        for step in formula.steps:
            if isinstance(step, str):
                stack.append((values[step], {step: 1.0} if step in formula.parameters else {}))
            elif isinstance(step, float):
                stack.append((step, {}))
            else:
                arguments, inner = zip(*stack[-step.nin :], strict=True)
                result, slopes = step(*arguments), dict[str, Any]()
                for rule, by_name in zip(_RULES[step], inner, strict=True):
                    outer = rule(result, *arguments) if by_name else None
                    for name, slope in by_name.items():
                        slopes[name] = slopes.get(name, 0.0) + outer * slope
                stack[-step.nin :] = [(result, slopes)]
    result, slopes = stack[0]
    return [result, *(slopes[name] for name in formula.parameters)]
