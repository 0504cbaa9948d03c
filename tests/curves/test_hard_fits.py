"""Bad starts, flat valleys, parameters that the data leave open, and fixed ones."""

import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

from mstest_core import Fitted, multiscale_test, multiscale_test_2d, plot, screen
from mstest_core.report.words.commands import as_flags, flag_words
from tests.command import invoke, record

CASES = Path(__file__).parents[1] / "cases"
X = np.linspace(0.5, 20, 40)
NOISE = np.random.default_rng(0).normal(size=40)


def fitted(x, y, model, **options):
    return multiscale_test(x, y, null=Fitted(model, **options), n_resamples=39)


def test_a_narrow_valley_is_followed_to_its_end():
    flags = shlex.split("--fit a*(b+x)^(-1/c) --loss squares --start a=-1500,b=45,c=0.85")
    answer = record("run", CASES / "slow_valley.csv", *flags, "--n-resamples", 99)
    assert answer["parameters"] == pytest.approx({"a": -2757, "b": 46.28, "c": 0.91089}, rel=1e-4)
    assert answer["doubts"] == []


@pytest.mark.parametrize(
    ("model", "start", "truth", "y"),
    [
        ("sin(w*x)", {"w": 3}, {"w": 0.5}, np.sin(X / 2)),
        ("log(a - x)", {"a": 1}, {"a": 25}, np.log(25 - X)),
    ],
)
def test_a_start_that_ends_far_worse_gives_way_and_a_note_says_so(model, start, truth, y):
    result = fitted(X, y + 0.001 * NOISE, model, start=start)
    assert result.parameters == pytest.approx(truth, rel=0.01)
    assert "A searched start was used" in " ".join(result.notes)
    assert result.doubts == []


def test_among_equally_good_optima_the_start_chooses():
    for sign in (1, -1):
        result = fitted(X, 4 * X + NOISE, "a^2*x", start={"a": sign})
        assert result.parameters["a"] == pytest.approx(2 * sign, rel=0.01)
        assert "searched" not in " ".join(result.notes)


def test_a_curve_without_a_plateau_is_tested_and_shows_no_wild_number():
    words = ("run", CASES / "weak_compound.csv", "--fit", "4pl", "--n-resamples", 199)
    text = " ".join(invoke(*words).stdout.split())
    assert re.search(r"bottom +not determined\s+top +100.2 +[\d.]+ to [\d.]+", text)
    assert re.search("EC50 +not determined", text)
    assert "If you know bottom, fix it" in text
    assert "e+" not in text
    answer = record(*words)
    assert (answer["n"], answer["reject"], len(answer["doubts"])) == (24, False, 1)

    answer = record(*words, "--fixed", "bottom=0")
    assert (answer["doubts"], answer["settings"]["fixed"]) == ([], {"bottom": 0})
    expected = {"bottom": 0, "top": 100, "EC50": 400, "hill": -1}
    assert answer["parameters"] == pytest.approx(expected, rel=0.1)


@pytest.mark.parametrize(
    ("model", "y", "loose"),
    [
        ("michaelis-menten", 3 * X, "Vmax or Km"),
        ("a*b*x + c", X, "a or b"),
        ("a*exp(-x/5) + c", 9 * np.exp(-X / 5), None),  # c is near zero, and well known
        ("9*exp(-(x - x0)/5)", 9 * np.exp(-X / 5), None),
        ("decay", 9 * np.exp(-X / 5), None),
    ],
)
def test_only_parameters_that_are_left_open_are_named(model, y, loose):
    result = fitted(X, y + 0.2 * NOISE, model)
    texts = [doubt.text.partition(":")[0] for doubt in result.doubts if doubt.topic == "fit"]
    assert texts == [f"The data do not determine {loose}"] * bool(loose)
    assert any(character.isdigit() for character in plot(result).data[1].name) != bool(loose)


def test_years_do_not_make_an_exponential_look_undetermined():
    assert fitted(X + 2000, np.exp(X / 9) + 0.3 * NOISE, "exponential").doubts == []


@pytest.mark.parametrize(
    ("model", "fixed", "free", "curve"),
    [
        ("linear", {"intercept": 0}, [1], lambda x, slope: slope * x),
        ("a*x^b", {"b": 0.5}, [1], lambda x, a: a * x**0.5),
        ("michaelis-menten", {"Vmax": 20}, [5], lambda x, Km: 20 * x / (Km + x)),
        ("4pl", {"bottom": 0, "hill": 1}, [20, 5], lambda x, top, m: top / (1 + m / x)),
        ("decay", {"plateau": 20}, [-20, 0.2], lambda x, a, k: 20 + a * np.exp(-k * x)),
    ],
)
def test_fixed_parameters_are_held_and_the_rest_agree_with_scipy(model, fixed, free, curve):
    y = 20 * X / (4 + X) + 0.3 * NOISE
    found = fitted(X, y, model, fixed=fixed, loss="squares").parameters
    assert {name: found.pop(name) for name in fixed} == fixed
    assert list(found.values()) == pytest.approx(optimize.curve_fit(curve, X, y, free)[0], rel=1e-4)


def test_fixed_values_reach_the_command_the_repr_and_a_plane():
    null = Fitted("4pl", fixed={"bottom": 0, "top": 100})
    assert eval(repr(null)) == null
    assert flag_words(as_flags({"null": null})) == [
        "--fit",
        "4pl",
        "--fixed",
        "bottom=0.0,top=100.0",
    ]
    grid = np.indices((8, 5)).reshape(2, -1).T
    plane = Fitted("plane", fixed={"slope2": 0})
    found = multiscale_test_2d(grid, 3 * grid[:, 0] + NOISE, null=plane, n_resamples=19).parameters
    assert (found["slope1"], found["slope2"]) == (pytest.approx(3, abs=0.2), 0)


def test_log_doses_lead_to_the_logistic_model():
    words = ("run", CASES / "log_molar.csv", "--loss", "squares", "--n-resamples", 99, "--fit")
    assert "fit the model 'logistic'" in invoke(*words, "4pl").stderr
    assert record(*words, "logistic")["parameters"]["midpoint"] == pytest.approx(-6.9698, abs=1e-4)


def test_each_series_of_a_screen_has_its_parameters(tmp_path):
    words = (
        "screen",
        CASES / "two_compounds.csv",
        "--x",
        "dose",
        "--fit",
        "4pl",
        "--loss",
        "squares",
    )
    found = [row["parameters"]["EC50"] for row in record(*words)["series"]]
    assert found == pytest.approx([1.8545, 15.269], rel=1e-4)
    assert "EC50" in invoke(*words).stdout
    table = pd.DataFrame({"x": X, "y": X + NOISE})
    (loose,) = screen(table, x="x", null=Fitted("a*b*x + level"))["parameters"]
    assert list(np.isnan(list(loose.values()))) == [True, True, False]
    flags = "--fit", "constant", "--out", tmp_path / "flags.csv"
    invoke("screen", "-", *flags, stdin=table.to_csv(index=False))
    assert {"level", "level (parameter)"} <= set(pd.read_csv(tmp_path / "flags.csv"))
