"""The error laws, each in its standard form."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.errors import InputError, quoted

Draw = Callable[[np.random.Generator, Floats], Floats]  # one error for each x


@dataclass(frozen=True)
class Law:
    draw: Draw
    sd: float | None  # the root of the mean variance, if there is one
    fisher_information: float | None = None  # these two for independent, identical, symmetric laws
    density_squared: float | None = None  # the integral of f^2


def _student(df: float) -> Law:
    log_top = math.lgamma((df + 1) / 2) - math.lgamma(df / 2)
    log_square = 2 * log_top + math.lgamma(df + 0.5) - math.lgamma(df + 1)
    return Law(
        lambda rng, x: rng.standard_t(df, len(x)),
        math.sqrt(df / (df - 2)) if df > 2 else None,
        (df + 1) / (df + 3),
        math.exp(log_square) / math.sqrt(df * math.pi),
    )


def _autoregressive(rho: float, rng: np.random.Generator, x: Floats) -> Floats:
    errors = rng.normal(size=len(x))
    for i in range(1, len(x)):
        errors[i] = rho * errors[i - 1] + math.sqrt(1 - rho**2) * errors[i]
    return errors


_LAWS = {
    "normal": Law(lambda rng, x: rng.normal(size=len(x)), 1, 1, 1 / (2 * math.sqrt(math.pi))),
    "laplace": Law(lambda rng, x: rng.laplace(size=len(x)), math.sqrt(2), 1, 1 / 4),
    "logistic": Law(lambda rng, x: rng.logistic(size=len(x)), math.pi / math.sqrt(3), 1 / 3, 1 / 6),
    "cauchy": _student(1),
    # The standard deviation grows tenfold from left to right.
    "funnel": Law(lambda rng, x: (0.2 + 1.8 * x) * rng.normal(size=len(x)), math.sqrt(1.48)),
    "skewed": Law(lambda rng, x: rng.exponential(size=len(x)) - math.log(2), 1),
}


def law_from(name: str) -> Law:
    text = str(name).strip().lower()
    if text in _LAWS:
        return _LAWS[text]
    if (found := re.fullmatch(r"t:?([0-9]{1,6}(\.[0-9]+)?)", text)) and float(found[1]) >= 0.5:
        return _student(float(found[1]))
    if found := re.fullmatch(r"ar:(-?0(\.[0-9]+)?)", text):
        return Law(partial(_autoregressive, float(found[1])), 1)
    raise InputError(
        f"There is no error law {quoted(name)}. Choose {', '.join(_LAWS)}, a Student law such as "
        "t3, or correlated errors such as ar:0.5."
    )
