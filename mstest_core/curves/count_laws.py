"""The two laws of counts. A reference is a rate: events for each unit of a row's size, which is
its exposure or its number of trials."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
from numpy.random import Generator

from mstest_core.arrays import Floats
from mstest_core.scan.inversion import LONGEST_WALK, Walk, inverted

_TINY = 1e-12


class CountLaw(ABC):
    size: ClassVar[str]  # the name of the option
    top: ClassVar[float]  # the highest rate

    def clipped(self, rates: Floats) -> Floats:
        return np.clip(rates, 0, self.top)

    @abstractmethod
    def variance(self, rates: Floats) -> Floats:
        """Return the variance of the events in one unit of size."""

    @abstractmethod
    def room(self, events: Floats, sizes: Floats) -> Floats | None:
        """Return the failures, if the law has any."""

    def sampler(self, rates: Floats, sizes: Floats) -> Callable[[Generator, int], Floats]:
        """Return a function that draws a number of samples with these rates, one to a row."""
        is_turned = rates > self.top / 2  # then the failures are drawn
        rarer = np.where(is_turned, self.top - rates, rates)
        is_far = self.variance(rates) * sizes > LONGEST_WALK
        near, far = np.flatnonzero(~is_far), np.flatnonzero(is_far)
        middle, of_near = np.floor(rarer * sizes)[near], (rarer[near], sizes[near])
        walk = Walk(
            middle,
            self.up_to(middle - 1, *of_near),
            self.up_to(middle, *of_near),
            *self.steps(*of_near),
        )
        turns = is_turned.any()

        def draw(rng: Generator, rows: int) -> Floats:
            events = walked = inverted(rng.random((len(near), rows)), *walk)
            if len(far):
                events = np.empty((rows, len(sizes)))
                events[:, near] = walked
                each = (
                    np.broadcast_to(values[far, None], (len(far), rows))
                    for values in (rarer, sizes)
                )
                events[:, far] = self.draw(rng, *each).T
            return np.subtract(sizes, events, out=events, where=is_turned) if turns else events

        return draw

    @abstractmethod
    def steps(self, rates: Floats, sizes: Floats) -> tuple[Floats, Floats]:
        """Return the a and b of `inversion`."""

    @abstractmethod
    def draw(self, rng: Generator, rates: Floats, sizes: Floats) -> Floats:
        """Return one count for each rate."""

    @abstractmethod
    def scattered(self, rng: Generator, rates: Floats, sizes: Floats, inflation: Floats) -> Floats:
        """Return random rates around these,
        whose counts then have `inflation` times the variance.
        """

    @abstractmethod
    def scope(self, rates: Floats, sizes: Floats) -> Floats:
        """Return what extra spread may grow with. Where it is 0 there can be none."""

    @abstractmethod
    def up_to(self, events: Floats, rates: Floats, sizes: Floats) -> Any:
        """Return the chance of so many events or fewer."""


class PoissonLaw(CountLaw):
    size, top = "exposure", np.inf

    def variance(self, rates: Floats) -> Floats:
        return rates

    def room(self, events: Floats, sizes: Floats) -> None:
        return None

    def steps(self, rates: Floats, sizes: Floats) -> tuple[Floats, Floats]:
        return rates * sizes, 0 * rates

    def draw(self, rng: Generator, rates: Floats, sizes: Floats) -> Floats:
        return np.asarray(rng.poisson(rates * sizes), np.float64)

    def scattered(self, rng: Generator, rates: Floats, sizes: Floats, inflation: Floats) -> Floats:
        """Return rates from a gamma law, so that the counts are negative binomial."""
        extra = np.maximum(inflation - 1, _TINY)
        return rng.gamma(rates * sizes / extra, extra / sizes)

    def scope(self, rates: Floats, sizes: Floats) -> Floats:
        return rates * sizes

    def up_to(self, events: Floats, rates: Floats, sizes: Floats) -> Any:
        from scipy.special import pdtr

        return np.where(events < 0, 0, pdtr(np.maximum(events, 0), rates * sizes))


class BinomialLaw(CountLaw):
    size, top = "trials", 1.0

    def variance(self, rates: Floats) -> Floats:
        return rates * (1 - rates)

    def room(self, events: Floats, sizes: Floats) -> Floats:
        return np.maximum(sizes - events, 0)

    def steps(self, rates: Floats, sizes: Floats) -> tuple[Floats, Floats]:
        odds = rates / (1 - rates)
        return odds * sizes, odds

    def draw(self, rng: Generator, rates: Floats, sizes: Floats) -> Floats:
        return np.asarray(rng.binomial(sizes.astype(np.int64), rates), np.float64)

    def scattered(self, rng: Generator, rates: Floats, sizes: Floats, inflation: Floats) -> Floats:
        """Return rates from a beta law, so that the counts are beta-binomial."""
        likeness = np.clip((inflation - 1) / np.maximum(sizes - 1, 1), _TINY, 0.99)
        a, b = (np.maximum(share * (1 / likeness - 1), _TINY) for share in (rates, 1 - rates))
        return np.where(self.variance(rates) > 0, rng.beta(a, b), rates)

    def scope(self, rates: Floats, sizes: Floats) -> Floats:
        return sizes - 1

    def up_to(self, events: Floats, rates: Floats, sizes: Floats) -> Any:
        from scipy.special import betainc

        inside = betainc(np.maximum(sizes - events, 1), np.maximum(events + 1, 1), 1 - rates)
        return np.where(events < 0, 0, np.where(events >= sizes, 1, inside))
