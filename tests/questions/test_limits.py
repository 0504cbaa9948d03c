"""Readings beyond a limit are used, or the answer says that it gives no verdict."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from mstest_core import Fitted, compare, multiscale_test, plot, read_surface, read_table, screen
from mstest_core.questions import question_for
from mstest_core.tables.reader import read
from tests import naive
from tests.command import invoke, record
from tests.reproducing import by_python

FILE = Path(__file__).parents[1] / "cases" / "answers" / "nondetects_nd.csv"
X = np.arange(40.0)
Y = np.random.default_rng(1).normal(5, 1, 40) - 1.5 * (X > 24)


def below(limit, y=Y):
    return np.where(y < limit, f"<{limit}", y.astype(object))


def topics(result):
    return [doubt.topic for doubt in result.doubts]


@pytest.mark.parametrize(
    ("cell", "flags", "expected"),
    [
        ("<0.5", [], (1, 0, 0.5)),
        ("≤ 0.5", [], (1, 0, 0.5)),
        ("ND<0.25", [], (1, 0, 0.25)),
        ("BLQ", [], (1, 0, 1.5)),
        ("<LOD", [], (1, 0, 1.5)),
        ("n.d.", ["--below-limit", 0.2], (1, 0, 0.2)),
        ("Undetermined", ["--below-limit", 0.2], (1, 0, 0.2)),
        ("Undetermined", ["--below-limit", 40], (0, 1, 40)),
        ("Undetermined", [], (0, 1, 9.5)),
        (">100", ["--below-limit", 0.2], (0, 1, 100)),
    ],
)
def test_each_spelling_is_kept_at_its_limit(cell, flags, expected):
    text = "x,y\n" + "".join(f"{x},{x + 0.5}\n" for x in range(1, 10)) + f"10,{cell}\n"
    answer = record("run", "-", *flags, stdin=text)
    found = answer["n_below_limit"], answer["n_above_limit"], answer["points"][-1]["y"]
    assert (answer["n"], found) == (10, expected)
    is_a_guess = not flags and not any(map(str.isdigit, cell))
    assert ("limit-words" in [doubt["topic"] for doubt in answer["doubts"]]) == is_a_guess


def test_a_word_can_be_called_missing_and_a_limit_has_the_columns_decimal_mark():
    text = "x;y\n1;2,5\n2;ND\n3;<0,5\n4;3,5\n"
    answer = record("run", "-", "--missing", "ND", stdin=text)
    assert [point["y"] for point in answer["points"]] == [2.5, 0.5, 3.5]


def test_known_signs_give_the_sign_test_of_the_whole_readings():
    whole, censored = (multiscale_test(X, y, null=5, method="sign") for y in (Y, below(5)))
    assert (censored.pvalue, censored.exact) == (whole.pvalue, True)
    assert censored.findings[["start", "end"]].equals(whole.findings[["start", "end"]])


def test_signed_ranks_are_those_of_the_residuals_capped_on_both_sides():
    result = multiscale_test(X, below(4), null=5)
    capped = np.clip(Y - 5, -1, 1)
    assert result.statistic == pytest.approx(
        naive.maximum(X, capped, naive.KERNELS["epanechnikov"])
    )
    assert (result.exact, result.doubts) == (True, [])


def test_an_unknown_sign_never_makes_a_finding():
    rng = np.random.default_rng(0)
    results = [
        multiscale_test(X, below(6, rng.normal(5, 1, 40)), null=5, method="sign", n_resamples=99)
        for _ in range(20)
    ]
    assert not any(result.reject for result in results)
    assert all(topics(result) == ["below-limit"] for result in results)
    raised = multiscale_test(X, below(6, 9 * (X > 24) + Y), null=5, method="sign").findings
    assert raised[["direction", "core_start", "core_end"]].values.tolist() == [["above", 25, 39]]


@pytest.mark.parametrize(
    "arguments",
    [
        {"null": 3},
        {"null": 5, "method": "gaussian"},
        {"null": 5, "tolerance": 0.2},
        {"null": 5, "subject": X % 8},
        {"null": Fitted("linear"), "method": "sign"},
    ],
)
def test_a_test_that_cannot_use_them_gives_no_verdict(arguments):
    result = multiscale_test(X, below(4.5), **arguments)
    assert not result.exact
    assert "below-limit" in topics(result)
    assert "so it gives no verdict" in result.headline


def test_the_command_says_so_in_place_of_a_verdict_and_its_remedy_finds_the_fall():
    text = " ".join(invoke("run", FILE, "--fit", "constant").stdout.split())
    assert text.startswith("Nitrite: 13 of 30 readings are below the limit of 0.6, all from April")
    assert "so it gives no verdict" in text
    assert "Try --method sign." in text
    answer = record("run", FILE, "--fit", "constant", "--method", "sign")
    assert (answer["n"], answer["n_below_limit"]) == (30, 13)
    fall = answer["findings"][-1]
    assert (fall["direction"], fall["core_start"]) == ("below", "2034-04-01")


def test_groups_with_different_limits_are_not_told_apart_by_them():
    x, second = np.tile(np.arange(10), 8), np.arange(80) >= 40
    y = np.random.default_rng(0).normal(5, 1, 80)
    result = compare(x, np.where(second, below(6, y), below(2, y)), second)
    assert result.pvalue == compare(x, np.maximum(y, 6), second).pvalue
    assert "count as equal" in " ".join(result.notes)


def test_a_screen_tests_such_a_series_or_says_why_not():
    table = pd.DataFrame({"x": X, "whole": Y, "censored": below(5)})
    asked = {"x": "x", "y": ["censored", "whole"], "null": 6}
    assert screen(table, **asked, method="sign")["reject"].tolist() == [True, True]
    censored = screen(table, **asked | {"null": 4}).iloc[0]
    assert "below the limit of 5" in censored["error"]
    assert censored["doubts"][0]["remedy"] == {"method": "sign"}


def test_a_plate_keeps_its_wells_below_the_limit():
    values = np.random.default_rng(0).normal(1, 0.05, (8, 12)).round(3).astype(object)
    values[:3, :4] = "<0.2"
    text = pd.DataFrame(values, list("ABCDEFGH"), range(1, 13)).to_csv()
    answer = record("run", "-", "--matrix", "--null", 1, "--method", "combined", stdin=text)
    assert (answer["n"], answer["n_below_limit"]) == (96, 12)
    assert len(answer["findings"][0]["core_wells"]) == 12
    assert (read_surface(text.encode(), below_limit="auto")["value"] == "<0.2").sum() == 12


def test_the_reader_keeps_them_only_if_asked_and_the_python_lines_ask():
    with pytest.warns(UserWarning, match="not missing at random"):
        assert read_table(FILE)["Nitrite"].isna().sum() == 13
    question = question_for(
        "curve", str(FILE), read(FILE.read_bytes()), x=("Date",), y=("Nitrite",), null=1.0
    )
    result = by_python(question)
    assert (result.n, result.pvalue) == (30, question.run().pvalue)
    marks = next(trace for trace in plot(result).data if trace.name == "Below the limit")
    assert list(marks.y) == [0.6] * 13


def test_no_verdict_means_no_p_and_no_finding_in_the_files_either():
    answer = record("run", FILE, "--fit", "constant")
    assert (answer["pvalue"], answer["reject"], answer["intervals"]) == (None, False, [])
    assert answer["estimates"]["level"]["value"] is None


def test_a_column_that_is_wholly_below_the_limit_is_data():
    plate = pd.DataFrame(
        np.random.default_rng(0).normal(1, 0.05, (8, 12)), list("ABCDEFGH"), range(1, 13)
    )
    plate[7] = "<0.1"
    flags = ["--matrix", "--fit", "constant", "--method", "combined"]
    text = " ".join(invoke("run", "-", *flags, stdin=plate.to_csv()).stdout.split())
    assert re.search(r"at least 0.9\d? below the rest", text)
    assert "n column 7" in text
    table = pd.DataFrame({"x": X, "sound": Y + 9, "dead": "<0.5"}).to_csv(index=False)
    rows = record("screen", "-", "--null", 14, "--method", "sign", stdin=table)["series"]
    assert (rows[0]["series"], rows[0]["reject"], rows[0]["cores"][0]["at_least"]) == (
        "dead",
        True,
        True,
    )


def test_a_short_run_below_the_limit_is_pointed_out():
    (doubt,) = multiscale_test(
        X, below(1, np.where(X > 34, 0, 5 + np.sin(X * X) / 4)), null=5, alpha=0.01
    ).doubts
    assert doubt.text.startswith("5 points from 35 to 39 lie at least 4 below")


def spill():
    y = np.random.default_rng(0).lognormal(1.6, 0.35, 240)
    y[100:108] += 60
    return np.arange(240), below(6, y)


def test_a_spike_is_pointed_out_though_the_limit_caps_it_and_all_else_lies_below():
    doubts = multiscale_test(*spill(), null=10, n_resamples=199).doubts
    assert doubts[0].text.startswith("8 points from 100 to 107 lie about 55 above")


def test_where_no_size_is_known_the_longest_range_leads():
    result = multiscale_test(*spill(), null=6, method="sign", n_resamples=199)
    start, end = map(int, re.search(r"from (\d+) to (\d+)", result.headline).groups())
    assert end - start > 50
