"""How every loop of the project is compiled."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., object])


def _compile(function: Function, fastmath: set[str]) -> Function:
    # Threads come from `pool`. numba's own `parallel=True` can abort the process when two
    # visitors compute at once.
    options = {"nogil": True, "error_model": "numpy", "fastmath": fastmath}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # nowhere to write the cache
        return cast(Function, numba.njit(**options)(function))


def compiled(function: Function) -> Function:
    """Compile on first use, cache on disk, and release the GIL while running."""
    return _compile(function, set())


def compiled_sum(function: Function) -> Function:
    """As `compiled`, and sums may be reordered so that they fill the vector units."""
    return _compile(function, {"reassoc", "contract", "nsz"})
