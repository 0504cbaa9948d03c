"""The spread of each point, relative to the others: a weight is one over its square.

An unweighted fit follows the noisy points. Among the quiet ones its own error then outweighs
theirs, all their residuals share a sign, and a true model is rejected.
"""

from typing import Any, NamedTuple

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.curves.scatter import typical_size
from mstest_core.errors import InputError, counted

POWERS = {"1/x": 0.5, "1/x^2": 1.0, "1/y": 0.5, "1/y^2": 1.0}  # of x or y, in the spread
_FLOORS = [0.02, 0.15, 0.3, 0.5]  # the shares of the points that may lie in an even background
_PLAIN = 3  # the gain in log likelihood below which the spread counts as even
_LEAST_GROWTH = 1.5  # and so it does if it grows by less than this factor
_MOST_POINTS = 2000


class Law(NamedTuple):
    """The spread is max(|fitted y|, floor)^power."""

    power: float
    floor: float

    def spreads(self, fitted: Floats) -> Floats:
        return np.maximum(np.abs(fitted), self.floor) ** self.power


def estimated_law(fitted: Floats, errors: Floats, is_uneven: bool = False) -> Law | None:
    """The likeliest law under errors with tails like t with 2 degrees of freedom.

    None if the spread is plainly even, unless it is already known that it is not.
    """
    some = np.linspace(0, len(errors) - 1, min(len(errors), _MOST_POINTS)).astype(int)
    signal, errors = np.abs(fitted[some]), errors[some]
    if not signal.any() or np.count_nonzero(errors) < max(len(errors) / 3, 5):
        return None
    floors = np.quantile(signal[signal > 1e-6 * signal.max()], _FLOORS, method="lower")
    laws = [Law(0.0, 1.0)] + [Law(p / 10, float(low)) for low in floors for p in range(1, 11)]
    spreads = np.array([law.spreads(signal) for law in laws])
    spreads = spreads * typical_size(errors / spreads, 2)
    fits = -np.sum(np.log(spreads) + 1.5 * np.log1p((errors / spreads) ** 2 / 2), axis=1)
    fits[11:] -= 1  # a background is one more parameter
    best = 1 + int(np.argmax(fits[1:]))
    low, high = np.quantile(spreads[best], [0.05, 0.95])
    is_plain = fits[best] - fits[0] > _PLAIN and high > _LEAST_GROWTH * low
    return laws[best] if is_plain or is_uneven else None


def chosen_law(name: str, y: Floats) -> Law:
    """For 1/y and 1/y^2. The fitted y is used, since the observed one favours low readings."""
    return Law(POWERS[name], float(np.abs(y[y != 0]).min()) if y.any() else 1.0)


def given_spreads(weights: Any, variables: dict[str, Floats]) -> Floats | None:
    """Those that are known before the fit."""
    if not isinstance(weights, str):
        return 1 / np.sqrt(np.array(weights))
    if not weights.startswith("1/x"):
        return None
    if "x" not in variables:
        raise InputError(f"A surface has no weights {weights}. Choose auto, 1/y or 1/y^2.")
    if count := int(np.sum(variables["x"] <= 0)):
        raise InputError(
            f"The weights {weights} need x above 0, but x is 0 or less at "
            f"{counted(count, 'point')}. Leave those out, or choose the weights auto."
        )
    return variables["x"] ** POWERS[weights]
