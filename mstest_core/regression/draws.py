"""Residuals as they could have been if the model were right, 64 draws at a time.

Each kind is a function of a generator. It yields the draws for one part of the rows after the
other, so that a million rows never have to be held at once.
"""

from collections.abc import Callable, Iterator
from copy import deepcopy

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.random import Generator

from mstest_core.arrays import Floats, Ints, Singles, slices_of
from mstest_core.curves.count_laws import PoissonLaw
from mstest_core.regression.fitting import Regression
from mstest_core.scan.cells import add_products, subtract_fit
from mstest_core.scan.lanes import WIDTH

Draws = Callable[[Generator], Iterator[Singles]]
PART = 2048  # rows, whose draws fit into the processor's cache
_SMALLEST_POOL = 20_000


def bootstrap(errors: Floats, spreads: Floats) -> Draws:
    """Draw the centred errors with replacement, and scale each to its row's spread.

    A row takes 64 neighbours from a shuffled ring of them, which needs a single random number.
    """
    pool = np.tile(errors - errors.mean(), -(-_SMALLEST_POOL // len(errors))).astype(np.float32)
    scales = spreads.astype(np.float32)[:, None]

    def draw(rng: Generator) -> Iterator[Singles]:
        ring = sliding_window_view(np.pad(rng.permutation(pool), (0, WIDTH - 1), "wrap"), WIDTH)
        for part in slices_of(len(scales), PART):
            yield ring[rng.integers(len(ring), size=part.stop - part.start)] * scales[part]

    return draw


def coins(chances: Floats) -> Draws:
    """Draw yes or no with these chances, less the chances."""
    expected = chances.astype(np.float32)[:, None]

    def draw(rng: Generator) -> Iterator[Singles]:
        for part in slices_of(len(expected), PART):
            uniforms = rng.random((part.stop - part.start, WIDTH), np.float32)
            yield (uniforms < expected[part]) - expected[part]

    return draw


def counts(means: Floats) -> Draws:
    """Draw Poisson counts with these means, less the means."""
    parts = [means[part] for part in slices_of(len(means), PART)]
    samplers = [PoissonLaw().sampler(part, np.ones(len(part))) for part in parts]

    def draw(rng: Generator) -> Iterator[Singles]:
        for part, sampler in zip(parts, samplers, strict=True):
            yield np.ascontiguousarray((sampler(rng, WIDTH) - part).T, np.float32)

    return draw


def flips(residuals: Floats, subjects: Ints) -> Draws:
    """Give the residuals of each subject one random sign."""
    values = residuals.astype(np.float32)[:, None]

    def draw(rng: Generator) -> Iterator[Singles]:
        bits = rng.integers(256, size=(subjects.max() + 1, WIDTH // 8), dtype=np.uint8)
        for part in slices_of(len(values), PART):
            is_kept = np.unpackbits(bits[subjects[part]], axis=1).astype(bool)
            yield np.where(is_kept, values[part], -values[part])

    return draw


def whole_subjects(residuals: Floats, spreads: Floats, subjects: Ints) -> Draws:
    """Give each subject the level of a random one, and flip its course around that level.

    Flipping the levels too would take a skew among them for a fault. A level is scaled to its
    subject's spread, and to what its number of rows adds to it.
    """
    errors, sizes = residuals / spreads, np.bincount(subjects)
    levels = np.bincount(subjects, errors) / sizes
    courses = errors - levels[subjects]
    within = courses @ courses / max(len(errors) - len(sizes), 1)
    between = max(levels.var() - np.mean(within / sizes), 0)
    scales = np.sqrt(between + within / sizes) + 1e-12
    pool = (levels - levels.mean()) / scales * np.sqrt(len(sizes) / (len(sizes) - 1))
    of_levels, of_courses = bootstrap(pool, scales), flips(courses, subjects)
    row_scales = spreads.astype(np.float32)[:, None]

    def draw(rng: Generator) -> Iterator[Singles]:
        drawn = np.vstack(list(of_levels(rng)))
        for part, flipped in zip(slices_of(len(subjects), PART), of_courses(rng), strict=True):
            yield (drawn[subjects[part]] + flipped) * row_scales[part]

    return draw


def refitted(draws: Draws, regression: Regression) -> Draws:
    """Take out of each draw what a new fit would take up. For that, each is made twice."""
    columns, weights = regression.columns, regression.weights
    parts = slices_of(len(regression.y), PART)

    def draw(rng: Generator) -> Iterator[Singles]:
        sums = np.zeros((columns.shape[1], WIDTH), np.float32)
        for part, drawn in zip(parts, draws(deepcopy(rng)), strict=True):
            add_products(sums.ravel(), drawn.ravel(), columns[part])
        moves = np.einsum("ab,bc->ac", regression.inverse, sums).astype(np.float32).ravel()
        for part, drawn in zip(parts, draws(rng), strict=True):
            drawn = np.ascontiguousarray(drawn)
            subtract_fit(drawn.ravel(), columns[part], weights[part], moves)
            yield drawn

    return draw
