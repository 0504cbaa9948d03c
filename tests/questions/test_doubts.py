"""A doubt's remedy, in the library, the command and JSON."""

import inspect
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from mstest_core import Fitted, Scenario, multiscale_test, multiscale_test_2d, screen
from mstest_core.options import SCREEN, TEST
from mstest_core.report.words.remedies import as_label
from tests.command import invoke, record

X, NOISE = Scenario(n=500).sample()
DRIFT, SKEW = (Scenario(n=500, errors=law).sample()[1] for law in ("ar:0.6", "skewed"))
CASES = [
    ("correlated", DRIFT, {}, "--block auto.", "Allow for correlation"),
    ("skewed", SKEW, {}, "--method sign.", "Use the sign test"),
    (
        "correlated",
        DRIFT,
        {"method": "gaussian", "sigma": 1.0},
        "--method signed-rank --block auto, without --sigma.",
        "Allow for correlation",
    ),
    ("skewed", SKEW, {"method": "gaussian"}, "--method sign.", "Use the sign test"),
    ("one-sided", NOISE + 9, {}, "--fit constant or --fit linear.", "Fit a constant"),
    (
        "one-sided",
        NOISE,
        {"null": 9},
        "--fit constant or --fit linear, without --null.",
        "Fit a constant",
    ),
    ("powerless", NOISE, {"n_resamples": 5}, "--n-resamples 99.", "Use 99 resamples"),
]


@pytest.mark.parametrize(("topic", "y", "options", "advice", "label"), CASES)
def test_following_the_remedy_ends_the_doubt(topic, y, options, advice, label):
    result = multiscale_test(X, y, **options)
    (doubt,) = (doubt for doubt in result.doubts if doubt.topic == topic)
    assert doubt.text in result.notes
    assert as_label(doubt.remedy) == label
    assert topic not in [d.topic for d in multiscale_test(X, y, **options | doubt.remedy).doubts]

    text = pd.DataFrame({"x": X, "y": y}).to_csv(index=False)
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    assert f"Try {advice}" in invoke("run", "-", *flags, stdin=text).stdout
    listed = record("run", "-", *flags, stdin=text)["doubts"]
    (remedy,) = (own["remedy"] for own in listed if own["topic"] == topic)
    words = [f"--{name.replace('_', '-')} {value}" for name, value in remedy.items()]
    assert advice.startswith(" ".join(words))
    kept = [flag for flag in flags if f"without {flag.partition('=')[0]}" not in advice]
    again = record("run", "-", *kept, *shlex.split(" ".join(words)), stdin=text)
    assert topic not in [own["topic"] for own in again["doubts"]]


def test_remarks_are_no_doubts_and_a_doubt_may_have_no_remedy():
    fitted = multiscale_test(X, NOISE, null=Fitted("linear"), n_resamples=19)
    assert fitted.notes
    assert fitted.doubts == []
    assert [(d.topic, d.remedy) for d in multiscale_test(X, np.sign(NOISE)).doubts][:1] == [
        ("coarse", {})
    ]


def test_doubts_follow_the_level_and_cannot_be_changed():
    result = multiscale_test(X, DRIFT)
    assert [doubt.topic for doubt in result.at(1e-4).doubts] == ["powerless", "correlated"]
    result.doubts[0].remedy.clear()
    assert result.doubts[0].remedy == {"block": "auto"}


def test_a_flagged_series_has_its_doubts():
    table = pd.DataFrame({"x": X, "drift": DRIFT + 0.5, "calm": NOISE})
    calm, drift = screen(table, x="x", alpha=0.01)["doubts"]
    assert (calm, [doubt["remedy"] for doubt in drift]) == ([], [{"block": "auto"}])
    assert "Try --block auto." in invoke("screen", "-", stdin=table.to_csv(index=False)).stdout


@pytest.mark.parametrize(
    ("function", "declared"),
    [
        (multiscale_test, TEST),
        (multiscale_test_2d, {name: own for name, own in TEST.items() if name != "log_x"}),
        (screen, SCREEN),
    ],
)
def test_signatures_spell_out_the_declared_options(function, declared):
    parameters = inspect.signature(function).parameters
    assert {name: parameters[name].default for name in declared} == {
        name: option.default for name, option in declared.items()
    }


def test_pooled_replicates_get_the_doubt_about_the_tables_direction():
    path = Path(__file__).parents[1] / "cases/years_as_columns.csv"
    answer = record("run", path, "--x", "2020", "--y", "2021", "--y", "2022")
    assert {"transpose": True} in [doubt["remedy"] for doubt in answer["doubts"]]
