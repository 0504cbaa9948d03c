"""A formula and its derivatives, written down once as a list of steps for compiled code.

The formula is evaluated with stand-ins for its parameters, which record what is done to them. What
involves no parameter is thereby computed at once, and a step that comes twice is recorded once.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from mstest_core.curves.solving.program import COLUMN, NUMBER, OPERATIONS, PARAMETER, Program

_NEUTRAL: dict[np.ufunc, int] = {np.add: 0, np.multiply: 1, np.power: 1}


class _Tape:
    def __init__(self) -> None:
        self.steps: dict[tuple[int, int, int, bool], _Value] = {}
        self.numbers: list[float] = []
        self.columns: list[Any] = []

    def step(self, operation: int, a: int, b: int, is_scalar: bool) -> "_Value":
        value = _Value(self, len(self.steps), is_scalar)
        return self.steps.setdefault((operation, a, b, is_scalar), value)

    def loaded(self, value: Any) -> "_Value":
        if isinstance(value, _Value):
            return value
        if np.ndim(value):
            return self.step(COLUMN, _place(self.columns, value), 0, False)
        return self.step(NUMBER, _place(self.numbers, value), 0, True)


def _place(kept: list[Any], value: Any) -> int:
    for place, known in enumerate(kept):
        if known is value or (not np.ndim(known) and known == value):
            return place
    kept.append(value)
    return len(kept) - 1


class _Value(NDArrayOperatorsMixin):
    def __init__(self, tape: _Tape, step: int, is_scalar: bool) -> None:
        self.tape, self.step, self.is_scalar = tape, step, is_scalar

    def __array_ufunc__(self, operation: np.ufunc, method: str, *inputs: Any) -> "_Value":
        a, b = inputs[0], inputs[-1]
        if operation in (np.add, np.multiply) and isinstance(a, float):
            a, b = b, a
        if isinstance(b, float) and b == _NEUTRAL.get(operation):
            return self
        if isinstance(b, float) and b == 2 and operation is np.power:
            operation, b = np.multiply, a
        a, b = self.tape.loaded(a), self.tape.loaded(b)
        is_scalar = a.is_scalar and b.is_scalar
        return self.tape.step(OPERATIONS.index(operation), a.step, b.step, is_scalar)


def traced(function: Callable[[Sequence[Any]], Sequence[Any]], count: int, n: int) -> Program:
    """Return the function as a program.

    `function` takes `count` parameters, and gives the value and each slope at `n` points.
    """
    tape = _Tape()
    results = function([tape.step(PARAMETER, index, 0, True) for index in range(count)])
    outputs = np.array([tape.loaded(result).step for result in results], np.int64)
    numbers, columns = (np.array(values, np.float64) for values in (tape.numbers, tape.columns))
    return Program(np.array([*tape.steps], np.int64), outputs, numbers, columns.reshape(-1, n))
