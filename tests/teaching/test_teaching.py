import io
import math

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from mstest_core import InputError, Scenario, multiscale_test, points_needed, power_study, theory
from mstest_core.examples import EXAMPLES
from mstest_core.teaching import lessons
from tests import naive


@pytest.mark.parametrize(
    ("errors", "known"),
    [
        ("normal", 3 / math.pi),
        ("laplace", 0.75),
        ("logistic", 1),
        ("t3", 0.95),
        ("cauchy", 6 / math.pi**2),
    ],
)
def test_efficiencies(errors, known):
    assert theory.efficiency(errors) == pytest.approx(known, abs=2e-4)
    ratio = theory.lower_constant(0.5, errors, L=3) / theory.upper_constant(0.5, errors, L=3)
    assert ratio**4 == pytest.approx(known, abs=2e-4)


def test_constants_against_numerical_integrals():
    f_squared = integrate.quad(lambda z: stats.t.pdf(z, 5) ** 2, -np.inf, np.inf)[0]
    norm = 2 * integrate.quad(lambda x: (1 - x**0.5) ** 2, 0, 1)[0]
    d = (2 * 3**2 / (2 * 12 * f_squared**2 * norm)) ** (1 / 4)
    rho = (math.log(500) / 500) ** (1 / 4)
    assert theory.boundary(500, 0.5, "t5", L=3) == pytest.approx(d * rho)
    assert theory.boundary(500, 0.5, "t5", L=3, design="sparse middle") == pytest.approx(
        2 * d * rho
    )
    assert theory.kernel_norm(2) == pytest.approx(1.528, abs=5e-4)


@pytest.mark.parametrize(
    "call",
    [
        lambda: theory.efficiency("skewed"),
        lambda: theory.efficiency("gamma"),
        lambda: theory.upper_constant(2),
        lambda: Scenario(shape="blob"),
        lambda: Scenario(design=lambda x: x),
        lambda: power_study(Scenario(), alpha=0.001),
        lambda: points_needed(Scenario()),
    ],
)
def test_what_is_not_covered_is_refused(call):
    with pytest.raises(InputError):
        call()


def test_designs_and_errors_are_what_they_say():
    x, _ = Scenario(design=lambda x: 1 + 2 * x).sample()
    assert (x + x**2) / 2 == pytest.approx(np.arange(1, 101) / 100, abs=1e-6)
    e = Scenario(n=20_000, errors="ar:0.6").sample()[1]
    assert (np.std(e), np.corrcoef(e[1:], e[:-1])[0, 1]) == pytest.approx((1, 0.6), abs=0.03)
    assert np.median(Scenario(n=20_000, errors="skewed").sample()[1]) == pytest.approx(0, abs=0.03)


def test_the_gaussian_test_holds_its_level_only_under_normal_errors():
    normal, heavy = (
        power_study(Scenario(errors=errors), methods=["gaussian"], runs=400, n_resamples=59).iloc[0]
        for errors in ("normal", "t3")
    )
    assert normal.low < 0.1 < normal.high < heavy.low


def test_points_needed_is_borne_out_by_a_new_study():
    needed = points_needed(Scenario(height=1.5), runs=100)
    check = power_study(Scenario(n=needed.n, height=1.5), seed=1)
    assert check["power"].item() == pytest.approx(0.85, abs=0.12)


def test_the_lessons_show_what_the_test_computes():
    x, y = lessons.CLASSROOM.x, lessons.CLASSROOM.y
    twin = naive.Scan(x, y, naive.KERNELS["epanechnikov"])
    assert lessons.anatomy(x, y, 3, 20, "epanechnikov").score == pytest.approx(twin.scores()[3, 20])
    latest = multiscale_test(x, y, n_resamples=99).null_distribution[-1]
    assert twin.maximum(np.sign(lessons.flipped(y, 99))) == pytest.approx(latest, abs=1e-4)
    table = lessons.largest_by_size(400, runs=30).query("size >= 12")
    assert np.ptp(table["middle"] - table["penalty"]) < np.ptp(table["middle"]) / 2


def test_the_papers_example():
    opening = lessons.FIRST_WITH_FALSE_DISCOVERY
    samples = [lessons.paper_sample(run).results["gaussian"] for run in range(opening + 1)]
    assert [lessons.false_discoveries(r).any() for r in samples] == [False] * opening + [True]
    assert list(lessons.tally(30)["kappa"]) == pytest.approx([1.59, 1.66], abs=0.04)
    shipped = pd.read_csv(io.BytesIO(EXAMPLES["Simulated bump and dip"].data()))
    assert shipped["y"].to_numpy() == pytest.approx(lessons.PAPER.sample()[1], abs=1e-4)
