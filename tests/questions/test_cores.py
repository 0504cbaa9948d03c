"""The best estimate of where a finding lies, and of how large it is."""

import re
from importlib.resources import files
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mstest_core import Fitted, multiscale_test, multiscale_test_2d, plot, read_surface, read_table
from mstest_core.api.result import view_of
from mstest_core.examples import SURFACES
from mstest_core.report.words.verdict import verdict
from mstest_core.results.cores import _best_range
from mstest_core.results.surface_cores import _best_rectangle
from mstest_core.sample.evidence import Evidence
from tests.samples import samples

X = np.arange(200)
NOISE = np.random.default_rng(0).normal(size=200)
ROWS, COLUMNS = np.indices((8, 12)).reshape(2, -1)
PLATE = pd.DataFrame(
    {"column": COLUMNS + 1, "row": pd.Categorical.from_codes(ROWS, list("ABCDEFGH"), ordered=True)}
)
NAMES = PLATE["row"].astype(str) + PLATE["column"].astype(str)


def cores(result):
    return result.findings[["core_start", "core_end"]].drop_duplicates().values.tolist()


@given(st.integers(0, 2**32))
def test_the_best_range_is_nearly_that_of_trying_all(seed):
    rng = np.random.default_rng(seed)
    evidence = Evidence(rng.normal(size=30) + 1.5 * (abs(np.arange(30) - 14) < 5), np.ones(30))
    ends = [(a, b) for a, b in combinations(range(31), 2) if a < 18 and b > 12]
    best = max(
        evidence.excess[a:b].sum() ** 2 / (b - a) for a, b in ends if evidence.excess[a:b].sum() > 0
    )
    assert 0.97 * best <= _best_range(evidence, np.arange(31), 12, 18).gain <= best + 1e-9


@given(st.integers(0, 2**32))
def test_the_best_rectangle_is_that_of_trying_all(seed):
    gains = np.random.default_rng(seed).normal(size=(4, 6))
    boxes = product(combinations(range(5), 2), combinations(range(7), 2))
    best = max((gains[a:b, c:d].sum(), (a, b, c, d)) for (a, b), (c, d) in boxes)
    assert _best_rectangle(gains) == (pytest.approx(best[0]), best[1])


@given(samples(smallest=12, largest=60), st.sampled_from(["signed-rank", "sign", "combined"]))
def test_a_core_meets_its_finding_and_has_its_sign(sample, method):
    found = multiscale_test(*sample, method=method, alpha=0.6, n_resamples=19).findings
    assert ((found["core_start"] <= found["end"]) & (found["start"] <= found["core_end"])).all()
    assert (np.sign(found["offset"]) == found["direction"].map({"above": 1, "below": -1})).all()


def test_a_long_and_low_shift_is_not_cut_down_to_a_quiet_stretch():
    nile = read_table(files("mstest_core.examples") / "nile.csv")
    (_, _), (start, end) = cores(multiscale_test(nile["Year"], nile.iloc[:, 1], null=900))
    assert start == 1899
    assert end > 1945


@pytest.mark.parametrize("height", [4, -30])
def test_a_shift_is_placed_to_a_point_or_so_and_sized(height):
    result = multiscale_test(X, NOISE + height * ((X >= 80) & (X < 120)))
    ((start, end),) = cores(result)
    assert (start, end) == pytest.approx((80, 119), abs=1)
    assert result.findings["offset"].item() == pytest.approx(height, abs=0.3)
    assert result.findings["start"].item() < 80
    (shade,) = plot(result).layout.shapes
    assert (shade.x0, shade.x1) == pytest.approx((start - 0.5, end + 0.5))


def test_two_effects_with_sound_points_between_stay_two():
    y = NOISE + 6 * (((X >= 20) & (X < 60)) | ((X >= 100) & (X < 140)))
    view = view_of(multiscale_test(X, y))
    ends = [point for core in view.cores for point in core.points[[0, -1]]]
    assert (len(view.findings), ends) == (1, pytest.approx([20, 59, 100, 139], abs=1))


def test_under_a_tolerance_the_core_is_what_lies_beyond_it():
    result = multiscale_test(X, NOISE / 3 + 1.5 * (X >= 50) + 3 * (X >= 150), tolerance=2.5)
    assert cores(result) == [[150, 199]]
    assert result.findings["offset"].item() == pytest.approx(4.5, abs=0.2)


def test_the_offset_of_counts_is_a_rate():
    y = np.random.default_rng(0).poisson(10 * (2 + 3 * ((X >= 80) & (X < 120))))
    result = multiscale_test(X, y, null=2, method="poisson", exposure=10, alpha=0.01)
    assert cores(result) == [[80, 119]]
    assert result.findings["offset"].item() == pytest.approx(3, abs=0.3)


@pytest.mark.parametrize("null", [0, Fitted("constant"), Fitted("plane")])
@pytest.mark.parametrize(
    "truth",
    [ROWS % 7 == 0, COLUMNS > 9, (ROWS % 7 == 0) | (COLUMNS % 11 == 0), (ROWS < 3) & (COLUMNS < 4)],
    ids=["rows", "columns", "rim", "corner"],
)
def test_the_wells_that_are_off_are_the_core(truth, null):
    y = NOISE[:96] - 6 * truth
    found = multiscale_test_2d(PLATE, y, null=null, method="combined", n_resamples=199).findings
    assert set(found["core_wells"].sum()) == set(NAMES[truth])
    assert found["offset"].dropna().to_numpy() == pytest.approx(-6, rel=0.15)


def test_a_scattered_surface_has_a_box_for_its_core():
    rng = np.random.default_rng(0)
    x = rng.random((1500, 2))
    inside = (abs(x[:, 0] - 0.3) < 0.1) & (x[:, 1] > 0.6)
    (core,) = multiscale_test_2d(
        x, 3 * inside + rng.standard_t(3, 1500), alpha=0.02
    ).findings.itertuples()
    box = core.core_x1_start, core.core_x1_end, core.core_x2_start, core.core_x2_end
    assert box == pytest.approx((0.2, 0.4, 0.6, 1), abs=0.03)
    assert core.offset == pytest.approx(3, abs=0.4)


@pytest.mark.parametrize("truth", [ROWS % 2 == 1, COLUMNS % 2 == 1], ids=["rows", "columns"])
def test_stripes_are_named_as_stripes_whether_or_not_the_test_confirms_them(truth):
    y = NOISE[:96] + 6 * truth
    view = view_of(multiscale_test_2d(PLATE, y, null=Fitted("constant"), method="combined"))
    stripes = (
        "rows (A, C, E and G|B, D, F and H)|columns (1, 3, 5, 7, 9 and 11|2, 4, 6, 8, 10 and 12)"
    )
    assert re.search(stripes, verdict(view).headline)


@pytest.mark.parametrize("null", [0, Fitted("constant")])
def test_noise_that_is_high_just_before_a_large_step_does_not_move_its_date(null):
    y = np.where(X >= 150, 8 + NOISE, np.where(X >= 143, 1.8, NOISE))
    result = multiscale_test(X, y, null=null, alpha=0.02)
    assert cores(result.localize() if null else result) == [[150, 199]]


@pytest.mark.slow
def test_the_pull_of_a_faint_second_ring_does_not_put_sound_wells_in_the_headline():
    plate = read_surface(next(iter(SURFACES.values())).data())
    options = {"null": Fitted("constant"), "method": "combined", "n_resamples": 199}
    result = multiscale_test_2d(plate[["column", "row"]], plate["value"], **options).localize()
    assert result.headline == "value is about 0.15 above the rest in the wells of the rim."
    assert "about 0.025 below it in wells C13–H20" in " ".join(repr(result).split())
