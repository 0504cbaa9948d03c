"""What every resampling provides."""

from abc import ABC, abstractmethod
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from mstest_core.arrays import Floats, Ints
from mstest_core.designs.base import Design
from mstest_core.errors import InputError
from mstest_core.methods.base import Method
from mstest_core.notes import Note
from mstest_core.options import Options
from mstest_core.scan.draws import Draws
from mstest_core.scan.interface import Scan
from mstest_core.scan.planner import Scanner
from mstest_core.scan.pool import Progress, each, silent
from mstest_core.streams import Stream

MAX_SIGNS = 10**10  # points times resamples; one bit each
_VALUES_AT_A_TIME, _ROWS_AT_A_TIME = 50_000, 256


class Patterns(NamedTuple):
    """`size` resamples. Those for a larger size begin with those for a smaller one."""

    draws: Draws
    size: int
    complete: bool = False  # every possible pattern is listed, once


class Resampling(ABC):
    """What else could have been seen if the reference were true."""

    exact = False
    keeps_directions = True  # where it is exact, "above" and "below" share the guarantee
    assumption = "independent"  # follows "the errors are"
    blocks: Ints | None = None  # numbers the points whose errors belong together
    together = 1  # so many resamples are drawn at once

    def __init__(self, design: Design, method: Method, options: Options) -> None:
        self.design, self.method, self.seed = design, method, options.seed
        self.settings: dict[str, int] = {}  # its own options, as it has resolved them
        self.remarks: list[Note] = []
        self.exact = self.exact and design.can_be_exact and method.can_use(design)

    @property
    def resolved(self) -> dict[str, int]:
        """The values to put in place of "auto", so that the options give this very test."""
        return self.settings

    @abstractmethod
    def patterns(self, size: int, pilot: bool = False) -> Patterns:
        """Return so many resamples. Those of a pilot are independent of the test's own."""

    @abstractmethod
    def words(self, size: int, complete: bool) -> str:
        """Return what follows "calibrated by" in a methods paragraph."""

    def scan(self, scanner: Scanner, patterns: Patterns, progress: Progress) -> list[Scan]:
        """Return for each of the method's statistics what was observed,
        and each pattern's maximum.
        """
        return self.method.scan(scanner, self.design.residuals, patterns.draws, progress)

    def one_by_one(self, scanner: Scanner, patterns: Patterns, progress: Progress) -> list[Scan]:
        """Return what `scan` does, where each resample is a sample of its own."""
        none, r = Draws(patterns.draws.words[:0]), self.design.residuals
        scans = (self.method.scan(scanner, copy, none, silent) for copy in r.each_copy())
        observed = [
            np.mean([scan.statistics for scan in of_one_statistic], axis=0)
            for of_one_statistic in zip(*scans, strict=True)
        ]
        self.method.prepare(scanner)
        rows = min(_VALUES_AT_A_TIME // (len(r.y) * r.copies), _ROWS_AT_A_TIME)
        step = self.together * max(1, rows // self.together)
        every, work = range(patterns.size), partial(self.maxima, scanner, patterns.draws)
        batches = [every[begin : begin + step] for begin in every[::step]]
        maxima = np.hstack(list(each(work, batches, progress)))
        return [Scan(*pair) for pair in zip(observed, maxima, strict=True)]

    def maxima(self, scanner: Scanner, draws: Draws, resamples: range) -> Floats:
        """Return a row for each statistic.

        A resample whose fit fails is infinite, against rejection.
        """
        r = self.design.residuals
        others = r.others(self.errors(draws, resamples))
        ranked = r.ranked_copies(others.residuals, others.errors, others.shares)
        maxima = self.method.maxima(scanner, *ranked)
        return np.where(others.settled, maxima, np.inf)

    def errors(self, draws: Draws, resamples: range) -> Floats:
        """Return the residuals of these resamples, one to a row."""
        return self.method.spreads(self.design.residuals.noise) * draws.multipliers(resamples)

    def generator(self, pilot: bool) -> Generator:
        return (Stream.PILOT if pilot else Stream.RESAMPLES).generator(self.seed)

    def coins(self) -> float:
        """Return how many coins are tossed. No p-value falls below 2^(1 - coins)."""
        return np.inf

    def best_case(self, maxima: Floats, patterns: Patterns) -> float:
        """Return how large the statistic can get:
        whether this sample could be significant at all.
        """
        return np.inf


def check_size(n: int, size: int) -> None:
    if n * size > MAX_SIGNS:
        raise InputError(
            f"{size:,} resamples of {n:,} points are too many. "
            f"Use at most {MAX_SIGNS // n:,} resamples at this size."
        )
