"""The definitions in plain loops. Slow, obvious, and sharing no code with the package."""

import itertools
import math
from fractions import Fraction

KERNELS = {
    "epanechnikov": lambda u: 4 * u * (1 - u),
    "rectangular": lambda u: 1,
    "triangular": lambda u: 1 - abs(2 * u - 1),
    "holder:0.5": lambda u: (1 - abs(2 * u - 1)) / (1 + math.sqrt(abs(2 * u - 1))),
}


def sign(value):
    return int(value > 0) - int(value < 0)


def mid_ranks(values):
    return [sum((other < v) + (other == v) / 2 for other in values) + 0.5 for v in values]


def intervals(x):
    """Every j < k that splits no value of the sorted x."""
    n = len(x)
    return [
        (j, k)
        for j, k in itertools.combinations(range(n), 2)
        if (j == 0 or x[j - 1] < x[j]) and (k == n - 1 or x[k] < x[k + 1])
    ]


def kernel_weights(x, psi, low, high):
    """psi stretched over [low, high]. Fractions keep the positions exact on any design."""
    if low == high:
        return [1.0] * len(x)
    low, high = Fraction(low), Fraction(high)
    return [float(psi((Fraction(value) - low) / (high - low))) for value in x]


def standardized(psi_values, residuals):
    """The numbers that multiply the signs in T."""
    ranks = mid_ranks([abs(r) for r in residuals])
    terms = [w * abs(sign(r)) * R for w, r, R in zip(psi_values, residuals, ranks, strict=True)]
    norm = math.hypot(*terms)
    return [term / norm if norm else 0.0 for term in terms]


def penalty(n, points):
    return math.sqrt(2 * math.log(n / (points - 1)))


class Scan:
    """T_jk and T_n for one sorted sample, under any signs."""

    def __init__(self, x, residuals, psi, family=None):
        self.n = len(x)
        self.signs = [sign(r) for r in residuals]
        self.weights = {
            (j, k): standardized(
                kernel_weights(x[j : k + 1], psi, x[j], x[k]), residuals[j : k + 1]
            )
            for j, k in (intervals(x) if family is None else family)
        }

    def statistics(self, signs=None):
        signs = self.signs if signs is None else signs
        return {
            (j, k): sum(w * s for w, s in zip(weights, signs[j : k + 1], strict=True))
            for (j, k), weights in self.weights.items()
        }

    def scores(self, signs=None):
        return {
            (j, k): abs(T) - penalty(self.n, k - j + 1)
            for (j, k), T in self.statistics(signs).items()
        }

    def maximum(self, signs=None):
        return max(self.scores(signs).values())

    def all_maxima(self):
        """T_n under every pattern of signs on the nonzero residuals."""
        choices = [(-1, 1) if s else (0,) for s in self.signs]
        return [self.maximum(signs) for signs in itertools.product(*choices)]

    def significant(self, threshold):
        """(j, k, direction) of each interval whose score is above the threshold."""
        T = self.statistics()
        return [(*pair, sign(T[pair])) for pair, s in self.scores().items() if s > threshold]


def minimal(found):
    return [
        (j, k, side)
        for j, k, side in found
        if not any(j <= a and b <= k and s == side and (a, b) != (j, k) for a, b, s in found)
    ]
