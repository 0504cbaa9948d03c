"""The check of a model, through the library and the command."""

import json
import pickle
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from sklearn.linear_model import LinearRegression, LogisticRegression

from mstest_core import InputError, check_model, plot, save_figure
from tests.command import invoke, record

HOMES = Path(__file__).parents[2] / "mstest_core" / "examples" / "homes.csv"
NOISE = np.random.default_rng(1).normal(size=1000)


def predictors(rho=0.8, seed=0, n=1000):
    rng = np.random.default_rng(seed)
    values = np.sqrt(rho) * rng.normal(size=(n, 1)) + np.sqrt(1 - rho) * rng.normal(size=(n, 4))
    return pd.DataFrame(values, columns=list("abcd"))


TABLE, APART = predictors(), predictors(rho=0)
TRUTH = TABLE.sum(axis=1)


def checked(*arguments, **options):
    return check_model(*arguments, **{"n_resamples": 199} | options)


def causes(result):
    return result.predictors.query("flagged and explained_by.isna()").index.tolist()


def topics(result):
    return [doubt.topic for doubt in result.doubts]


# ---- The level


@pytest.mark.slow
@pytest.mark.parametrize("is_fitted", [False, True])
@pytest.mark.parametrize(
    "draw",
    [
        lambda rng, a: rng.lognormal(size=len(a)) - np.exp(0.5),
        lambda rng, a: (rng.random(len(a)) < 0.1) * rng.exponential(10, len(a)) - 1,
        lambda rng, a: rng.normal(size=len(a)) * np.exp(a / 2),
    ],
    ids=["lognormal", "mostly zero", "funnel"],
)
def test_the_level_holds_for_the_mean(draw, is_fitted):
    table, rng = TABLE[["a", "b"]][:300], np.random.default_rng(0)
    truth = table.sum(axis=1)
    rejected = [
        checked(
            table,
            truth + draw(rng, table["a"]),
            None if is_fitted else truth,
            seed=seed,
            n_resamples=63,
        ).reject
        for seed in range(150)
    ]
    assert 0.01 < np.mean(rejected) < 0.17


@pytest.mark.slow
def test_subjects_that_share_an_error_are_drawn_whole():
    rng, people = np.random.default_rng(0), np.arange(400) // 10
    table = pd.DataFrame({"age": rng.normal(size=40)[people], "time": np.arange(400) % 10})
    ys = [rng.normal(size=40)[people] + rng.normal(size=400) for _ in range(40)]
    pooled, whole = (
        np.mean([checked(table, y, 0, subject=subject).reject for y in ys])
        for subject in (None, people)
    )
    assert whole <= 0.2 < 0.8 < pooled
    assert causes(checked(table, ys[0] + 2 * (table["time"] > 7), 0, subject=people)) == ["time"]


def test_only_held_out_rows_can_be_exact():
    chances = 1 / (1 + np.exp(-TABLE["a"]))
    y = np.random.default_rng(0).random(1000) < chances
    assert checked(TABLE, y, chances, held_out=True).exact
    assert topics(checked(TABLE, y, chances)) == ["held-out"]
    own = LogisticRegression(C=np.inf, tol=1e-8).fit(TABLE, y)
    for result in (checked(TABLE, y, chances, held_out=False), checked(TABLE, y, own)):
        assert (result.exact, topics(result)) == (False, ["training"])
    assert not checked(TABLE, y).exact
    assert not checked(TABLE, TRUTH + NOISE, TRUTH).exact
    assert checked(TABLE, TRUTH + NOISE, TRUTH, method="signed-rank").exact
    assert checked(TABLE, TRUTH + NOISE, TRUTH, target="median").exact


# ---- Causes and findings


@pytest.mark.parametrize("prediction", [TRUTH, None], ids=["held out", "fitted"])
@pytest.mark.parametrize("height", [1, 30, 1e4])
def test_the_culprit_comes_first_and_the_others_echo_it(height, prediction):
    result = checked(TABLE, TRUTH + height * (TABLE["b"] > 1) + NOISE, prediction)
    assert causes(result) == ["b"] == result.predictors.index[:1].tolist()
    assert set(result.predictors.query("flagged")["explained_by"]) == {None, "b"}
    assert result.findings["start"][0] == pytest.approx(1, abs=0.1)


def test_a_finding_has_its_rows_and_their_size():
    table = TABLE.assign(y=TRUTH - 2 * (TABLE["b"] > 1.5) + NOISE, p=TRUTH)
    table.loc[3, "y"] = np.nan
    result = checked(table, "y", "p")
    first, rows = result.findings.iloc[0], table.iloc[result.rows(0)]
    assert (first["direction"], first["n_points"], result.n) == ("below", len(rows), 999)
    assert (first["start"], first["end"]) == (rows["b"].min(), rows["b"].max())
    assert first["offset"] == pytest.approx((rows["y"] - rows["p"]).mean())
    assert first["offset"] == pytest.approx(-2, abs=0.3)
    assert result.headline.startswith(f"The model of y is too high by about {-first['offset']:.2g}")
    assert "Left out 1 row with no y." in result.notes


def test_a_gross_fault_in_a_few_of_many_rows_is_found():
    table = predictors(n=20_000)
    y = np.random.default_rng(1).normal(size=20_000) + 5 * (table["c"].rank() > 19_975)
    first = checked(table, y, 0, n_resamples=63).findings.iloc[0]
    assert first["predictor"] == "c"
    assert 20 <= first["n_points"] <= 30


def test_two_causes_are_both_named():
    y = TRUTH + 1.5 * (TABLE["a"] > 1) - 1.5 * (TABLE["d"] < -1) + NOISE
    assert sorted(causes(checked(TABLE, y, TRUTH))) == ["a", "d"]


def test_an_interaction_that_cancels_along_each_predictor_is_named():
    table = APART.assign(kind=np.where(APART["d"] > 0, "p", "q")).drop(columns="d")
    y = np.sign(APART["a"]) * np.sign(APART["d"]) / 2 + NOISE
    result = checked(table, y, 0)
    assert causes(result) == ["a", "kind"]
    assert set(result.findings["category2"]) == {"p", "q"}
    assert "an interaction" in " ".join(repr(result).split())


def test_an_offset_in_all_rows_and_too_extreme_predictions_are_laid_to_the_prediction():
    result = checked(APART, TRUTH + 1 + NOISE, TRUTH)
    assert "too low by about 0.95 overall" in result.headline
    total = APART.sum(axis=1)
    assert causes(checked(APART, total / 2 + NOISE, total)) == ["the prediction"]


def test_dates_categories_and_missing_values_are_predictors():
    table = pd.DataFrame({"day": pd.date_range("2020", periods=1000), "a": APART["a"]})
    table["shop"] = [f"s{row % 8}" if row % 50 else f"rare {row}" for row in range(1000)]
    table["open"], table.loc[APART["b"] > 1.3, "a"] = APART["c"] > 0, np.nan
    places = {
        "day from 2022-": table["day"] >= "2022-03-01",
        "a missing a": table["a"].isna(),
        "shop = s3": table["shop"] == "s3",
        "the rarer kinds of shop": table["shop"].str.startswith("rare"),
        "open = True": table["open"],
    }
    for words, inside in places.items():
        result = checked(table, NOISE + 3 * inside, 0)
        assert f" for {words}" in result.headline
        assert plot(result).data


def test_a_tolerance_leaves_only_what_matters():
    y = TRUTH + 0.5 + 3 * (TABLE["a"] > 1) + NOISE
    assert "off by more than 4" in checked(TABLE, y, TRUTH, tolerance=4).headline
    findings = checked(TABLE, y, TRUTH, tolerance=1).findings
    assert findings["predictor"].tolist() == ["a"]
    assert findings["start"][0] == pytest.approx(1, abs=0.1)


def test_a_slight_fault_in_many_rows_is_offered_a_tolerance():
    table = predictors(n=20_000)[["a"]]
    y = np.random.default_rng(1).normal(size=20_000) + 0.1 * (table["a"] > 0)
    (doubt,) = checked(table, y, 0, held_out=True).doubts
    assert doubt.topic == "small"
    assert not checked(table, y, 0, **doubt.remedy).reject


def test_another_level_needs_no_new_draws():
    y = TRUTH + 0.4 * (TABLE["a"] > 1) + NOISE
    first, strict = checked(TABLE, y, TRUTH), checked(TABLE, y, TRUTH, alpha=0.03)
    pd.testing.assert_frame_equal(first.at(0.03).findings, strict.findings)
    assert pickle.loads(pickle.dumps(first)).headline == first.headline


# ---- Targets


def test_a_skewed_error_is_right_for_the_mean_and_wrong_for_the_median():
    y = TRUTH + np.exp(NOISE) - np.exp(0.5)
    assert not checked(TABLE, y, TRUTH).reject
    median = checked(TABLE, y, TRUTH, target="median")
    assert median.findings["offset"][0] == pytest.approx(1 - np.exp(0.5), abs=0.15)
    assert "skewed" in topics(checked(TABLE, y, TRUTH, method="signed-rank"))


def test_a_quantile_is_checked_as_one():
    y = NOISE * np.where(APART["a"] > 0.5, 3, 1)
    result = checked(APART, y, 1.2816, target=0.9)
    assert result.headline.startswith("The predicted 90% quantile of y is too low by about 2")
    assert causes(result) == ["a"]


def test_ties_with_a_quantile_count_against_neither_side():
    assert not checked(APART, np.round(NOISE / 2), 0, target="median").reject


@pytest.mark.parametrize(
    ("y", "direction"),
    [
        (NOISE + 1.5 * (APART["a"] > 1), "above"),
        (NOISE - 1.5 * (APART["a"] > 1), "below"),
        (NOISE * np.where(APART["a"] > 1, 3, 1), "both"),
        (NOISE * np.where(APART["a"] > 0, 0.3, 1), "inside"),
    ],
)
def test_intervals_say_on_which_side_they_miss(y, direction):
    result = checked(APART, y, lower=-1.645, upper=1.645, coverage=0.9)
    assert result.findings.loc[0, ["predictor", "direction"]].tolist() == ["a", direction]


def test_counts_with_extra_spread_are_not_taken_for_poisson_counts():
    rng, means = np.random.default_rng(0), np.exp(APART["a"] / 2)
    assert checked(APART, rng.poisson(means), means).exact
    result = checked(APART, rng.poisson(means * rng.gamma(1, size=1000)), means)
    assert (result.reject, result.exact) == (False, False)
    assert "times the variance of Poisson counts" in " ".join(result.notes)


# ---- Models


@pytest.mark.parametrize(
    ("y", "family"),
    [
        (TRUTH + NOISE, sm.families.Gaussian()),
        (1 * (TABLE["a"] + NOISE > 0), sm.families.Binomial()),
        (np.random.default_rng(0).poisson(np.exp(TABLE["a"] / 2)), sm.families.Poisson()),
    ],
)
def test_the_fit_is_that_of_statsmodels(y, family):
    table = TABLE[["a"]].assign(kind=np.where(APART["a"] > -0.5, "p", "q"), y=y)
    theirs = smf.glm("y ~ a + kind", table, family=family).fit(cov_type="HC0")
    ours = checked(table, "y").estimates.iloc[[0, 2, 1]]
    assert ours["value"].tolist() == pytest.approx(theirs.params.tolist(), abs=1e-6)
    reach = (ours["upper"] - ours["value"]).tolist()
    assert reach == pytest.approx((1.645 * theirs.bse).tolist(), rel=0.005)


def test_what_the_data_leave_open_has_no_coefficient():
    table = TABLE[["a", "b"]].assign(twice=2 * TABLE["a"])
    assert checked(table, TRUTH).estimates["value"].notna().tolist() == [False, False, True, False]
    table = TABLE[["a"]].assign(sure=1 * (APART["a"] > 1))
    y = (NOISE > 0) | (table["sure"] == 1)
    assert checked(table, y).estimates["value"].notna().tolist() == [False, True, False]


@pytest.mark.parametrize(
    ("fault", "term"), [(APART["b"] ** 2, "b"), (APART["a"] * APART["c"], "a:c")]
)
def test_the_missing_term_mends_the_model(fault, term):
    (doubt,) = checked(APART, fault + NOISE).doubts
    assert doubt.remedy == {"terms": [term]}
    assert checked(APART, fault + NOISE, **doubt.remedy).headline.startswith(
        "Second look: no place"
    )


def test_every_kind_of_model_and_table_gives_the_same():
    table = TABLE.assign(y=TRUTH + TABLE["a"] ** 2 + NOISE)
    seen, held_out, given = table[:500], table[500:], ["a", "b"]
    plain = LinearRegression().fit(seen[given], seen["y"])
    predicted = plain.predict(held_out[given])
    with_columns = held_out.assign(p=predicted)
    results = [
        checked(held_out, "y", predicted),
        checked(held_out, "y", plain),
        checked(pl.from_pandas(held_out), "y", plain),
        checked(held_out, "y", smf.ols("y ~ a + b", seen).fit()),
        checked(held_out, "y", sm.OLS(seen["y"], sm.add_constant(seen[given])).fit()),
        checked(pl.from_pandas(with_columns), pl.Series(held_out["y"]), "p"),
        checked(held_out.assign(r=held_out["y"] - predicted), "y", residual="r"),
    ]
    for result in results:
        assert result.findings["offset"].tolist() == pytest.approx(results[0].findings["offset"])
        assert result.predictors.index[0] == "a"
    assert topics(checked(seen, "y", smf.ols("y ~ a + b", seen).fit())) == ["training"]


def test_a_model_that_would_answer_on_another_scale_is_refused_or_doubted():
    table = APART.assign(cost=np.exp(3 + APART["a"] + NOISE / 4), t=1 + np.arange(1000) % 5)
    logged = smf.ols("np.log(cost) ~ a", table).fit()
    with pytest.raises(InputError, match=r"predicts 'np.log\(cost\)', and not 'cost'"):
        checked(table, "cost", logged)
    assert checked(table, np.log(table["cost"]), logged).n == 1000
    assert "scale" in topics(checked(table, "cost", logged.predict(table) + 100))
    rates = smf.poisson("t ~ a", table, exposure=table["cost"] ** 0.1).fit(disp=0)
    with pytest.raises(InputError, match="has an exposure"):
        checked(table, "t", rates)


def test_overconfidence_is_laid_to_the_prediction_and_not_to_where_one_row_lies():
    linked = 2 * APART.sum(axis=1)
    y = np.random.default_rng(2).random(1000) < 1 / (1 + np.exp(-linked))
    result = checked(APART, y, 1 / (1 + np.exp(-8 * linked)))
    assert (causes(result), topics(result)) == (["the prediction"], ["held-out", "overconfident"])
    assert topics(checked(APART, y, 1 / (1 + np.exp(-linked)))) == ["held-out"]


def test_a_fault_at_one_time_of_day_is_found_in_a_timestamp():
    table = APART.assign(time=pd.date_range("2024", periods=1000, freq="h"))
    y = NOISE + 2 * table["time"].dt.hour.between(17, 19)
    for prediction in (0, None):
        assert "for hour of time from 17 to 19" in checked(table, y, prediction).headline


def test_one_cause_does_not_leak_into_the_findings_of_another():
    table = APART.assign(b=APART["b"].mask(APART["c"] > 1))
    result = checked(table[["a", "b"]], NOISE + 3 * (APART["a"] > 0.3) - 3 * table["b"].isna(), 0)
    assert result.findings.query("predictor == 'a'")["direction"].tolist() == ["above"]
    assert "too high for a missing b" in " ".join(repr(result).split())


def test_a_shift_that_many_categories_share_is_told_beside_the_worst_of_them():
    table = pd.DataFrame({"shop": [f"s{row % 40}" for row in range(1000)]})
    result = checked(table, NOISE + 0.5 + 8 * (table["shop"] == "s7"), 0)
    assert "for shop = s7" in result.headline
    assert "In the other rows it is too low by about 0.4" in " ".join(repr(result).split())


def test_in_a_small_table_a_category_is_not_taken_for_an_echo_of_the_prediction():
    table = APART[["a"]][:45].assign(grade=["poor", "fair", "good"] * 15)
    blamed = [
        checked(
            table, table["a"] + noise + 12 * (table["grade"] == "poor"), table["a"], target="median"
        )
        for noise in NOISE[:450].reshape(10, 45)
    ]
    assert sum(causes(result) == ["grade"] for result in blamed) >= 9


def test_a_classifier_brings_its_event():
    words = pd.Series(np.where(TABLE["a"] ** 2 + NOISE > 1, "weed", "crop"))
    model = LogisticRegression().fit(TABLE[:500].to_numpy(), words[:500])
    result = checked(TABLE[500:], words[500:], model)
    assert result.findings["observed"][0] == (words[500:].iloc[result.rows()] == "weed").sum()


def test_columns_that_give_the_outcome_away_are_left_out_by_name():
    table = TABLE.assign(y=TRUTH + NOISE, p=TRUTH, id=range(1000), r=NOISE, one=1)
    result = checked(table.assign(grown=np.exp(table["y"])), "y", "p")
    assert set(result.predictors.index) == {*"abcd", "p"}
    assert "r (the same as the residual)" in result.notes[0]
    assert "grown (the same as the outcome)" in result.notes[0]


def test_an_outcome_that_kept_a_columns_name_does_not_hide_that_column():
    result = checked(APART, APART["b"] ** 2 + NOISE)
    assert result.headline.startswith("The linear model of y is too low by about")
    assert causes(result) == ["b"]


def test_a_repeated_identifier_is_offered_as_the_subject():
    table = TABLE.assign(patient_id=np.arange(1000) // 5)
    assert checked(table, NOISE, 0).doubts[0].remedy == {"subject": "patient_id"}


class Broken:
    def predict(self, rows):
        raise RuntimeError("not fitted")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"prediction": NOISE[:5]}, "1,000 rows, but the prediction has 5 values"),
        ({"prediction": TRUTH[::-1]}, "index of the prediction is not that of the table"),
        ({"y": NOISE > 0, "prediction": TRUTH}, "Probabilities lie between 0 and 1"),
        ({"y": NOISE > 0, "prediction": 1 * (TRUTH > 0)}, "classes, all 0 or 1"),
        ({"y": "a", "predictors": ["a", "b"]}, "'a' is the outcome itself"),
        ({"prediction": Broken()}, "predict failed with RuntimeError: not fitted"),
        ({"prediction": NOISE}, "no errors to check"),
        ({"y": "e"}, "no column 'e'"),
        ({"table": TABLE[:9], "y": "a"}, "at least 20 complete rows"),
        ({"table": TABLE.to_numpy()}, "pandas or Polars"),
        ({"table": pd.DataFrame(np.tile(TABLE, 26))}, "At most 100 predictors"),
        ({"table": TABLE.assign(e=np.inf)}, "'e' is infinite"),
        ({"lower": 0, "upper": 1}, "give the coverage"),
        ({"lower": 1, "upper": 0, "coverage": 0.9}, "lower end lies above"),
        ({"target": 90}, "a quantile such as 0.9"),
        ({"target": "median"}, "give its predictions"),
        ({"method": "poisson"}, "whole numbers"),
        ({"terms": ["a:e"]}, "no term 'a:e'"),
        ({"prediction": 0, "terms": "a"}, "only to a model that is fitted here"),
    ],
)
def test_bad_input_names_its_cause(arguments, message):
    with pytest.raises(InputError, match=message):
        checked(**{"table": TABLE, "y": NOISE} | arguments)


def test_progress_is_shown_and_can_stop_the_work():
    shares = []
    checked(TABLE, NOISE, progress=shares.append)
    assert (shares, shares[-1]) == (sorted(shares), 1)
    with pytest.raises(ZeroDivisionError):
        checked(TABLE, NOISE, progress=lambda share: 1 / (share < 0.5))


# ---- The command


@pytest.mark.slow
def test_the_command_saves_every_form_and_the_rows(tmp_path):
    names = [f"r.{form}" for form in ("html", "csv", "xlsx", "json", "pdf", "svg", "png")]
    flags = [word for name in names for word in ("--out", tmp_path / name)]
    done = invoke("check", HOMES, *flags, "--rows", tmp_path / "rows.csv")
    assert "Price (k€) against the predictions in Predicted, along 5 predictors" in done.stdout
    assert "Try --held-out yes or --held-out no." in done.stdout
    answer = json.loads((tmp_path / "r.json").read_text("utf-8"))
    assert [one["predictor"] for one in answer["predictors"][:3]] == [
        "Area (m²)",
        "District",
        "Garden",
    ]
    rows = pd.read_csv(tmp_path / "rows.csv").groupby("finding")["residual"]
    for table in (
        pd.read_csv(tmp_path / "r.csv"),
        pd.read_excel(tmp_path / "r.xlsx", engine="calamine"),
    ):
        assert table["n_points"].tolist() == rows.size().tolist()
        assert table["offset"].tolist() == pytest.approx(rows.mean().tolist())
    command = (tmp_path / "r.html").read_text("utf-8").partition("<pre>mstest ")[2]
    again = shlex.split(command.partition("</pre>")[0].replace("&#34;", '"'))
    assert record(*again)["headline"] == answer["headline"]


def test_the_command_asks_for_the_outcome_and_takes_residuals_and_percentages():
    assert (
        "Which column is the outcome?"
        in invoke("check", "-", stdin=TABLE.to_csv(index=False)).stderr
    )
    claims = TABLE.assign(exposure=np.random.default_rng(2).uniform(0.2, 1, 1000))
    claims = claims.assign(expected=claims["exposure"] * 0.8, claims=1 * (NOISE > 0))
    assert (
        "'exposure', 'claims'."
        in invoke("check", "-", stdin=claims.drop(columns=list("abcd")).to_csv(index=False)).stderr
    )
    table = TABLE.assign(residual=NOISE + (TABLE["a"] > 1))
    assert record("check", "-", stdin=table.to_csv(index=False))["headline"].startswith(
        "The model is too low"
    )
    table = APART.assign(died=np.where(NOISE > 0, "yes", "no"), predicted=30 + NOISE[::-1])
    answer = record("check", "-", stdin=table.to_csv(index=False))
    assert "30% predicted" in answer["headline"]


def test_users_text_stays_text(tmp_path):
    name, label = "<b>$x$</b>", "=1+1"
    table = pd.DataFrame(
        {name: np.where(APART["a"] > 0, label, "b"), "y": NOISE + (APART["a"] > 0)}
    )
    result = checked(table, "y", 0)
    assert "<b>$x$" not in plot(result).to_json().replace("\\u003c", "<").replace("\\u003e", ">")
    assert name not in result._repr_html_()
    save_figure(result, tmp_path / "f.svg")
    data = table.assign(pred=0).to_csv(index=False)
    invoke("check", "-", "--out", tmp_path / "f.csv", "--rows", tmp_path / "r.csv", stdin=data)
    for file in ("f.csv", "r.csv"):
        assert "'=1+1" in pd.read_csv(tmp_path / file).to_numpy()
