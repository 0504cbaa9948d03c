"""The size bound, and what was detectable."""

import pickle

import numpy as np
import pandas as pd
import pytest

from mstest_core import Fitted, multiscale_test, multiscale_test_2d
from mstest_core.api.result import view_of
from mstest_core.inference import detectable
from mstest_core.report.words.paragraph import methods_paragraph
from mstest_core.report.words.sizes import size_lines
from mstest_core.results import sizes
from mstest_core.results.sizes import sized
from tests.command import invoke, record
from tests.samples import bump

X, NOISE = bump(128, seed=1, height=0)
CSV = pd.DataFrame({"x": pd.date_range("2020", periods=128), "y": NOISE}).to_csv(index=False)


@pytest.mark.parametrize(
    ("height", "options"),
    [
        (3, {}),
        (-1e6, {}),
        (3, {"method": "combined", "alpha": 0.02}),
        (-3, {"method": "sign"}),
        (5, {"null": Fitted("constant"), "n_resamples": 199}),
    ],
)
def test_the_bound_is_the_widest_tolerance_that_is_left(height, options):
    x, y = bump(120, height=height)
    bound = multiscale_test(x, y, **options).size_bound()
    assert 0.4 * abs(height) < bound < abs(height)
    assert multiscale_test(x, y, tolerance=bound, **options).reject
    assert not multiscale_test(x, y, tolerance=1.03 * bound, **options).reject


def test_the_bound_follows_the_larger_side_the_level_and_no_tolerance():
    y = NOISE + np.where(X < 0.7, 2, -6)
    result = multiscale_test(X, y)
    assert 4 < result.at(0.01).size_bound() < result.size_bound() < 6
    assert multiscale_test(X, y, tolerance=50).size_bound() == pytest.approx(
        result.size_bound(), 0.02
    )
    assert multiscale_test(X, NOISE).size_bound() == 0.0
    assert 4 < multiscale_test_2d(np.indices((16, 8)).reshape(2, -1).T, y).size_bound() < 6


def test_rounding_does_not_add_to_the_bound():
    """The truth is 2.6, and five readings in six are 3."""
    y = np.round(2.6 + 0.1 * np.random.default_rng(0).normal(size=400))
    assert 2.3 < multiscale_test(range(400), y).size_bound() < 2.6


def test_a_pickled_result_with_a_lambda_for_a_kernel_still_has_its_bound():
    result = multiscale_test(*bump(), kernel=lambda u: u * (1 - u))
    assert pickle.loads(pickle.dumps(result)).size_bound() == pytest.approx(
        result.size_bound(), 0.02
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("points", "options"),
    [
        (32, {}),
        (8, {"method": "combined"}),
        (64, {"tolerance": 2}),
        (32, {"null": Fitted("linear")}),
    ],
)
def test_a_shift_of_the_detectable_height_is_found_about_four_times_in_five(points, options):
    table = multiscale_test(X, NOISE / NOISE.std(), **options).detectable().set_index("n_points")
    rng, found = np.random.default_rng(0), {0.75: [], 1.25: []}
    edge = options.get("tolerance", 0)
    for run in range(100):
        y, start = rng.normal(size=128), rng.integers(129 - points)
        inside = (start <= np.arange(128)) & (np.arange(128) < start + points)
        for factor, outcomes in found.items():
            shift = inside * (edge + factor * (table["height"][points] - edge))
            outcomes.append(
                multiscale_test(X, y + shift, n_resamples=99, seed=run, **options).reject
            )
    assert np.mean(found[0.75]) < 0.8 < np.mean(found[1.25])


def test_detectable_heights_fall_with_the_width_and_follow_the_units():
    table = multiscale_test(X, NOISE).detectable()
    assert list(table["n_points"]) == [4, 8, 16, 32, 64, 128]
    assert list(table["width"]) == pytest.approx(list((table["n_points"] - 1) / 127))
    assert list(np.isinf(table["height"])) == [True, True, False, False, False, False]
    assert table["height"].is_monotonic_decreasing
    other = multiscale_test(60 * X, 1e-3 * NOISE + 5, null=5).detectable()
    assert list(other["height"]) == pytest.approx(list(table["height"] / 1e3), rel=0.01)
    fitted = multiscale_test(X, NOISE, null=Fitted("constant")).detectable()
    assert np.isinf(fitted["height"].iloc[-1])  # the fit takes up a shift of everything


def test_no_shift_far_below_the_rounding_step_is_called_detectable():
    assert (
        multiscale_test(X, np.round(7 + 0.022 * NOISE, 1), null=7).detectable()["height"].min()
        >= 0.049
    )
    exact, rounded = (
        multiscale_test(X, y, method="sign").detectable()["height"].iloc[-1]
        for y in (NOISE, np.round(NOISE))
    )
    assert rounded == pytest.approx(exact, rel=0.3)


def test_a_test_that_is_powerless_for_its_tolerance_detects_nothing():
    result = multiscale_test(range(6), [10.1, 10.2, 9.9, 10.3, 10.2, 10.1], null=5, tolerance=1)
    assert result.doubts[0].topic == "powerless"
    assert np.isinf(result.detectable()["height"]).all()


def test_a_long_series_is_simulated_in_part(monkeypatch):
    result = multiscale_test(*bump(1024, height=0))
    whole = result.detectable().set_index("n_points")["height"]
    monkeypatch.setattr(detectable, "_MOST_POINTS", 256)
    part = result.detectable().set_index("n_points")["height"]
    assert list(part.index) == [256, 512, 1024]
    assert list(part) == pytest.approx(list(whole[part.index]), rel=0.2)


@pytest.mark.parametrize(
    ("x", "y"), [([1, 2], [1, -1]), ([1, 1, 1], [1, -2, 3]), (X, 0 * X), (X[:4], NOISE[:4])]
)
def test_data_that_can_show_nothing_say_so(x, y):
    result = multiscale_test(x, y)
    assert np.isinf(result.detectable()["height"]).all()
    assert size_lines(sized(view_of(result))) == [
        "These data could not have shown a shift of any height or width reliably."
    ]


def test_sizes_in_the_command_the_json_the_report_and_the_paragraph(tmp_path):
    text = " ".join(
        invoke("run", "-", "-v", "--out", tmp_path / "r.html", stdin=CSV).stdout.split()
    )
    report = (tmp_path / "r.html").read_text("utf-8")
    for words in ("Four times in five", "16 points (a width of 15 days)", "may be there"):
        assert words in text
        assert words in report
    assert "80% power for a shift of about" in report
    assert report.count("<img") == 2
    answer = record("run", "-", stdin=CSV)
    assert answer["size_bound"] == 0
    assert answer["detectable"][0] == {"n_points": 4, "width": "72:00:00", "height": None}

    result = multiscale_test(np.arange(128), NOISE, null=-3)
    answer = record("run", "-", "--null", -3, stdin=CSV)
    assert (answer["size_bound"], answer["detectable"]) == (result.size_bound(), None)
    shown = np.floor(10 * result.size_bound()) / 10
    assert f"at least {shown} from the reference" in methods_paragraph(sized(view_of(result)))


def test_large_data_get_their_sizes_when_asked(monkeypatch):
    monkeypatch.setattr(sizes, "_QUICK", 1000)
    assert "Add --complete" in invoke("run", "-", "-v", stdin=CSV).stdout
    assert record("run", "-", stdin=CSV)["size_bound"] is None
    assert record("run", "-", "--complete", stdin=CSV)["detectable"]
