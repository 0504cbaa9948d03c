from datetime import date

import numpy as np
import pandas as pd
import pytest

from mstest_core import Fitted, multiscale_test, read_table
from mstest_core.api.result import view_of
from mstest_core.notation import Notation
from mstest_core.report.words.paragraph import methods_paragraph
from mstest_core.results.sizes import sized

NOISE = np.random.default_rng(0).normal(size=100)


@pytest.mark.parametrize(
    ("values", "label", "words"),
    [
        (1974 + np.arange(30) / 12, "time", "from February 1974 to May 1976"),
        (np.round(1974 + np.arange(30) / 12, 2), "time", "from February 1974 to May 1976"),
        (1974 + np.arange(30) / 4, "time", "from 1974 Q2 to 1981 Q1"),
        (pd.date_range("2020", periods=9, freq="MS"), "t", "from February to August 2020"),
        (pd.date_range("2020", periods=9, freq="YS"), "t", "from 2021 to 2027"),
        (pd.date_range("2020", periods=9, tz="Europe/Oslo"), "t", "from 2020-01-02 to 2020-01-08"),
        (np.arange(1, 9) / 9, "risk", "from 0.2222 to 0.7778"),
        (1.7e9 + np.arange(9) / 3, "clock (s)", "from 1700000000.33 to 1700000002.33 s"),
        (np.array([0.1, 0.25, 1234.567, 2000]), "Dose [nM]", "from 0.25 to 1234.567 nM"),
        (np.arange(-9, -4), "log dose (M)", "from -8 to -6"),
    ],
)
def test_x_has_the_precision_of_the_data(values, label, words):
    index = pd.Index(values)
    assert Notation.of(index, label).where(index[1], index[-2]) == words


def test_a_knot_among_dates_is_a_date():
    days, y = pd.date_range("2024-01-01", periods=100), np.abs(np.arange(100) - 40) + NOISE / 9
    result = multiscale_test(days, y, null=Fitted("broken-line"), n_resamples=19)
    assert "knot 2024-02-10" in " ".join(repr(result).split())


@pytest.mark.parametrize("shift", [0, 2])
def test_the_methods_paragraph_gives_no_advice(shift):
    x = pd.Series(range(100), name="day")
    view = sized(view_of(multiscale_test(x, NOISE + shift * (x > 60), null=0 * NOISE, alpha=0.01)))
    paragraph = methods_paragraph(view)
    assert ("80% power" in paragraph, "at least" in paragraph) == (not shift, bool(shift))
    assert not any(words in paragraph for words in ("If ", "may be", "could", "needs"))


def test_iso_weeks_are_read_and_written():
    weeks = read_table(b"Epi week,n\n2020-W52,1\n2020-W53,2\n2021W01,4\n2021-W2,3\n")["Epi week"]
    assert weeks.dt.date.tolist()[1:3] == [date(2020, 12, 28), date(2021, 1, 4)]
    assert Notation.of(pd.Index(weeks), weeks.name).span(*weeks[[2, 4]]) == "2020-W53 to 2021-W02"


def test_months_with_a_short_year_are_dates_and_days_without_one_are_not():
    table = read_table(b"a,b,n\nNov-99,Mar 14,1\nDec-99,Mar 15,2\nJan-00,Mar 16,4\n")
    assert table["a"].dt.date.tolist()[1:] == [date(1999, 12, 1), date(2000, 1, 1)]
    assert table["b"][1] == "Mar 14"
