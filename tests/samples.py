"""Awkward designs and residuals for the property-based tests."""

import numpy as np
from hypothesis import strategies as st

DESIGNS = {
    "even": lambda rng, n: np.arange(n, dtype=float),
    "random": lambda rng, n: rng.random(n),
    "replicates": lambda rng, n: rng.integers(0, n // 3 + 1, n).astype(float),
    "two tight clusters": lambda rng, n: rng.integers(0, 2, n) + 1e-8 * rng.random(n),
    "far outlier": lambda rng, n: np.append(rng.random(n - 1), 1e12),
    "clock times": lambda rng, n: 1.7e9 + rng.integers(0, 4000, n) / 8,
    "many decades": lambda rng, n: 10 ** rng.uniform(-10, 10, n),
}
RESIDUALS = {
    "continuous": lambda rng, n: rng.standard_cauchy(n),
    "ties": lambda rng, n: rng.choice([-2.0, -1.0, 1.0, 2.0, 3.0], n),
    "zeros": lambda rng, n: np.round(rng.normal(size=n)),
    "bump and dip": lambda rng, n: rng.normal(size=n) + 4 * np.sign(np.linspace(-1, 1, n)),
}


@st.composite
def samples(draw, smallest=2, largest=24):
    """Sorted x and residuals."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    n = draw(st.integers(smallest, largest))
    x = np.sort(DESIGNS[draw(st.sampled_from(sorted(DESIGNS)))](rng, n))
    return x, RESIDUALS[draw(st.sampled_from(sorted(RESIDUALS)))](rng, n)


def bump(n=80, seed=0, height=3.0):
    """Noise around zero, lifted between x = 0.3 and 0.6."""
    x = np.linspace(0, 1, n)
    return x, np.random.default_rng(seed).normal(size=n) + height * (abs(x - 0.45) < 0.15)
