"""The two laws of counts. A reference is a rate: events for each unit of a row's size, which is
its exposure or its number of trials."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np
from numpy.random import Generator

from mstest_core.arrays import Floats

_TINY = 1e-12


class CountLaw(ABC):
    size: ClassVar[str]  # the name of the option
    top: ClassVar[float]  # the highest rate

    def clipped(self, rates: Floats) -> Floats:
        return np.clip(rates, 0, self.top)

    @abstractmethod
    def variance(self, rates: Floats) -> Floats:
        """Of the events in one unit of size."""

    @abstractmethod
    def room(self, events: Floats, sizes: Floats) -> Floats | None:
        """The failures, if the law has any."""

    @abstractmethod
    def draw(self, rng: Generator, rates: Floats, sizes: Floats, rows: int) -> Floats:
        """Samples, one to a row."""

    @abstractmethod
    def scattered(self, rng: Generator, rates: Floats, sizes: Floats, inflation: Floats) -> Floats:
        """Random rates around these, whose counts then have `inflation` times the variance."""

    @abstractmethod
    def scope(self, rates: Floats, sizes: Floats) -> Floats:
        """What extra spread may grow with. Where it is 0 there can be none."""

    @abstractmethod
    def up_to(self, events: Floats, rates: Floats, sizes: Floats) -> Any:
        """The chance of so many events or fewer."""


class PoissonLaw(CountLaw):
    size, top = "exposure", np.inf

    def variance(self, rates: Floats) -> Floats:
        return rates

    def room(self, events: Floats, sizes: Floats) -> None:
        return None

    def draw(self, rng: Generator, rates: Floats, sizes: Floats, rows: int) -> Floats:
        return rng.poisson(rates * sizes, (rows, len(sizes))).astype(np.float64)

    def scattered(self, rng: Generator, rates: Floats, sizes: Floats, inflation: Floats) -> Floats:
        """A gamma law, so that the counts are negative binomial."""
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

    def draw(self, rng: Generator, rates: Floats, sizes: Floats, rows: int) -> Floats:
        if sizes.max() == 1:
            return (rng.random((rows, len(sizes))) < rates).astype(np.float64)
        return rng.binomial(sizes.astype(np.int64), rates, (rows, len(sizes))).astype(np.float64)

    def scattered(self, rng: Generator, rates: Floats, sizes: Floats, inflation: Floats) -> Floats:
        """A beta law, so that the counts are beta-binomial."""
        likeness = np.clip((inflation - 1) / np.maximum(sizes - 1, 1), _TINY, 0.99)
        a, b = (np.maximum(own * (1 / likeness - 1), _TINY) for own in (rates, 1 - rates))
        return np.where(self.variance(rates) > 0, rng.beta(a, b), rates)

    def scope(self, rates: Floats, sizes: Floats) -> Floats:
        return sizes - 1

    def up_to(self, events: Floats, rates: Floats, sizes: Floats) -> Any:
        from scipy.special import betainc

        inside = betainc(np.maximum(sizes - events, 1), np.maximum(events + 1, 1), 1 - rates)
        return np.where(events < 0, 0, np.where(events >= sizes, 1, inside))
