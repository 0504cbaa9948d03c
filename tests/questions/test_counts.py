"""Counts and yes/no outcomes: the answer, fits, extra spread, noticing and bad input."""

import io
from importlib.resources import files
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special

from mstest_core import (
    Fitted,
    InputError,
    Scenario,
    compare,
    compare_models,
    multiscale_test,
    multiscale_test_2d,
    plot,
    power_study,
    screen,
)
from mstest_core.questions import question_for
from mstest_core.tables.reader import read
from tests.command import invoke, record
from tests.reproducing import by_command, by_python

EXAMPLES = files("mstest_core.examples")
X = np.linspace(0, 1, 120)
BUMP = np.abs(X - 0.5) < 0.1


def rng(seed=0):
    return np.random.default_rng(seed)


def poisson(y, x=X, **options):
    return multiscale_test(x, y, **{"method": "poisson", "n_resamples": 199} | options)


def binomial(y, x=X, **options):
    return poisson(y, x, method="binomial", **options)


def topics(result):
    return [doubt.topic for doubt in result.doubts]


def test_the_answer_speaks_of_events():
    hours = rng().uniform(1, 3, 120)
    y = rng(1).poisson(hours * (2 + 3 * BUMP))
    result = poisson(y, null=2, exposure=pd.Series(hours, name="hours"), alpha=0.01)
    (found,) = result.findings.itertuples()
    inside = (found.start <= X) & (found.end >= X)
    assert (found.observed, found.expected) == (
        y[inside].sum(),
        pytest.approx(2 * hours[inside].sum()),
    )
    in_core = y[(found.core_start <= X) & (found.core_end >= X)].sum()
    assert f"({in_core} observed where" in result.headline
    assert (result.exact, result.direction_guaranteed, result.doubts) == (True, True, [])
    assert result.points["reference"].to_numpy() == pytest.approx(2 * result.points["exposure"])
    assert 1 < result.size_bound() < 3
    assert plot(result).layout.yaxis.title.text == "y / hours"


def test_one_bin_can_be_a_finding_and_a_wide_excess_is_one():
    y = rng().poisson(100, 120)
    spike = poisson(y + 80 * (np.arange(120) == 7), null=100, alpha=0.01)
    assert spike.findings[["start", "end"]].values.tolist() == [[X[7], X[7]]]
    wide = poisson(rng().poisson(100 + 30 * (X > 0.5)), null=100, alpha=0.01)
    assert len(wide.findings) == 1 < len(wide.intervals)
    apart = poisson(y + 80 * np.isin(np.arange(120), [7, 20]), null=100, alpha=0.01)
    assert len(apart.findings) == 2


@pytest.mark.parametrize(
    ("test", "y", "null", "direction"),
    [(poisson, 1 * (X == 0), "3*x", "above"), (binomial, 1 * (X < 0.5), "max(x, 1 - x)", "below")],
)
def test_an_impossible_event_is_a_finding(test, y, null, direction):
    result = test(y, null=null)
    single = result.intervals.query("n_points == 1 and statistic.abs() > 20")
    assert (result.pvalue, list(single["direction"])) == (1 / 200, [direction])
    assert np.isfinite(result.statistic)


@pytest.mark.slow
def test_the_level_holds_and_a_tolerance_keeps_it_on_its_edge():
    def level(mean, **options):
        runs = (poisson(rng(i).poisson(mean, 30), X[:30], seed=i, **options) for i in range(300))
        return np.mean([result.reject for result in runs])

    assert 0.05 < level(0.5, null=0.5) < 0.15
    assert 0.01 < level(3, null=2, tolerance=1) < 0.09
    assert level(5, null=2, tolerance="50%") > 0.9


def test_what_could_have_been_shown_is_shown_four_times_in_five():
    table = poisson(rng().poisson(4, 120), null=4).detectable()
    points, height = table.iloc[3][["n_points", "height"]]
    means = 4 + height * ((np.arange(120) >= 50) & (np.arange(120) < 50 + points))
    assert (
        0.65 < np.mean([poisson(rng(i).poisson(means), null=4).reject for i in range(100)]) < 0.93
    )


@pytest.mark.parametrize("words", [("yes", "no"), ("TRUE", "False"), (True, False), ("Y", " n")])
def test_yes_and_no_are_one_and_zero(words):
    y = rng().random(120) < X
    spelt = pd.Series(np.where(y, *words), dtype=object).mask(X == 0)
    assert repr(binomial(spelt, null="x")) == repr(binomial(np.where(X == 0, np.nan, y), null="x"))
    text = pd.DataFrame({"p": X, "died": spelt}).to_csv(index=False, na_rep="NA")
    answer = record("run", "-", "--null", "x", "--method", "binomial", stdin=text)
    assert answer["statistic"] == pytest.approx(binomial(spelt, null="x").statistic)
    assert "Left out 1 row where 'died' is missing" in answer["notes"][0]


def test_fits_are_those_of_the_likelihood():
    hours = rng().uniform(1, 3, 120)
    y = rng().poisson(hours * 30 * np.exp(-6 * X))
    result = poisson(y, null=Fitted("exponential"), exposure=hours)
    best = optimize.root(
        lambda p: np.vander(X, 2).T @ (y - hours * np.exp(p[0] * X + p[1])), [-6, 3]
    )
    assert list(result.parameters.values()) == pytest.approx([np.exp(best.x[1]), best.x[0]], 1e-5)
    information = np.vander(X, 2).T * result.points["reference"].to_numpy() @ np.vander(X, 2)
    half = 1.645 * np.sqrt(np.linalg.inv(information)[0, 0])
    assert list(result.estimates.loc["b"] - best.x[0]) == pytest.approx([0, -half, half], abs=0.02)
    assert (result.exact, result.settings["loss"]) == (False, "likelihood")

    y = rng().binomial(5, special.expit(8 * (X - 0.4)))
    result = binomial(y, null=Fitted("logistic", fixed={"bottom": 0, "top": 1}), trials=5)
    best = optimize.root(
        lambda p: np.vander(X, 2).T @ (y - 5 * special.expit(p[0] * X + p[1])), [8, -3]
    )
    fitted = [result.parameters[name] for name in ("rate", "midpoint")]
    assert fitted == pytest.approx([best.x[0], -best.x[1] / best.x[0]], 1e-5)


def test_a_fit_stays_within_the_laws_range():
    y = rng().poisson(8 * X**3)  # least squares would start below zero
    line = poisson(y, null=Fitted("linear"))
    assert list(line.parameters.values()) == pytest.approx([0, y.sum() / X.sum()], abs=1e-4)
    steep = binomial(X > 0.5, null=Fitted("linear"))
    assert list(steep.parameters.values()) == pytest.approx([0, 1], abs=1e-4)
    assert np.isfinite([*line.null_distribution, *steep.null_distribution]).all()


def test_each_simulation_is_fitted_again():
    y = rng().poisson(50, 120)
    fitted, fixed = poisson(y, null=Fitted("poly:3")), poisson(y, null=y.mean())
    assert np.mean(fitted.null_distribution) < np.mean(fixed.null_distribution) - 0.2


@pytest.mark.parametrize(("test", "base", "n"), [(poisson, 4, 120), (binomial, 0.1, 3000)])
def test_a_constant_is_localized_around_an_outbreak(test, base, n):
    x = np.linspace(0, 1, n)
    rates = base * (1 + 3 * (np.abs(x - 0.3) < 0.1))
    y = rng().poisson(rates) if test is poisson else rng().random(n) < rates
    holding = test(y, x, null=Fitted("constant")).localize()
    assert np.ravel(holding.set_aside) == pytest.approx([0.2, 0.4], abs=0.03)
    assert holding.parameters["level"] == pytest.approx(base, 0.15)


def test_models_are_compared():
    y = rng().poisson(40 * np.exp(-4 * X))
    table = compare_models(
        X, y, ["constant", "linear", "exponential"], method="poisson", alpha=0.01
    )
    assert table["reject"].tolist() == [True, True, False]


@pytest.mark.parametrize(
    "arguments", [{"null": 12}, {"method": "binomial", "trials": 40, "null": 0.3}]
)
def test_extra_spread_is_doubted_and_its_remedy_is_approximate(arguments):
    rates = rng(1).beta(3, 7, (60, 120))
    ys = rng().binomial(40, rates) if "trials" in arguments else rng().poisson(40 * rates)
    plain = poisson(ys[0], **arguments)
    assert (plain.reject, topics(plain)) == (True, ["dispersion"])
    mended = [poisson(y, **arguments | plain.doubts[0].remedy) for y in ys]
    assert np.mean([result.reject for result in mended]) < 0.2
    assert not any(result.exact or "dispersion" in topics(result) for result in mended)


@pytest.mark.parametrize(
    "excess", [300 * np.sin(6 * X) ** 2, 900 * (np.arange(120) == 30), 400 * BUMP]
)
def test_a_deviation_does_not_pass_for_extra_spread(excess):
    y = rng().poisson(100 + excess)
    assert "dispersion" not in topics(poisson(y, null=100))
    assert poisson(y, null=100, dispersion="auto").pvalue == 1 / 200


def test_right_predictions_are_led_to_the_binomial_method():
    path = Path(__file__).parents[1] / "cases/calibrated_risks.csv"
    ranked = record("run", path, "--null", "x")
    assert not ranked["exact"]
    assert [(own["topic"], own["remedy"]) for own in ranked["doubts"]] == [
        ("counts", {"method": "binomial"})
    ]
    assert invoke("run", path, "--null", "x").stdout.startswith(
        "outcome: These look like yes/no outcomes"
    )
    assert record("run", path)["doubts"][0]["remedy"] == {"null": "x", "method": "binomial"}
    right = record("run", path, "--null", "x", "--method", "binomial")
    assert (right["reject"], right["exact"], right["doubts"]) == (False, True, [])


def test_predictions_are_too_low_and_drawn_as_a_running_share():
    said = invoke("run", EXAMPLES / "risks.csv", "--null", "x", "--method", "binomial").stdout
    assert said.startswith("The predictions of Readmitted are too low from")
    x = rng().random(2000)
    share = plot(binomial(rng(1).random(2000) < x**2, x, null="x")).data[0]
    assert share.name.startswith("Running share")
    assert np.abs(share.y - share.x**2).max() < 0.12


def test_the_columns_of_predictions_are_found_among_others():
    table = pd.DataFrame({"age": rng().integers(20, 90, 120), "sex": rng().integers(0, 2, 120)})
    table = table.assign(died=1 * (rng().random(120) < X), risk=X, weight=rng().normal(70, 9, 120))
    settings = record("run", "-", stdin=table.to_csv(index=False))["settings"]
    assert (settings["x"], settings["y"]) == ("risk", "died")


@pytest.mark.parametrize(
    "options",
    [{"null": 2}, {"null": 0}, {"null": Fitted("linear"), "method": "gaussian", "sigma": 1},
     {"null": 2, "block": 3, "kernel": "triangular"}],
)  # fmt: skip
def test_low_counts_are_noticed_and_the_remedy_works(options):
    y = rng().poisson(2, 120)
    result = multiscale_test(X, y, n_resamples=99, **options)
    assert (topics(result), result.exact) == (["counts"], False)
    mended = multiscale_test(X, y, **options | result.doubts[0].remedy)
    assert (mended.settings["method"], mended.reject, mended.doubts) == ("poisson", False, [])


@pytest.mark.parametrize(
    ("y", "null"),
    [
        (rng().poisson(200, 120), 200),
        (rng().integers(1, 6, 120), 3),
        (rng().normal(5, 2, 120).round().clip(0, 10), 5),
        (rng().normal(100 * X + 3, 1).round(), "100*x + 3"),
        (rng().poisson(2, 120), rng(1).poisson(2, 120)),
    ],
    ids=["large", "ratings", "from 0 to 10", "rounded", "paired"],
)
def test_other_whole_numbers_are_left_alone(y, null):
    result = multiscale_test(X, y, null=null)
    assert result.exact
    assert "counts" not in topics(result)


def test_counts_against_zero_are_asked_for_a_reference():
    for result in (
        poisson(rng().poisson(1, 120)),
        multiscale_test(X, rng().binomial(4, 0.45, 120)),
    ):
        assert result.doubts[0].remedy["null"] == Fitted("constant")
    assert "none was possible" in poisson(rng().poisson(1, 120)).headline


def test_a_files_exposure_is_offered_used_and_reproduced(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("ward.csv").write_bytes(data := (EXAMPLES / "infections.csv").read_bytes())
    remedy = {"fit": "constant", "method": "poisson", "exposure": "Patient days"}
    assert record("run", "ward.csv")["doubts"][0]["remedy"] == remedy
    unused = record("run", "ward.csv", "--fit", "constant", "--method", "poisson")
    assert unused["doubts"][0]["remedy"] == {"exposure": "Patient days"}

    options = {"method": "poisson", "exposure": "Patient days"}
    question = question_for(
        "curve",
        "ward.csv",
        read(data),
        x=("Month",),
        y=("Infections",),
        null="0.002",
        options=options,
    )
    view = question.run()
    result = by_python(question)
    pd.testing.assert_frame_equal(result.findings, view.findings_table)
    again = by_command(question)
    assert (again["pvalue"], again["settings"]["exposure"]) == (view.pvalue, "Patient days")


def test_a_surface_of_counts():
    cells = np.indices((8, 12)).reshape(2, -1).T
    y = rng().poisson(1 + 5 * (cells.max(axis=1) < 3))
    result = multiscale_test_2d(cells, y, null=Fitted("constant"), method="poisson", alpha=0.01)
    for own in result.regions.itertuples():
        low, high = (own.x1_start, own.x2_start), (own.x1_end, own.x2_end)
        inside = ((cells >= low) & (cells <= high)).all(axis=1)
        assert (own.observed, own.expected) == (
            y[inside].sum(),
            pytest.approx(y.mean() * inside.sum()),
        )
    assert result.findings.query("direction == 'above'")["x1_start"].tolist() == [0]
    x = rng().random((600, 2))
    spots = multiscale_test_2d(x, rng(1).random(600) < 0.3, null=0.3, method="binomial")
    assert "over 24 neighbours" in plot(spots).data[0].marker.colorbar.title.text


def test_a_screen_of_counts(tmp_path):
    long = pd.DataFrame({"ward": np.repeat([*"abcd"], 120), "x": np.tile(X, 4)})
    long["days"] = rng().uniform(50, 150, 480)
    long["cases"] = rng().poisson(
        long["days"] * 0.02 * (1 + 2 * np.outer([0, 1, 0, 0], BUMP).ravel())
    )
    arguments = {"x": "x", "y": "cases", "by": "ward", "null": 0.02, "alpha": 0.01}
    table = screen(
        long.sample(frac=1, random_state=0), method="poisson", exposure="days", **arguments
    )
    assert (table["reject"].tolist(), table["exact"].all()) == ([False, True, False, False], True)
    flagged, own = table.iloc[1], long.query("ward == 'b'")
    alone = poisson(
        own["cases"],
        null=0.02,
        exposure=own["days"],
        alpha=flagged["level"],
        seed=int(flagged["seed"]),
        n_resamples=int(flagged["interval_resamples"]),
    )
    assert alone.findings.to_dict("records") == flagged["findings"]

    flags = ["screen", "-", "--by", "ward", "--x", "x", "--null", "0.02"]
    text, book = long.to_csv(index=False), tmp_path / "s.xlsx"
    said = invoke(*flags, "--method", "poisson", "--exposure", "Days", "--out", book, stdin=text)
    assert " observed where " in said.stdout
    assert "expected" in pd.read_excel(io.BytesIO(book.read_bytes()), "Findings", engine="calamine")
    assert invoke(*flags, "--y", "cases", stdin=text).stdout.startswith("These look like counts")


def test_rows_without_exposure_are_left_out():
    hours = np.where(X < 0.1, 0, 2.0)
    y = rng().poisson(hours)
    result = poisson(y, null=1 + 0 * X, exposure=hours)
    assert result.notes[-1] == "Left out 12 rows with no exposure."
    assert result.pvalue == poisson(y[12:], X[12:], null=1, exposure=2).pvalue


def test_too_few_outcomes_can_show_nothing():
    assert topics(binomial([1, 1], [1, 2], null=0.5)) == ["powerless"]


@pytest.mark.parametrize(
    ("y", "options", "cause"),
    [
        ([1, -2, 3], {}, "negative at 1 point, first at x = 1, where it is -2"),
        ([1, 2.5, 3], {}, "not a whole number"),
        ([1, 2, 3], {"null": "1 - x"}, "reference is negative"),
        ([1, 2, 3], {"null": 1e300}, "too many"),
        ([1, 2, 3], {"exposure": [1, -1, 1]}, "exposure is negative"),
        ([1, 2, 3], {"exposure": [1, 0, 1]}, "exposure of 0"),
        ([1, 2, 3], {"exposure": [1, 1]}, "lengths differ"),
        ([1, 2, 3], {"exposure": 0}, "above 0"),
        ([1, 2, 3], {"exposure": "hours"}, "as a number or as values"),
        ([1, 2, 3], {"trials": 5}, "Use the binomial method"),
        ([1, 2, 3], {"kernel": "triangular"}, "rectangular"),
        ([1, 2, 3], {"subject": [1, 2, 3]}, "independent rows"),
        ([1, 2, 3], {"dispersion": "auto"}, "6 rows or more"),
        ([1, 2, 3], {"dispersion": 2}, "no dispersion '2'"),
        ([0, 0, 0], {"null": Fitted("constant")}, "no events"),
        ([1, 2, 3], {"method": "sign", "exposure": 2}, "Use the poisson method"),
        ([1, 2, 0], {"method": "binomial"}, "Give the number of trials"),
        ([1, 9, 3], {"method": "binomial", "trials": 5}, "more successes than trials"),
        ([1, 2, 0], {"method": "binomial", "trials": 2.5}, "trials is not a whole number"),
        ([1, 0, 0], {"method": "binomial", "null": 30}, "outside 0 to 1.*Divide percentages"),
        (["yes"] * 9 + ["maybe"], {"method": "binomial"}, "row 10 holds 'maybe'"),
    ],
)
def test_bad_input_gets_its_cause(y, options, cause):
    with pytest.raises(InputError, match=cause):
        poisson(y, range(len(y)), **{"null": 0.5} | options)


def test_what_takes_no_counts_says_so():
    y = rng().poisson(2, 120)
    with pytest.raises(InputError, match="leave out the method"):
        compare(np.tile(X[:60], 2), y, X > 0.5, method="poisson")
    with pytest.raises(InputError, match="no counts"):
        power_study(Scenario(), methods=["poisson"])
    with pytest.raises(InputError, match="no blocks"):
        poisson(y, null=2).sensitivity()


@pytest.mark.parametrize("height", [50, 200, 5000])
def test_a_constant_holds_beside_one_hot_bin(height):
    y = np.where(np.arange(120) == 50, height, rng().poisson(20, 120))
    assert poisson(y, null=Fitted("constant")).localize().set_aside == [(X[50], X[50])]


def test_a_screen_is_offered_its_exposure():
    long = pd.DataFrame({"ward": np.repeat([*"ab"], 120), "x": np.tile(X, 2)})
    long["bed_days"] = 50 + 400 * long["x"]
    text = long.assign(falls=rng().poisson(long["bed_days"] / 100)).to_csv(index=False)
    flags = ["screen", "-", "--by", "ward", "--x", "x", "--y", "falls", "--fit", "constant"]
    assert "--method poisson --exposure bed_days" in invoke(*flags, stdin=text).stdout
    assert "Try --exposure bed_days" in invoke(*flags, "--method", "poisson", stdin=text).stdout


def test_percentages_below_one_are_percentages():
    rows = "".join(f"{x:.2f}%,{int(i % 100 == 70)}\n" for i, x in enumerate(np.tile(X, 5)))
    text = "risk,event\n" + rows
    assert record("run", "-", stdin=text)["doubts"][0]["remedy"]["null"] == "x/100"
    wrong = record("run", "-", "--null", "x", "--method", "binomial", stdin=text)
    assert wrong["doubts"][0]["remedy"] == {"null": "x/100"}


def test_a_short_table_is_offered_its_trials():
    text = "dose,n,dead\n1,20,1\n2,20,4\n4,20,9\n8,20,13\n16,20,18\n32,20,20\n"
    remedy = record("run", "-", "--fit", "linear", stdin=text)["doubts"][0]["remedy"]
    assert remedy == {"method": "binomial", "trials": "n"}
    assert (
        "'n' looks like their trials"
        in invoke("run", "-", "--method", "binomial", stdin=text).stderr
    )


def test_outcomes_in_other_words_are_asked_which_is_the_event():
    said = invoke(
        "run", "-", "--y", "status", stdin=(text := "p,status\n.1,pass\n.5,fail\n.7,fail\n")
    )
    assert "--event fail for" in said.stderr
    text = text.replace("pass", "Alive").replace("fail", "Dead")
    assert [own["y"] for own in record("run", "-", stdin=text)["points"]] == [0, 1, 1]
    with pytest.raises(InputError, match="always 1 or 2"):
        binomial(1 + BUMP, null=0.5)


def test_a_perfect_step_has_no_extra_spread():
    result = binomial([0] * 4 + [20] * 4, 2.0 ** np.arange(8), null=Fitted("4pl"), trials=20)
    assert "dispersion" not in topics(result)


def test_running_totals_are_doubted_and_fast_growth_is_not():
    assert "running-totals" in topics(
        poisson(rng().poisson(3, 120).cumsum(), null=Fitted("linear"))
    )
    grown = rng().poisson(100 * 1.4 ** np.arange(20))
    assert not poisson(grown, np.arange(20), null=Fitted("exponential")).doubts


def test_near_certainty_a_fall_is_what_could_be_shown():
    assert np.isfinite(binomial(np.ones(120), null=0.99).detectable()["height"]).any()
