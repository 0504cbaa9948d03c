"""The methods: what each makes of the residuals, and how it resamples. The engines serve all."""

from dataclasses import dataclass
from numbers import Real
from typing import Any, ClassVar

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.errors import InputError, quoted
from mstest_core.inference import patterns
from mstest_core.inference.patterns import Patterns

_TINY = 1e-150


class SignedRank:
    name: ClassVar = "signed-rank"
    title: ClassVar = "signed-rank test (Rohde, 2008)"
    assumption: ClassVar = "symmetric about zero"
    exact: ClassVar = True
    sigma: float | None = None

    def scores(self, levels: Ints, signs: Floats, residuals: Floats) -> tuple[Ints, Floats]:
        """What to rank, and what multiplies each rank."""
        return levels, signs

    def resamples(self, signs: Floats, count: int, seed: int, blocks: Ints | None) -> Patterns:
        return patterns.flips(signs, count, seed, blocks)

    def spreads(self, residuals: Floats) -> Floats:
        """A resample's residuals are these times its multipliers."""
        return np.abs(residuals)


class Sign(SignedRank):
    name = "sign"
    title = "sign test (Rohde, 2008, section 5.5)"
    assumption = "of median zero"

    def scores(self, levels: Ints, signs: Floats, residuals: Floats) -> tuple[Ints, Floats]:
        """Equal ranks cancel out of T_jk, so tying every point is the same as ranking each 1."""
        return np.zeros_like(levels), signs


@dataclass
class Gaussian(SignedRank):
    """T_jk = sum psi r / (sigma sqrt(sum psi^2)), against standard normal noise."""

    sigma: float
    name = "gaussian"
    title = "Gaussian test (Dümbgen and Spokoiny, 2001)"
    assumption = "normal with one standard deviation"
    exact = False

    def scores(self, levels: Ints, signs: Floats, residuals: Floats) -> tuple[Ints, Floats]:
        """The engines give a zero no weight. Here it is a value like any other, so it is nudged."""
        return np.zeros_like(levels), np.where(residuals == 0, _TINY, residuals / self.sigma)

    def resamples(self, signs: Floats, count: int, seed: int, blocks: Ints | None) -> Patterns:
        if blocks is not None:
            raise InputError("The Gaussian method has no blocks. Use the signed-rank method.")
        return patterns.normal_noise(len(signs), count, seed)

    def spreads(self, residuals: Floats) -> Floats:
        return np.full(len(residuals), self.sigma)


Method = SignedRank
METHODS = {method.name: method for method in (SignedRank, Sign, Gaussian)}


def checked_method(name: Any, sigma: Any) -> str:
    method = str(name).strip().lower()
    if method not in METHODS:
        raise InputError(f"There is no method {quoted(name)}. Choose {', '.join(METHODS)}.")
    if sigma is not None and method != "gaussian":
        raise InputError("Only the Gaussian method takes a sigma. Leave it out.")
    if sigma is not None and not (isinstance(sigma, Real) and 0 < float(sigma) < np.inf):
        raise InputError(f"sigma must be a number above 0, not {quoted(sigma)}.")
    return method


def method_for(name: str, sigma: float | None, residuals: Floats) -> Method:
    """Neighbours in `residuals` are neighbours in x: their differences are blind to a trend."""
    if name != "gaussian":
        return Sign() if name == "sign" else SignedRank()
    sigma = sigma or float(np.hypot.reduce(np.diff(residuals)) / np.sqrt(2 * (len(residuals) - 1)))
    if sigma == 0:
        raise InputError("The residuals do not vary, so sigma cannot be estimated. Give it.")
    if np.abs(residuals).max() > 1e15 * sigma:
        raise InputError(f"sigma = {sigma:g} is far too small for these residuals. Check its unit.")
    return Gaussian(float(sigma))
