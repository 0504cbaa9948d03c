"""The kernels on [0, 1], by name."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.callables import call_on_array, function_name
from mstest_core.errors import InputError, quoted
from mstest_core.scan import optimal_kernels
from mstest_core.scan.interface import Kernel


def _epanechnikov(u: Floats, v: Floats) -> Floats:
    return 4 * u * v


def _rectangular(u: Floats, v: Floats) -> Floats:
    return np.ones_like(u)


def _triangular(u: Floats, v: Floats) -> Floats:
    return 2 * np.minimum(u, v)


def _cusp(beta: float, u: Floats, v: Floats) -> Floats:
    """Return 1 - |2u - 1|^beta, in a form that keeps its digits near the ends."""
    with np.errstate(divide="ignore"):
        return -np.expm1(beta * np.log1p(-np.minimum(_triangular(u, v), 1)))


def _leonov(u: Floats, v: Floats) -> Floats:
    return optimal_kernels.leonov(optimal_kernels.LEONOV_RADIUS * _triangular(u, v))


def _tabulated(solution: optimal_kernels.Solution, u: Floats, v: Floats) -> Floats:
    return np.interp(_triangular(u, v), solution.x / solution.x[-1], solution.gamma[::-1])


def _power_of_triangle(power: float, u: Floats, v: Floats) -> Floats:
    return np.minimum(_triangular(u, v), 1) ** power


def _holder(beta: float) -> Kernel:
    if not 0 < beta <= 2:
        raise InputError(f"holder:B needs a smoothness B above 0 and at most 2, not {beta:g}.")
    name = f"holder:{beta:.15g}"
    if beta in (1, 2):
        return Kernel(name, _triangular, "tent") if beta == 1 else Kernel(name, _leonov)
    if beta < 1:
        return Kernel(name, partial(_cusp, beta))
    return Kernel(name, partial(_tabulated, optimal_kernels.on_a_grid(beta)))


def _sobolev(p: float) -> Kernel:
    if not 2 < p < np.inf:
        raise InputError(f"sobolev:P needs a finite P above 2, not {p:g}.")
    return Kernel(f"sobolev:{p:.15g}", partial(_power_of_triangle, p / (p - 2)))


_PLAIN = {
    "epanechnikov": Kernel("epanechnikov", _epanechnikov, "parabola"),
    "rectangular": Kernel("rectangular", _rectangular, "flat"),
    "triangular": Kernel("triangular", _triangular, "tent"),
}
_WITH_NUMBER = {"holder": _holder, "sobolev": _sobolev}
NAMES = "epanechnikov, rectangular, triangular, holder:B or sobolev:P (as in holder:0.5)"


def kernel_from(choice: Any) -> Kernel:
    """Return the kernel that a name or a function on [0, 1] stands for."""
    if isinstance(choice, Kernel):
        return choice
    if callable(choice):
        return _custom(choice)
    name, _, number = str(choice).strip().lower().replace("ö", "o").partition(":")
    if name in _PLAIN and not number:
        return _PLAIN[name]
    try:
        make, parameter = _WITH_NUMBER[name], float(number)
    except (KeyError, ValueError):
        raise InputError(f"There is no kernel {quoted(choice)}. Choose {NAMES}.") from None
    return make(parameter)


@dataclass(frozen=True)
class _Own:
    """A user's function as psi. In a pickle a table stands for it, since a lambda cannot."""

    function: Callable[[Any], Any]

    def __call__(self, u: Floats, v: Floats) -> Floats:
        weights = call_on_array(self.function, u, "The kernel")
        if not np.isfinite(weights).all():
            where = u[~np.isfinite(weights)][0]
            raise InputError(f"The kernel is not finite at {where:g}. Define it on all of [0, 1].")
        return weights

    def __reduce__(self) -> tuple[Any, ...]:
        u = np.linspace(0, 1, 2001)
        return _Own, (partial(np.interp, xp=u, fp=self(u, 1 - u)),)


def _custom(function: Callable[[Any], Any]) -> Kernel:
    kernel = Kernel(function_name(function), _Own(function))
    if not outline(kernel)[1].any():
        raise InputError("The kernel is zero all over [0, 1], so no point would have any weight.")
    return kernel


def outline(kernel: Kernel, count: int = 201) -> tuple[Floats, Floats]:
    """Return the kernel on an even grid: u and psi(u)."""
    u = np.linspace(0, 1, count)
    return u, kernel.psi(u, 1 - u)
