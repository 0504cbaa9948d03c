"""The random streams of one seed. Each use has its own, so that no two share their draws."""

from enum import Enum

import numpy as np


class Stream(Enum):
    """The numbers are part of every seeded result, and must stay."""

    RESAMPLES = 0
    LOTS = 1  # of the randomized test
    PILOT = 3  # resamples that put two statistics on one scale, or serve as the noise of trials
    SHIFTS = 4  # that are simulated to learn what could have been found
    GUARD = 6  # flips of subjects, against unequal spreads in two groups

    def generator(self, seed: int) -> np.random.Generator:
        """Return a generator at the start of this stream."""
        return np.random.default_rng(seed if self is Stream.RESAMPLES else [seed, self.value])


def fixed_generator() -> np.random.Generator:
    """Return a generator for what must not depend on the seed, such as a diagnostic or a fit."""
    return np.random.default_rng(0)
