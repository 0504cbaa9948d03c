"""Readings that are too coarse to show much, or that stay on one value."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from mstest_core.errors import counted
from mstest_core.notes import Doubt, Notes
from mstest_core.results.view import View
from mstest_core.sample.noise import neighbour_order

_STRETCH = 16


@dataclass(frozen=True)
class ManyZeros(Doubt):
    """Most residuals are zero."""

    topic = "coarse"
    advice = "Use values with more digits if you have them."
    n_zeros: int
    n: int

    @property
    def observation(self) -> str:
        return (
            f"{self.n_zeros:,} of the {self.n:,} points lie exactly on the reference and carry no "
            "evidence, so little can be found."
        )


@dataclass(frozen=True)
class FewSizes(Doubt):
    """The residuals have so few magnitudes that their ranks tell little."""

    topic, advice = ManyZeros.topic, ManyZeros.advice
    n_sizes: int

    @property
    def observation(self) -> str:
        return (
            f"The residuals come in only {counted(self.n_sizes, 'size')}. With such coarse values "
            "little can be found, and a reference between two steps can look wrong by rounding "
            "alone."
        )


@dataclass(frozen=True)
class Stuck(Doubt):
    """A stretch stays on one value, off the reference."""

    topic = "stuck"
    value: float
    is_far: bool  # further off than rounding could put it

    @property
    def observation(self) -> str:
        cause = "with readings near the instrument's resolution"
        if self.is_far:
            cause = "when a sensor sticks or reaches the end of its range"
        return f"Along a stretch, nearly every y is {self.value:g}, as {cause}."

    @property
    def in_brief(self) -> str:
        """The observation for a cell of a table."""
        return f"stuck on {self.value:g} along a stretch"

    @property
    def advice(self) -> str:
        if self.is_far:
            return "The readings there are off, but they do not show by how much the truth is."
        return (
            "Errors there are not centred on the curve, so even a true curve is rejected. Do not "
            "trust a finding in that stretch; leave it out."
        )


@dataclass(frozen=True)
class Frozen(Stuck):
    """One series of a screen stops changing."""

    advice = ""
    span: str

    @property
    def in_brief(self) -> str:
        return f"stuck on {self.value:g} from {self.span}"

    @property
    def observation(self) -> str:
        return f"It stays on {self.value:g} from {self.span}, as when a sensor sticks."


def check_coarseness(view: View) -> Notes:
    size_ranks = view.design.residuals.size_ranks
    n, n_off = len(size_ranks), int(np.count_nonzero(size_ranks))
    if n >= 10 and 0 < n_off < n / 2:
        yield ManyZeros(n - n_off, n)
    elif n >= 20 and 0 < size_ranks.max() <= 3:
        yield FewSizes(size_ranks.max())


def check_sticking(view: View) -> Notes:
    r = view.design.residuals
    if len(r.y) < _STRETCH:
        return
    order = neighbour_order(view.design.positions)  # the repeats of an x are stored by size
    values, off = (sliding_window_view(a[order], _STRETCH)[::4] for a in (r.y, r.sides != 0))
    middle = np.median(values, axis=1)
    is_stuck = np.mean((values == middle[:, None]) & off, axis=1) >= 0.8
    if not is_stuck.any():
        return
    value = pd.Series(middle[is_stuck]).mode()[0]
    steps = np.diff(np.unique(r.y))
    is_far = len(steps) > 5 and np.median(np.abs(r.values[r.y == value])) > 10 * np.median(steps)
    yield Stuck(value, bool(is_far))
