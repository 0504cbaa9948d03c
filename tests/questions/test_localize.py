"""The lack-of-fit doubt, where a model holds, and which model fits."""

import pickle
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mstest_core import Fitted, InputError, compare_models, multiscale_test, plot, screen
from mstest_core.api.result import view_of
from mstest_core.curves.stretches import _best_run
from tests.command import invoke, record

FILE = Path(__file__).parents[1] / "cases/saturating_standards.csv"
STANDARDS = pd.read_csv(FILE)
SENTENCE = (
    "A straight line holds from 1 to 50, to within about 1.4%. At 100, area is about 25% below it."
)
X = np.arange(200.0)
NOISE = np.random.default_rng(0).normal(size=200)


def fitted(x, y, model="linear", options=None, **fit):
    return multiscale_test(x, y, null=Fitted(model, **fit), n_resamples=199, **options or {})


def said(*words):
    return " ".join(invoke(*words, "--verbose").stdout.split())


@pytest.mark.parametrize(
    "fit", [{}, {"loss": "squares"}, {"weights": "1/y"}, {"weights": STANDARDS["conc"] ** -2.0}]
)
def test_a_saturating_top_standard(fit):
    result = fitted(STANDARDS["conc"], STANDARDS["area"], **fit).localize()
    assert result.set_aside == [(100, 100)]
    assert re.fullmatch(SENTENCE.replace("1.4%", r"(1.4%|0.0024)"), result.notes[0])
    assert result.parameters["slope"] == pytest.approx(0.02, rel=0.01)
    assert result.findings.empty
    assert result.doubts == []
    assert pickle.loads(pickle.dumps(result)).set_aside == result.at(0.05).set_aside


def test_the_command_says_it_unasked_and_gives_that_fit_if_asked(tmp_path):
    words = ["run", FILE, "--fit", "linear"]
    assert SENTENCE in said(*words)
    assert "above it within" not in said(*words)
    assert record(*words)["set_aside"] == []
    assert record(*words, "--localize", "--out", tmp_path / "r.html")["set_aside"] == [[100, 100]]
    report = (tmp_path / "r.html").read_text("utf-8")
    assert f"<h1>{SENTENCE}</h1>" in report
    assert "--fit linear --localize" in report
    assert "Only a fitted curve" in invoke("run", FILE, "--localize").stderr


def test_the_lack_of_fit_test_is_the_classical_one():
    x = np.repeat([1.0, 2, 4, 8, 9], [3, 4, 2, 3, 3])
    y, w = x**1.1 + NOISE[:15] / 5, 1 + NOISE[15:30] ** 2

    def squares(design):
        return np.linalg.lstsq(design * w[:, None] ** 0.5, y * w**0.5)[1][0]

    pure, line = squares(1.0 * (x[:, None] == np.unique(x))), squares(np.column_stack((x**0, x)))
    expected = stats.f.sf((line - pure) / 3 / (pure / 10), 3, 10)
    assert view_of(fitted(x, y, weights=w)).design.lack_of_fit == pytest.approx(expected)


def test_its_doubt_replaces_no_deviation_also_in_a_screen():
    text = said("run", FILE, "--fit", "linear", "--alpha", 0.02)
    assert "not suit all points (it misses the means of the replicates)" in text
    assert "No deviation" not in text
    wide = STANDARDS.assign(good=STANDARDS["conc"] * (1 + NOISE[:21] / 50))
    doubts = screen(wide, x="conc", null=Fitted("linear"), alpha=0.02)["doubts"]
    assert [[one["topic"] for one in own][:1] for own in doubts] == [["lack-of-fit"], []]


def test_the_best_run_agrees_with_trying_all():
    for gains in NOISE.reshape(10, 20) - 0.3:
        best = max((gains[j : k + 1].sum(), j, k) for k in range(20) for j in range(k + 1))
        gain, run = _best_run(gains, 1)
        assert (gain, run.first, run.last) == pytest.approx(best)


@pytest.mark.parametrize(
    "off", [{(60, 99): 4}, {(160, 199): -4}, {(0, 19): 5, (120, 149): -5}, {(90, 109): 1e4}]
)
@pytest.mark.parametrize("options", [{}, {"method": "combined"}, {"tolerance": 0.3}])
def test_the_places_are_found_and_the_curve_is_not_pulled(off, options):
    shift = sum(height * np.isin(X, range(a, b + 1)) for (a, b), height in off.items())
    result = fitted(X, X / 10 + shift + NOISE, options=options).localize()
    assert np.array(result.set_aside) == pytest.approx(np.array(list(off)), abs=2)
    assert result.points["reference"].tolist() == pytest.approx(X / 10, abs=0.4)
    for finding in result.findings.itertuples():
        assert shift[int(finding.start) : int(finding.end) + 1].any()
    assert len(plot(result).layout.shapes) == len(off)


def test_dates_and_the_same_result_from_its_range():
    days, y = pd.date_range("2024-01-01", periods=200, tz="Europe/Oslo"), NOISE + 6 * (X >= 150)
    result = fitted(days, y, "constant").localize()
    assert result.set_aside == [(days[150], days[199])]
    assert (
        f"is about {np.median(y[150:]) - result.parameters['level']:.1f} above" in result.notes[0]
    )
    again = fitted(days, y, "constant", on=(None, days[149]))
    assert (again.statistic, 2 * again.pvalue) == (result.statistic, result.pvalue)


def test_nothing_to_localize():
    assert fitted(X, X + NOISE).localize() is None
    assert fitted(X, X + NOISE).set_aside == []
    for null in (0, Fitted("linear", on=(0, 50))):
        with pytest.raises(InputError, match="localize"):
            multiscale_test(X, NOISE, null=null, n_resamples=9).localize()


def test_a_model_that_fits_nowhere_is_described(tmp_path):
    y = NOISE - (X - 100) ** 2 / 20
    assert fitted(X, y).localize() is None
    pd.DataFrame({"x": X, "y": y}).to_csv(file := tmp_path / "arch.csv", index=False)
    text = said("run", file, "--fit", "linear", "--localize", "--n-resamples", 199)
    assert "high in the middle, low at both ends" in text
    assert "mstest models" in text
    assert "Add --localize" not in text


def test_models_come_simplest_first_with_the_p_value_of_their_own_test():
    x = X[1:60]
    y = 30 * x / (8 + x) + NOISE[1:60] / 3
    table = compare_models(x, y, n_resamples=199).set_index("model")
    assert table["n_parameters"].is_monotonic_increasing
    assert table.index[~table["reject"]][0] == "michaelis-menten"
    assert table["pvalue"]["decay"] == fitted(x, y, "decay").pvalue


def test_only_models_that_suit_the_range_are_tried():
    tried = set(compare_models(X[:5] + 2000, NOISE[:5], n_resamples=9)["model"])
    assert tried == {"constant", "linear", "poly:2", "decay"}


def test_own_models_and_one_that_cannot_be_fitted():
    models = ["power", Fitted("linear", fixed={"intercept": 0}), "a*x + b*x^2 + c"]
    table = compare_models(X - 9, X - 9 + NOISE, models, n_resamples=39)
    assert table["n_parameters"].tolist() == [1, 2, 3]
    assert table["reject"].tolist() == [False, True, False]
    assert "x of 0 or more" in table["error"][1]
    for bad, message in (
        (["lineal"], "no model 'lineal'"),
        ([], "no model to"),
        ("power", "x of 0"),
    ):
        with pytest.raises(InputError, match=message):
            compare_models(X - 9, X, bad)


def test_the_models_command():
    words = ["models", FILE, "--models", "linear,a*min(x,b)", "--alpha", 0.02]
    line, capped = record(*words)["models"]
    assert (line["model"], line["doubts"], capped["doubts"]) == (
        "linear",
        "lack-of-fit, outdone",
        "",
    )
    assert capped["estimates"]["b"]["value"] == pytest.approx(75, rel=0.02)
    assert "the simplest is the model a*min(x,b)" in said(*words)


def test_a_constant_is_outdone_on_a_steep_line_that_signs_cannot_reject():
    x = np.array([1, 2, 5, 10, 20, 50, 100, 200])
    table = compare_models(x, x * (1 + NOISE[:8] / 50), ["constant", "linear", "poly:3"])
    assert ["outdone" in own for own in table["doubts"]] == [True, False, False]
    assert (table["pvalue"] > 0).all()


def test_one_wild_replicate_does_not_hide_the_saturation():
    y = STANDARDS["area"] * np.where(np.arange(21) == 7, 2, 1)
    assert view_of(fitted(STANDARDS["conc"], y)).misses_replicates
