"""Invented tables on which an answer once misled, each with the answer that its plot bears out."""

import pickle
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from mstest_core import Fitted, compare, multiscale_test, read_table
from tests.command import invoke, record

pytestmark = pytest.mark.slow

CASES = Path(__file__).parents[1] / "cases" / "answers"
WELLS_OFF = ["--matrix", "--fit", "constant", "--method", "combined"]
MISBEHAVE = ["--relative", "--fit", "constant", "--method", "combined"]


def said(command, name, *flags):
    return " ".join(invoke(command, CASES / f"{name}.csv", *flags, "--verbose").stdout.split())


@pytest.mark.parametrize("remedy", [[], ["--block", "auto"]])
def test_a_large_step_in_correlated_noise_gets_its_date(remedy):
    text = said("run", "large_step_correlated", "--fit", "constant", *remedy)
    assert "about 25 above its usual level of 49.9 from 2023-08-08 to 2023-12-31." in text
    assert ("Try --block auto." in text) == (not remedy)


def test_a_short_correlated_series_has_its_doubt_by_the_headline():
    paragraphs = invoke("run", CASES / "short_correlated.csv", "--fit", "constant").stdout
    assert paragraphs.split("\n\n")[1].endswith("Try --block auto.")


def test_a_remedy_that_changes_the_verdict_gives_both():
    flags = ["--fit", "constant", "--block", "auto"]
    assert re.match(
        r"If the errors are independent, Level is about 4\S* above the fitted constant "
        r"from .*? \(p = 0.001\). Allowing for correlation, that is not confirmed \(p = 0.[2-9]",
        said("run", "short_correlated", *flags),
    )
    answer = record("run", CASES / "short_correlated.csv", *flags)
    other = answer["other_verdict"]
    assert (answer["reject"], other["reject"], other["settings"]) == (False, True, {"block": 1})


def test_a_remedy_that_leaves_no_power_says_so_first():
    assert said("run", "large_step_correlated", "--null", 50, "--block", "auto").startswith(
        "Allowing for correlation, the test cannot find a deviation of any size from 2023-08-08"
    )


def test_the_columns_of_a_wide_table_are_subjects_unless_they_are_said_not_to_be():
    table = read_table(path := CASES / "wide_no_difference.csv")
    flags = ["--group", "columns", *(word for name in table.columns[1:] for word in ("--y", name))]
    assert said("run", path.stem, *flags).startswith("No difference in Reading was found")
    pooled = record("run", path, *flags, "--subject", "none")
    assert pooled["reject"]
    assert [doubt["topic"] for doubt in pooled["doubts"]] == ["subject"]
    assert compare(table["Time"], table.iloc[:, 1:], "columns").doubts[0].topic == "subject"


def test_a_good_standard_is_not_set_aside():
    assert re.match(
        r"A straight line holds from 0.5 to 50, to within about [23]\S*%. At 100 and 200, Area",
        said("run", "good_standard_set_aside", "--fit", "linear"),
    )


def test_two_saturated_standards_are_named_with_their_sizes():
    text = said("run", "saturating_calibration", "--fit", "linear", "--on", "0.5:50")
    assert "13% and 38% below the fitted line at 100 and 200 ng/mL" in text


@pytest.mark.parametrize(
    ("name", "opening"),
    [
        ("plate_two_rows", "Reading is about 0.42 above the rest in rows A and H. It"),
        ("plate_rim", "Reading is about 0.19 below the rest in the wells of the rim. It"),
        (
            "plate_with_controls",
            "Reading is about 1.6 above the rest in column 12, about 0.94 below the rest in",
        ),
    ],
)
def test_a_plate_opens_with_the_wells_that_are_off(name, opening):
    text = said("run", name, *WELLS_OFF)
    assert text.startswith(opening)
    assert "Single wells" not in text
    assert "look correlated" not in text


def test_a_finding_that_is_only_the_pull_of_a_plates_fit_has_no_core():
    findings = record("run", CASES / "plate_rim.csv", *WELLS_OFF)["findings"]
    cores = {one["direction"]: (len(one["core_wells"]), one["offset"]) for one in findings}
    assert cores == {"below": (36, pytest.approx(-0.2, abs=0.02)), "above": (0, None)}


def test_the_fragments_of_one_effect_share_their_core():
    flags = ["--x", "Time", "--y", "Value", "--group", "Group", "--subject", "Subject"]
    findings = record("run", CASES / "one_effect_in_fragments.csv", *flags)["findings"]
    assert len(findings) > 1
    assert {(one["core_start"], one["core_end"]) for one in findings} == {(30, 40)}
    assert "than in Control for Time from 30 to 40 (p" in said(
        "run", "one_effect_in_fragments", *flags
    )


def test_a_sensor_is_not_blamed_while_it_is_sound():
    series = record("screen", CASES / "sensors_own_offsets.csv", *MISBEHAVE)["series"]
    (core,) = next(row for row in series if row["series"] == "T12")["cores"]
    assert core["direction"] == "above"
    assert core["core_start"].startswith(("2026-03-05", "2026-03-06"))


def test_a_screen_of_correlated_series_is_doubted_and_its_remedy_keeps_the_drifts():
    opening, _ = said("screen", "sensors_correlated", *MISBEHAVE).split("The series, by their")
    assert "If the errors were independent, the chance that any flag is false" in opening
    assert "Try --block auto." in opening
    text = said("screen", "sensors_correlated", *MISBEHAVE, "--block", "auto")
    assert text.startswith("2 of 40 series differ from the others: T29, T12.")
    assert re.search(r"If the errors are independent, T\d\d, .* would be flagged", text)


def test_a_pinned_baseline_does_not_make_the_least_shift_detectable():
    answer = record("run", CASES / "pinned_ends_power.csv", "--subject", "Subject")
    assert 0.5 < answer["detectable"][-1]["height"] < 2


def test_a_count_result_can_be_pickled():
    y = np.random.default_rng(0).poisson(3, 40)
    for null in (2, Fitted("constant")):
        result = multiscale_test(range(40), y, null=null, method="poisson", n_resamples=99)
        copy = pickle.loads(pickle.dumps(result))
        pd.testing.assert_frame_equal(copy.findings, result.findings)
        assert copy.size_bound() == result.size_bound()


def test_a_localized_result_prints_no_p_without_its_meaning():
    table = read_table(CASES / "saturating_calibration.csv")
    holding = multiscale_test(table.iloc[:, 0], table.iloc[:, 1], null=Fitted("linear")).localize()
    assert "rejected at alpha" not in repr(holding)
    assert "the model's test gives p" in " ".join(repr(holding).split())


def test_a_reference_column_is_only_exact_if_it_was_fixed_beforehand():
    y = np.random.default_rng(0).normal(size=40)
    table = pd.DataFrame({"x": range(40), "y": y, "model": y.mean()}).to_csv(index=False)
    text = invoke("run", "-", "--y", "y", "--null-column", "model", "-v", stdin=table).stdout
    assert "exact for a reference that was fixed beforehand" in text
    assert "fitted to the same rows" in " ".join(text.split())


@pytest.mark.parametrize("repeats", [1, 40])
def test_yes_and_no_between_groups_differ_by_their_shares_and_claim_no_more(repeats):
    x, second = np.tile(np.arange(400) // repeats, 2), np.repeat([False, True], 400)
    y = 1.0 * (np.random.default_rng(0).random(800) < np.where(second, 0.8, 0.15))
    result = compare(x, y, np.where(second, "b", "a"), n_resamples=199)
    assert result.findings["offset"].to_numpy() == pytest.approx(0.65, abs=0.1)
    assert result.size_bound() <= 0.65


def test_yes_and_no_between_groups_of_subjects_claim_no_more_than_the_truth():
    x, subject = np.tile(np.arange(8), 40), np.repeat(np.arange(40), 8)
    y = 1.0 * (np.random.default_rng(0).random(320) < np.where(subject < 20, 0.15, 0.8))
    result = compare(x, y, subject >= 20, subject=subject, n_resamples=199)
    assert result.reject
    assert result.size_bound() <= 0.65


def test_replicates_that_share_a_deviation_are_not_taken_for_subjects():
    x = np.repeat([0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500], 3)
    course = 1520 * x * np.select([x == 200, x == 500], [0.92, 0.8], 1)
    doubted = []
    for noise in np.random.default_rng(0).normal(size=(10, 30)):
        y = course * (1 + 0.015 * noise)
        result = multiscale_test(x, y, null=Fitted("linear"), n_resamples=99)
        doubted += [one for one in (result.localize() or result).doubts if one.topic == "subject"]
    assert doubted == []


def test_a_simpler_model_that_fails_narrowly_is_in_the_headline():
    x, narrow = np.repeat([0.5, 1, 2, 4, 8, 12, 16, 32, 64, 128], 3), 0
    for noise in np.random.default_rng(0).normal(size=(30, 30)):
        table = pd.DataFrame({"x": x, "y": 120 * x / (8 + x) * (1 + 0.04 * noise)})
        flags = "--models", "michaelis-menten,4pl", "--n-resamples", 199
        answer = record("models", "-", *flags, stdin=table.to_csv(index=False))
        true = answer["models"][0]
        is_narrow = true["reject"] and true["pvalue"] > 0.02 and "lack-of-fit" not in true["doubts"]
        assert ("Menten curve fails only narrowly" in answer["headline"]) == is_narrow
        narrow += is_narrow
    assert narrow


def test_no_usual_level_is_claimed_where_most_of_it_is_off():
    salt = np.repeat(np.arange(0, 251, 25), 4)
    germinated = "23 22 23 24 23 23 22 22 23 22 23 21 24 23 22 23 22 22 22 23 18 19 "
    germinated += "20 20 19 17 13 16 10 12 14 16 11 12 9 11 7 5 7 4 3 4 3 2"
    grown = list(map(int, germinated.split()))
    result = multiscale_test(salt, grown, null=Fitted("constant"), method="binomial", trials=25)
    assert result.reject
    assert result.localize() is None


def test_a_slight_effect_beside_a_large_one_comes_last_and_is_hedged():
    noise, n_hedged = np.random.default_rng(0).normal(size=200), 0
    for depth in np.arange(0.4, 0.6, 0.02):
        result = multiscale_test(range(200), noise + np.repeat([-depth, 8], 100))
        slight = result.findings.query("direction == 'below'")["p_adjusted"]
        if 0.01 < slight.min() <= 0.05:
            assert re.search(
                r"about [\d.]+ above .*, and perhaps about 0\.\d+ below", result.headline
            )
            n_hedged += 1
    assert n_hedged
