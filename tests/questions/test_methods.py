"""The sign and Gaussian methods, the optimal kernels, blocks and the assumption checks."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from mstest_core import InputError, Scenario, multiscale_test, power_study
from mstest_core.resampling.blocks import blocks_of
from mstest_core.resampling.normal import normal_noise
from mstest_core.scan import optimal_kernels
from mstest_core.scan.kernels import kernel_from, outline
from tests import naive
from tests.samples import bump, samples

kernels = st.sampled_from(sorted(naive.KERNELS))


@settings(max_examples=25)
@given(samples(12, 20), kernels, st.sampled_from(["full", "sparse"]))
def test_sign_and_gaussian_methods_agree_with_their_definitions(sample, name, scan):
    x, y = sample
    x, y = x[: 11 if scan == "sparse" else None], y[: 11 if scan == "sparse" else None]
    run = partial(multiscale_test, x, y, kernel=name, scan=scan, n_resamples=70)
    twin = partial(naive.maximum, x, psi=naive.KERNELS[name])
    assert run(method="sign").statistic == pytest.approx(twin(y, statistic=naive.sign_statistic))

    result = run(method="gaussian", sigma=2)
    assert result.statistic == pytest.approx(
        twin(y, statistic=partial(naive.gaussian_statistic, sigma=2))
    )
    noise = normal_noise(len(x), 70, np.random.default_rng(0)).draws.multipliers(range(0, 70, 23))
    expected = [twin(z, statistic=partial(naive.gaussian_statistic, sigma=1)) for z in noise]
    assert result.null_distribution[::23] == pytest.approx(expected, abs=1e-4)
    assert not result.exact


def test_pooled_noise_is_standard_normal_and_uncorrelated():
    z = normal_noise(4000, 64, np.random.default_rng(0)).draws.multipliers(range(64))
    assert stats.kstest(z[5], "norm").pvalue > 0.001
    assert np.abs(np.corrcoef(z) - np.eye(64)).max() < 5 / np.sqrt(4000)


def test_sigma_is_estimated_in_spite_of_a_trend():
    x, y = Scenario(n=1000, height=10).sample()
    assert multiscale_test(x, 3 * y, method="gaussian").settings["sigma"] == pytest.approx(
        3, rel=0.1
    )


@pytest.mark.parametrize(
    ("name", "psi"),
    [("holder:2", naive.leonov), ("sobolev:3", lambda u: (1 - abs(2 * u - 1)) ** 3)],
)
def test_optimal_kernels_agree_with_the_definition(name, psi):
    x, y = Scenario(n=25, height=2, design="random").sample()
    assert multiscale_test(x, y, kernel=name).statistic == pytest.approx(naive.maximum(x, y, psi))


def test_leonovs_kernel_has_its_check_values():
    u, psi = outline(kernel_from("holder:2"), 20_001)
    radius = optimal_kernels.LEONOV_RADIUS
    assert radius == pytest.approx(2.715, abs=5e-4)
    assert psi.min() == pytest.approx(-0.05862, abs=1e-5)
    assert 2 * radius * np.trapezoid(psi**2, u) == pytest.approx(1.528, abs=5e-4)


@pytest.mark.parametrize(("beta", "neighbour"), [(1.01, "triangular"), (1.99, "holder:2")])
def test_solved_kernels_are_feasible_and_approach_their_neighbours(beta, neighbour):
    x, gamma = optimal_kernels.on_a_grid(beta)
    slopes, middles = np.diff(gamma) / np.diff(x), (x[1:] + x[:-1]) / 2
    allowed = np.abs(np.subtract.outer(middles, middles)) ** (beta - 1)
    assert (np.abs(np.subtract.outer(slopes, slopes)) <= allowed + 0.01).all()
    u, psi = outline(kernel_from(f"holder:{beta}"), 4001)
    assert np.abs(psi - outline(kernel_from(neighbour), 4001)[1]).max() < 0.03
    data = bump(15)
    expected = naive.maximum(*data, lambda at: np.interp(float(at), u, psi))
    assert multiscale_test(*data, kernel=f"holder:{beta}").statistic == pytest.approx(
        expected, abs=1e-3
    )


def test_a_block_multiplies_the_observed_signs_and_never_splits_an_x_value():
    x = np.array([0, 1, 2, 2, 2, 3, 4, 5, 6, 6.0])
    y = np.array([1, -2, 3, -4, 5, -6, 7, 8, -9, 10.0])
    blocks = np.array([0, 0, 0, 0, 0, 1, 1, 1, 2, 2])
    assert list(blocks_of(x, 3)) == list(blocks)
    twin = naive.Scan(x, y, naive.KERNELS["epanechnikov"])
    coins = np.array(np.meshgrid(*[[-1, 1]] * 3)).reshape(3, -1).T
    expected = sorted(twin.maximum(np.sign(y) * flips[blocks]) for flips in coins)
    result = multiscale_test(x, y, block=3)
    assert np.sort(result.null_distribution) == pytest.approx(expected, abs=1e-4)
    assert not result.exact
    assert "so few blocks" in result.notes[0]


@pytest.mark.parametrize(
    ("errors", "remedy"), [("ar:0.6", {"block": "auto"}), ("skewed", {"methods": ["sign"]})]
)
def test_each_remedy_restores_the_level(errors, remedy):
    study = partial(power_study, Scenario(n=200, errors=errors), runs=200, n_resamples=59)
    assert study()["low"].item() > 0.2
    assert study(**remedy)["low"].item() < 0.12


@pytest.mark.parametrize(
    ("errors", "doubt", "remedy"),
    [
        ("ar:0.6", "resembles the last", {"block": "auto"}),
        ("skewed", "look skewed", {"method": "sign"}),
    ],
)
def test_a_doubt_is_raised_until_its_remedy_is_used(errors, doubt, remedy):
    x, y = Scenario(n=500, errors=errors).sample()
    assert doubt in " ".join(multiscale_test(x, y).notes)
    assert doubt not in " ".join(multiscale_test(x, y, **remedy).notes)


@pytest.mark.parametrize("repeats", [1, 8])
def test_a_true_deviation_or_repeats_seldom_raise_a_doubt(repeats):
    runs = (Scenario(n=200, height=5, errors="t3").sample(0, run) for run in range(40))
    found = [multiscale_test(np.ceil(x * 200 / repeats), y, n_resamples=19) for x, y in runs]
    assert sum(bool(result.doubts) for result in found) <= 4


def test_zeros_and_ties_are_pointed_out():
    x, y = bump(100, height=0)
    assert "exactly on the reference" in multiscale_test(x, np.round(y / 3)).notes[0]
    assert "only 1 size" in multiscale_test(x, np.sign(y)).notes[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "t"}, "no method"),
        ({"sigma": 1}, "no sigma. Use the gaussian method"),
        ({"method": "gaussian", "sigma": 0}, "above 0"),
        ({"method": "gaussian", "block": 4}, "no blocks"),
        ({"block": 0}, "'auto' or a whole number"),
        ({"kernel": "sobolev:2"}, "above 2"),
        ({"kernel": "holder:2.5"}, "at most 2"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        multiscale_test(*bump(), **options)


def test_a_decay_into_low_counts_or_below_the_resolution_is_doubted():
    x, rng = np.linspace(0, 100, 400), np.random.default_rng(0)
    curve = 100 * np.exp(-x / 12)
    for y, topic in [(rng.poisson(curve), "counts"), (rng.normal(curve, 0.2).round(), "stuck")]:
        assert topic in [doubt.topic for doubt in multiscale_test(x, y, null=curve).doubts]
    assert not multiscale_test(x, np.round(curve + rng.normal(0, 2, 400)), null=curve).doubts
