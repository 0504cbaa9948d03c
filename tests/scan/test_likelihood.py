"""The engine and the random draws for counts, against their definitions."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from mstest_core import multiscale_test
from mstest_core.curves.count_laws import BinomialLaw, PoissonLaw
from mstest_core.options import Options
from mstest_core.scan import likelihood
from mstest_core.scan.planner import scanner_of_counts
from tests import naive


def tally_of(rng, n, has_trials, shared):
    """Twenty samples, some of them far from what was expected, over ten decades."""
    shape = n if shared else (20, n)
    if not has_trials:
        expected = 10 ** rng.uniform(rng.choice([-6, -1]), rng.choice([0, 4]), shape)
        events = rng.poisson(expected * rng.choice([1, 1, 0.3, 5], (20, 1)) + 0.05)
        return likelihood.Tally(events * 1.0, expected, None), None
    trials = rng.choice([1, 1, 3, 200], n)
    chances = rng.beta(0.3, 0.3, shape).clip(1e-6, 1 - 1e-6)
    events = rng.binomial(trials, chances ** rng.choice([1, 1, 0.3, 3], (20, 1)))
    return likelihood.Tally(events * 1.0, chances * trials, (1 - chances) * trials), trials.tolist()


def twin(sets, tally, trials, side):
    expected = np.broadcast_to(tally.expected, tally.observed.shape)
    rows = zip(tally.observed.tolist(), expected.tolist(), strict=True)
    return [naive.largest_of_counts(sets, *row, trials, side) for row in rows]


@given(
    st.integers(0, 2**32),
    st.integers(2, 30),
    st.booleans(),
    st.booleans(),
    st.sampled_from([0, -1, 1]),
    st.sampled_from(["full", "sparse"]),
)
def test_intervals_agree_with_the_twin(seed, n, has_trials, shared, side, scan):
    rng = np.random.default_rng(seed)
    x = np.sort(rng.integers(0, 2 * n, n)) * 1.0
    family = scanner_of_counts(x, Options().kernel, scan).family
    sets = [
        list(range(j, k + 1)) for j, k in zip(*family.bounds(np.arange(len(family))), strict=True)
    ]
    assert scan == "sparse" or sets == naive.ranges_of(x.tolist())
    tally, trials = tally_of(rng, n, has_trials, shared)
    maxima = likelihood.maxima(tally, family, side)
    assert maxima == pytest.approx(twin(sets, tally, trials, side), abs=1e-5)

    first = likelihood.Tally(*(own if own is None else np.atleast_2d(own)[0] for own in tally))
    roots = [
        naive.likelihood_root(first[0][own], first[1][own], trials and [trials[i] for i in own])
        for own in sets
    ]
    assert likelihood.statistics(first, family) == pytest.approx(roots, abs=1e-5)


@pytest.mark.parametrize("has_trials", [False, True])
def test_rectangles_agree_with_the_twin(has_trials):
    rng = np.random.default_rng(0)
    x = np.array(sorted(rng.integers(0, 5, (18, 2)).tolist()), float)  # with gaps and repeats
    family = scanner_of_counts(x, Options().kernel, "full").family
    pairs = itertools.product(*(naive.ranges_of(own.tolist()) for own in x.T))
    sets = [sorted(both) for a, b in pairs if (both := set(a) & set(b))]
    tally, trials = tally_of(rng, 18, has_trials, True)
    expected = twin(sets, tally, trials, 0)
    assert likelihood.maxima(tally, family, 0) == pytest.approx(expected, abs=1e-5)
    first = likelihood.statistics(tally._replace(observed=tally.observed[0]), family)
    assert family.largest_score(first) == pytest.approx(expected[0], abs=1e-5)


def test_the_far_tail_of_a_decay_keeps_its_digits():
    expected = 1e9 * np.exp(-np.arange(60.0))
    events = np.round(expected) + (np.arange(60) == 55)
    result = multiscale_test(range(60), events, null=expected, method="poisson")
    sets = naive.ranges_of(range(60))
    assert result.statistic == pytest.approx(
        naive.largest_of_counts(sets, events.tolist(), expected.tolist())
    )


def test_the_p_value_is_that_of_all_possible_outcomes():
    chances, seen = [0.1, 0.2, 0.2, 0.3, 0.5, 0.6, 0.9, 0.95], (1, 1, 0, 1, 0, 1, 1, 1)
    sets, outcomes = naive.ranges_of(range(8)), list(itertools.product((0, 1), repeat=8))
    scores = np.array([naive.largest_of_counts(sets, own, chances, [1] * 8) for own in outcomes])
    weights = np.where(outcomes, chances, 1 - np.array(chances)).prod(axis=1)
    exact = weights[scores >= scores[outcomes.index(seen)] - 1e-9].sum()
    result = multiscale_test(range(8), seen, null=chances, method="binomial", n_resamples=50_000)
    assert result.pvalue == pytest.approx(exact, abs=4 * np.sqrt(exact / 50_000))


@pytest.mark.parametrize(
    ("law", "rate", "size"),
    [(PoissonLaw(), mean / 2, 2) for mean in (0.02, 1, 8.5, 800, 5000)]
    + [(BinomialLaw(), *own) for own in ((0.01, 1), (0.7, 1), (0.5, 2), (0.97, 50), (0.6, 9000))],
)
def test_the_draws_follow_their_law(law, rate, size):
    rates = np.append(np.full(2000, rate), [0, min(law.top, 1e4)])
    drawn = law.sampler(rates, np.full(2002, size, float))(np.random.default_rng(0), 50)
    truth = stats.poisson(rate * size) if law.top > 1 else stats.binom(size, rate)
    values = np.arange(drawn[:, :-2].max() + 1)
    seen = np.searchsorted(np.sort(drawn[:, :-2], axis=None), values, "right") / 100_000
    assert np.abs(seen - truth.cdf(values)).max() < 2 / np.sqrt(100_000)  # Kolmogorov, 1 in 1,000
    assert not drawn[:, -2].any()
    assert law.top > 1 or (drawn[:, -1] == size).all()
