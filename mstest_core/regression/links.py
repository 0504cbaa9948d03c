"""The scales on which effects add up: for numbers, for probabilities and for counts."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mstest_core.arrays import Floats

_FARTHEST = 20  # on the linked scale; a mean never quite reaches its bound


class Link(NamedTuple):
    regression: str  # the name of a model that is linear on this scale
    forward: Callable[[Floats], Floats]
    back: Callable[[Floats], Floats]
    slope: Callable[[Floats], Floats]  # of `back` at this mean; for events, also their variance
    longest_step: float = np.inf  # that one round of Newton's method may take


def _logit(shares: Floats) -> Floats:
    return np.log(shares) - np.log1p(-shares)


def _shares(linked: Floats) -> Floats:
    return 1 / (1 + np.exp(-np.clip(linked, -_FARTHEST, _FARTHEST)))


def _variances_of_shares(shares: Floats) -> Floats:
    return shares * (1 - shares)


def _counts(linked: Floats) -> Floats:
    return np.exp(np.clip(linked, -_FARTHEST, 2 * _FARTHEST))


IDENTITY = Link("linear", np.asarray, np.asarray, np.ones_like)
LOGIT = Link("logistic", _logit, _shares, _variances_of_shares, longest_step=1.5)
LOGARITHM = Link("Poisson", np.log, _counts, np.asarray, longest_step=1.5)
