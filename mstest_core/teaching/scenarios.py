"""Simulated data whose truth is known."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.callables import call_on_array
from mstest_core.environment import MAX_POINTS
from mstest_core.errors import InputError, quoted
from mstest_core.options import checked_seed, is_whole
from mstest_core.teaching.laws import law_from


def _parabola(t: Floats) -> Floats:
    return np.maximum(0, 1 - t**2)


# Each takes x, and t = (x - 1/2) / (width / 2), which runs from -1 to 1 across the signal.
SHAPES: dict[str, Callable[[Floats, Floats], Floats]] = {
    "bump": lambda x, t: _parabola(t),
    "peak": lambda x, t: np.maximum(0, 1 - np.abs(t)),
    "step": lambda x, t: np.where(np.abs(t) <= 1, 1.0, 0.0),
    "wave": lambda x, t: np.sin(np.pi * t) * (np.abs(t) < 1),
    "bend": lambda x, t: np.maximum(0, 2 * x - 1),
    "bump and dip": lambda x, t: 0.75 * _parabola((x - 0.25) / 0.15) - _parabola((x - 0.75) / 0.12),
}
DENSITIES: dict[str, Callable[[Floats], Floats]] = {
    "even": np.ones_like,
    "dense middle": lambda x: 1 - 0.75 * np.cos(2 * np.pi * x),
    "sparse middle": lambda x: 1 + 0.75 * np.cos(2 * np.pi * x),
}
_GRID = np.linspace(0, 1, 2001)


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """y = curve(x) + errors, for x in [0, 1].

    Parameters
    ----------
    shape, height, width
        The true curve: a ``"bump"``, ``"peak"``, ``"step"`` or ``"wave"`` of this width around 1/2,
        and zero elsewhere; or a ``"bend"`` or a ``"bump and dip"``, which ignore the width.
    errors
        ``"normal"``, ``"laplace"``, ``"logistic"``, ``"cauchy"`` or Student's as in ``"t3"``, each
        in its standard form; ``"funnel"`` (normal, with a spread from 0.2 to 2); ``"skewed"``
        (exponential with median zero); or AR(1) with variance 1, as in ``"ar:0.5"``.
    design
        x at the quantiles i/n of a density: ``"even"``, ``"dense middle"``, ``"sparse middle"`` or
        a positive function. Or ``"random"``, uniform and drawn anew for each sample.

    Examples
    --------
    >>> x, y = Scenario(n=50, height=2, errors="t3").sample(seed=1)
    >>> float(x[0]), len(y)
    (0.02, 50)
    """

    n: int = 100
    shape: str = "bump"
    height: float = 0.0
    width: float = 0.3
    errors: str = "normal"
    design: str | Callable[[Any], Any] = "even"

    def __post_init__(self) -> None:
        if not is_whole(self.n) or not 5 <= self.n <= MAX_POINTS:
            raise InputError(f"n must be a whole number from 5 to {MAX_POINTS:,}.")
        if self.shape not in SHAPES:
            raise InputError(f"There is no shape {quoted(self.shape)}. Choose {', '.join(SHAPES)}.")
        if not isinstance(self.height, Real) or not math.isfinite(self.height):
            raise InputError(f"The height must be a finite number, not {quoted(self.height)}.")
        if not isinstance(self.width, Real) or not 0 < float(self.width) <= 1:
            raise InputError(f"The width must be above 0 and at most 1, not {quoted(self.width)}.")
        law_from(self.errors)
        density(self.design, _GRID)

    def curve(self, x: Any) -> Floats:
        """Return the true curve."""
        x = np.asarray(x, float)
        return self.height * SHAPES[self.shape](x, (x - 0.5) / (self.width / 2))

    def sample(self, seed: int = 0, run: int = 0) -> tuple[Floats, Floats]:
        """Return x and y. Scenarios that differ only in their curve share their errors."""
        rng = np.random.default_rng([checked_seed(seed), run])
        x = np.arange(1, self.n + 1) / self.n
        if self.design == "random":
            x = np.sort(rng.random(self.n))
        elif self.design != "even":
            h = density(self.design, _GRID)
            distribution = np.append(0, np.cumsum(h[1:] + h[:-1]))
            x = np.interp(x, distribution / distribution[-1], _GRID)
        return x, self.curve(x) + law_from(self.errors).draw(rng, x)


def density(design: str | Callable[[Any], Any], x: Floats) -> Floats:
    """Return the design's density at x."""
    function = (
        design if callable(design) else DENSITIES.get("even" if design == "random" else design)
    )
    if function is None:
        raise InputError(
            f"There is no design {quoted(design)}. Choose {', '.join(DENSITIES)} or random."
        )
    h = call_on_array(function, _GRID, "The design density")
    if not (np.isfinite(h).all() and (h > 0).all()):
        raise InputError("The design density must be positive and finite on all of [0, 1].")
    return np.interp(x, _GRID, h) / np.trapezoid(h, _GRID)
