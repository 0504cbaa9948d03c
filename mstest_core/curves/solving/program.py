"""Runs a traced formula. One compiled interpreter serves every formula."""

from typing import Any, NamedTuple

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.scan.jit import compiled

PARAMETER, NUMBER, COLUMN = -1, -2, -3
OPERATIONS = (
    np.add, np.subtract, np.multiply, np.divide, np.negative,
    np.exp, np.log, np.power, np.minimum, np.maximum,
    np.less, np.less_equal, np.greater, np.greater_equal, np.sqrt,
    np.abs, np.sign, np.floor, np.ceil, np.log10,
    np.log2, np.sin, np.cos, np.tan, np.sinh,
    np.cosh, np.tanh, np.arcsin, np.arccos, np.arctan,
)  # fmt: skip
_CHUNK = 128  # points at a time, so that the steps' results stay in the cache


class Program(NamedTuple):
    """A step is an operation, the two earlier steps that it takes, and whether it is a scalar.

    PARAMETER, NUMBER and COLUMN take a place in that array instead.
    """

    steps: Ints
    outputs: Ints  # the steps that give the value, and the slope by each parameter
    numbers: Floats
    columns: Floats


@compiled
def workspace(program: Program) -> Floats:
    return np.empty((len(program.steps), _CHUNK))


@compiled
def run(program: Program, parameters: Floats, results: Floats, out: Floats) -> None:
    """Fill a row of `out` for each output. A slope that is undefined is 0."""
    steps, outputs, numbers, columns = program
    for begin in range(0, out.shape[1], _CHUNK):
        size, offset = min(_CHUNK, out.shape[1] - begin), np.uint64(begin)
        for step in range(len(steps)):
            operation, a, b = steps[step, 0], steps[step, 1], steps[step, 2]
            if steps[step, 3]:
                if operation < 0:
                    value = parameters[a] if operation == PARAMETER else numbers[a]
                else:
                    value = _applied(operation, results[a, 0], results[b, 0])
                for i in range(0 if begin else size):
                    results[step, i] = value
            elif operation == COLUMN:
                for i in range(size):
                    results[step, i] = columns[a, offset + np.uint64(i)]
            elif operation == 0:  # arithmetic has loops of its own, which are vectorised
                for i in range(size):
                    results[step, i] = results[a, i] + results[b, i]
            elif operation == 1:
                for i in range(size):
                    results[step, i] = results[a, i] - results[b, i]
            elif operation == 2:
                for i in range(size):
                    results[step, i] = results[a, i] * results[b, i]
            elif operation == 3:
                for i in range(size):
                    results[step, i] = results[a, i] / results[b, i]
            elif operation == 4:
                for i in range(size):
                    results[step, i] = -results[a, i]
            else:
                for i in range(size):
                    results[step, i] = _applied(operation, results[a, i], results[b, i])
        for row, step in enumerate(outputs):
            for i in range(size):
                is_kept = (row == 0) | (abs(results[step, i]) < np.inf)
                out[row, offset + np.uint64(i)] = results[step, i] if is_kept else 0.0


# fmt: off
# ruff: noqa: E701
@compiled
def _applied(operation: int, a: Any, b: Any) -> Any:
    """Return `OPERATIONS[operation](a, b)`, which numba cannot compile as it stands."""
    match operation:
        case 0: return a + b
        case 1: return a - b
        case 2: return a * b
        case 3: return a / b
        case 4: return -a
        case 5: return np.exp(a)
        case 6: return np.log(a)
        case 7: return np.power(a, b)
        case 8: return np.minimum(a, b)
        case 9: return np.maximum(a, b)
        case 10: return 1.0 * (a < b)
        case 11: return 1.0 * (a <= b)
        case 12: return 1.0 * (a > b)
        case 13: return 1.0 * (a >= b)
        case 14: return np.sqrt(a)
        case 15: return np.abs(a)
        case 16: return np.sign(a)
        case 17: return np.floor(a)
        case 18: return np.ceil(a)
        case 19: return np.log10(a)
        case 20: return np.log2(a)
        case 21: return np.sin(a)
        case 22: return np.cos(a)
        case 23: return np.tan(a)
        case 24: return np.sinh(a)
        case 25: return np.cosh(a)
        case 26: return np.tanh(a)
        case 27: return np.arcsin(a)
        case 28: return np.arccos(a)
        case _: return np.arctan(a)
# fmt: on
