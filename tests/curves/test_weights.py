"""Weighted fits, and fits on a range."""

import re

import numpy as np
import pandas as pd
import pytest

from mstest_core import Fitted, InputError, multiscale_test, multiscale_test_2d, screen
from mstest_core.resampling import flips as flipping
from tests import naive
from tests.command import invoke, record

X = np.geomspace(1, 200, 60)
NOISE = np.random.default_rng(0).normal(size=60)
Y = (0.5 + X) * (1 + 0.1 * NOISE)


def fitted(x, y, model="linear", options=None, **fit):
    return multiscale_test(x, y, null=Fitted(model, **fit), n_resamples=39, **options or {})


def is_weighted(result):
    return any("weighted" in note for note in result.notes)


@pytest.mark.parametrize("on", [None, (0, 3)])
def test_each_resample_is_flipped_refitted_and_reranked_with_the_weights(on):
    x, y = X[:16], Y[:16]
    used = x <= (3 if on else 99)

    def weighted(values, used):
        return (values - np.polyval(np.polyfit(x[used], values[used], 1, w=1 / x[used]), x)) / x

    r = weighted(y, used)
    sizes = np.abs(np.where(used, r, weighted(y, x > 0)))
    flips = flipping.flips(np.sign(r), 39, np.random.default_rng(0)).draws.multipliers(range(8))
    samples = [r, *(weighted(y - x * r + x * sizes * signs, used) for signs in flips)]
    expected = [naive.maximum(x, own, naive.KERNELS["epanechnikov"]) for own in samples]
    result = fitted(x, y, loss="squares", weights="1/x^2", on=on)
    assert [result.statistic, *result.null_distribution[:8]] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(("name", "power"), [("1/x", 1), ("1/X²", 2), ("1/y", 1), ("1/y**2", 2)])
def test_named_weights_are_those_of_weighted_least_squares(name, power):
    result = fitted(X, Y, loss="squares", weights=name)
    base = result.points["reference"] if "y" in name else X
    slope, intercept = np.polyfit(X, Y, 1, w=base ** (-power / 2))
    assert result.parameters == pytest.approx({"intercept": intercept, "slope": slope}, rel=1e-5)


def test_auto_follows_the_signal_and_says_so():
    result = fitted(X, Y)
    assert "in proportion to y" in " ".join(result.notes)
    assert result.settings["weights"] == "auto"
    assert re.search("to the power 0.[456]", fitted(X, X + 0.1 * X**0.5 * NOISE).notes[0])
    assert not is_weighted(fitted(X, Y, loss="squares"))
    assert not is_weighted(fitted(X, Y, options={"method": "gaussian"}))
    assert is_weighted(fitted(X, Y, loss="squares", weights="auto"))


@pytest.mark.parametrize("bend", [0, 30])
def test_an_even_spread_gives_the_unweighted_result_even_if_the_top_bends(bend):
    y = X + NOISE - bend * (X / 200) ** 4
    auto, none = fitted(X, y), fitted(X, y, weights="none")
    assert (auto.parameters, auto.statistic) == (none.parameters, none.statistic)
    assert auto.null_distribution.tolist() == none.null_distribution.tolist()


@pytest.mark.slow
def test_weights_bring_the_level_down():
    rng, rejected = np.random.default_rng(1), np.zeros(2)
    for x in rng.lognormal(0, 1.3, (100, 50)):
        y = x * (1 + 0.15 * rng.normal(size=50))
        rejected += [fitted(x, y, weights=name).reject for name in ("auto", "none")]
    assert rejected[0] <= 17 < rejected[1]


def test_given_weights_follow_their_rows():
    order, weights = np.random.default_rng(2).permutation(60), X**-2
    result = fitted([*X[order], 5], [*Y[order], 9], weights=[*weights[order], None])
    assert result.parameters == pytest.approx(fitted(X, Y, weights="1/x^2").parameters)
    assert "1 of 61 rows with a missing weight" in " ".join(result.notes)


def test_tolerances_and_sizes_stay_in_the_unit_of_y():
    y = Y + 30 * (X > 40)
    fit = {"on": (None, 40), "weights": "1/x^2"}
    assert 5 < fitted(X, y, **fit).size_bound() < 30
    assert fitted(X, y, options={"tolerance": 3}, **fit).reject
    assert not fitted(X, y, options={"tolerance": 60}, **fit).reject
    scaled = [fitted(X, Y, weights=k * X**-2).detectable()["height"].iloc[-2] for k in (1, 1e6)]
    assert scaled[0] == pytest.approx(scaled[1], rel=0.01)


def test_a_column_of_weights_in_the_command_and_in_a_screen(tmp_path):
    table = pd.DataFrame({"x": X, "a": Y, "b": 2 * Y, "w": X**-2})
    table.to_csv(file := tmp_path / "w.csv", index=False)
    flags, expected = (
        ["--fit", "linear", "--weights", "W"],
        fitted(X, Y, weights="1/x^2").parameters,
    )
    answer = record("run", file, *flags, "--n-resamples", 39)
    assert answer["parameters"] == pytest.approx(expected)
    assert answer["settings"]["weights_column"] == "w"
    first, second = record("screen", file, *flags)["series"]
    assert first["parameters"] == pytest.approx(expected)
    assert second["estimates"]["slope"]["value"] == pytest.approx(2 * expected["slope"])
    rows = screen(table, x="x", y=["a"], null=Fitted("linear", weights=table["w"]))
    assert rows["parameters"][0] == pytest.approx(expected)
    assert "or one of the columns" in invoke("run", file, *flags[:3], "1/z").stderr


@pytest.mark.parametrize(
    "on",
    [
        (None, "2024-01"),
        "2024-01-01:2024-01-31",
        (pd.Timestamp("2023-05-01"), pd.Timestamp("2024-01-31")),
        [("2024-01-01", "2024-01-10"), ("2024-01-11", "2024-01-31")],
    ],
)
def test_a_baseline_period(on):
    y = NOISE + 3 * (np.arange(60) > 40)
    result = fitted(pd.date_range("2024-01-01", periods=60), y, "constant", on=on, loss="squares")
    assert result.parameters["level"] == pytest.approx(y[:31].mean())
    assert result.findings["direction"].tolist() == ["above"]


@pytest.mark.parametrize(
    ("x", "fit", "message"),
    [
        (X - 1, {"weights": "1/x"}, "x is 0 or less at 1 point"),
        (X, {"weights": "sd"}, "no weights 'sd'"),
        (X, {"weights": X - 1}, "data row 1 has 0"),
        (X, {"weights": X[:9]}, "lengths differ"),
        (X, {"weights": ["a"] * 60}, "one column of numbers"),
        (X, {"weights": 3}, "one column of numbers"),
        (X, {"on": (300, None)}, "No point lies in '300 to'"),
        (X, {"on": (9, 2)}, "ends before it starts"),
        (X, {"on": (1, 1.1)}, "the range to fit on has 2 distinct"),
        (X, {"on": 5}, "as a pair"),
        (X, {"on": ("a", 5)}, "must be a number"),
        (pd.date_range("2024-01-01", periods=60), {"on": (0, 50)}, "must be a date"),
    ],
)
def test_bad_weights_and_ranges(x, fit, message):
    with pytest.raises(InputError, match=message):
        fitted(x, Y, **fit)


@pytest.mark.parametrize("fit", [{"on": (0, 3)}, {"weights": "1/x"}])
def test_a_surface_has_no_one_x(fit):
    with pytest.raises(InputError, match="A surface"):
        multiscale_test_2d(np.indices((6, 10)).reshape(2, -1).T, Y, null=Fitted("plane", **fit))


@pytest.mark.parametrize("weights", ["1/y^2", "sd"])
def test_weights_that_the_scatter_contradicts_are_doubted(weights):
    x = np.repeat([0, 1, 2, 5, 10, 20, 50, 100], 3)
    y = 100 * x + (sd := np.hypot(3 * x, 2)) * NOISE[:24] + 2 * (x == 0) * NOISE[24:48]
    result = fitted(x, y, weights=sd if weights == "sd" else weights)
    (remedy,) = (doubt.remedy for doubt in result.doubts if doubt.topic == "weights")
    assert remedy == {"null": Fitted("linear", weights="auto")}
    assert "weights" not in [doubt.topic for doubt in fitted(x, y, weights=sd**-2).doubts]


def test_a_baseline_of_three_points_can_be_fitted():
    assert np.isfinite(fitted(range(30), NOISE[:30], on=(0, 2)).null_distribution).all()
