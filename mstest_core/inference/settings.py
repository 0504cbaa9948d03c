"""The caller's options, checked before any work is done."""

from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np

from mstest_core.environment import MAX_RESAMPLES
from mstest_core.errors import InputError, quoted
from mstest_core.inference.kernels import kernel_from
from mstest_core.inference.methods import checked_method
from mstest_core.scan.problem import Kernel


@dataclass(frozen=True)
class Settings:
    kernel: Kernel
    n_resamples: int
    seed: int
    method: str
    sigma: float | None
    scan: str
    block: int | None  # None is "auto"
    randomized: bool


def checked(
    kernel: Any = "epanechnikov",
    n_resamples: Any = 999,
    seed: Any = 0,
    method: Any = "signed-rank",
    sigma: Any = None,
    scan: Any = "auto",
    block: Any = 1,
    randomized: Any = False,
) -> Settings:
    if not is_whole(n_resamples) or not 1 <= n_resamples <= MAX_RESAMPLES:
        raise InputError(
            f"The number of resamples must be a whole number from 1 to {MAX_RESAMPLES:,}, "
            f"such as 999, not {quoted(n_resamples)}."
        )
    if scan not in ("auto", "full", "sparse"):
        raise InputError(f"There is no scan {quoted(scan)}. Choose auto, full or sparse.")
    if str(block) != "auto" and not (is_whole(block) and block >= 1):
        raise InputError(f"The block must be 'auto' or a whole number from 1, not {quoted(block)}.")
    return Settings(
        kernel_from(kernel),
        int(n_resamples),
        checked_seed(seed),
        checked_method(method, sigma),
        sigma,
        scan,
        None if block == "auto" else int(block),
        bool(randomized),
    )


def checked_seed(seed: Any) -> int:
    """None draws a seed, which the result then reports."""
    if seed is None:
        return int(np.random.default_rng().integers(2**32))
    if not is_whole(seed) or seed < 0:
        raise InputError(f"The seed must be a whole number, 0 or more, not {quoted(seed)}.")
    return int(seed)


def checked_alpha(alpha: Any) -> float:
    if not isinstance(alpha, Real) or not 0 < float(alpha) < 1:
        raise InputError(
            f"The level alpha must be a number between 0 and 1, such as 0.05, not {quoted(alpha)}."
        )
    return float(alpha)


def is_whole(value: Any) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)
