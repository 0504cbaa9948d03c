import datetime
import inspect
import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import mstest_core
from mstest_core import InputError, multiscale_test
from mstest_core.looks import Look
from mstest_core.options import Options
from mstest_core.tables.options import ReadOptions
from tests.samples import bump

X, Y = bump(30)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"x": [1], "y": [1]}, "too few points: 1 complete row"),
        ({"x": [], "y": []}, "too few points"),
        ({"y": ["a"] * 30}, "data row 1 holds 'a'"),
        ({"y": [None] * 30}, "no numbers in y"),
        ({"y": np.r_[Y[:-1], np.inf]}, "y is infinite in 1 row, first in data row 30"),
        ({"x": np.r_[-np.inf, X[1:]]}, "x is infinite"),
        ({"y": Y[:-1]}, "x has 30 values and y has 29"),
        ({"y": Y + 1j}, "complex"),
        ({"y": np.ones((30, 2))}, r"shape \(30, 2\)"),
        ({"x": 3}, "one column"),
        ({"x": ["2020-02-30"] * 30}, "impossible date"),
        ({"y": pd.date_range("2020", periods=30)}, "Only x may"),
        ({"y": np.full(30, 1e308), "null": -1e308}, "too large"),
        ({"null": [1, 2]}, "reference has 2"),
        ({"null": "log(x)"}, "undefined or infinite at 1 point, first at x = 0"),
        ({"null": math.log}, "fails at 0"),
        ({"null": lambda x: x[:3]}, "one real number for each"),
        ({"null": None}, "must be a number, a formula"),
        ({"null": np.nan}, "undefined"),
        *(({"alpha": alpha}, "between 0 and 1") for alpha in (0, 1, np.nan, "0.1")),
        *(({"n_resamples": b}, "from 1 to 100,000") for b in (0, 100_001, 9.5, True)),
        ({"seed": -1}, "seed"),
        ({"scan": "quick"}, "no scan 'quick'"),
        ({"kernel": "gauss"}, "no kernel 'gauss'"),
        ({"kernel": "holder"}, "no kernel"),
        ({"kernel": "holder:0"}, "smoothness"),
        ({"kernel": lambda u: 1 / u}, "not finite at 0"),
        ({"kernel": lambda u: 0 * u}, "zero all over"),
    ],
)
def test_bad_input_names_its_cause(change, message):
    with pytest.raises(InputError, match=message):
        multiscale_test(**{"x": X, "y": Y, **change})


@pytest.mark.parametrize(
    "y",
    [
        np.r_[np.nan, Y[1:]],
        [None, *Y[1:]],
        pd.Series([pd.NA, *Y[1:]], dtype="Float64", index=range(30, 0, -1)),
        np.ma.masked_array(Y, np.arange(30) == 0),
    ],
)
def test_missing_rows_are_left_out_and_counted(y):
    result = multiscale_test(X, y)
    assert result.statistic == multiscale_test(X[1:], Y[1:]).statistic
    assert "Left out 1 of 30 rows with a missing y." in result.notes


@pytest.mark.parametrize("spell", [lambda d: d, str, pd.Timestamp, lambda d: pd.Period(d, "D")])
def test_a_formula_counts_days_from_the_earliest_date(spell):
    dates = [spell(datetime.date(2020, 1, day)) for day in range(1, 31)]
    result = multiscale_test(dates, Y + 5 * np.arange(30), null="5*x")
    assert result.statistic == pytest.approx(multiscale_test(X, Y).statistic)
    assert "In the reference curve, x counts days since 2020-01-01." in result.notes
    assert result.intervals["start"].dtype.kind == "M"


@pytest.mark.parametrize(
    ("x", "y", "options", "cause"),
    [
        (X, Y, {"alpha": 0.01, "n_resamples": 50}, "at least 99 resamples"),
        (X[:5], [9, 9, 9, 9, 9], {}, "so few points"),
        (X[:11], np.ones(11), {"alpha": 0.001}, "so few points"),
        (X, np.zeros(30), {}, "exactly on the reference"),
    ],
)
def test_says_when_nothing_can_be_found(x, y, options, cause):
    result = multiscale_test(x, y, **options)
    assert not result.reject
    assert result.notes[0].startswith("Nothing can be found")
    assert cause in result.notes[0]


def test_the_smallest_possible_alpha_is_not_called_hopeless():
    notes = multiscale_test(*bump(height=0), alpha=0.001).notes
    assert not any("Nothing can be found" in note for note in notes)


def test_points_on_one_side_question_the_reference():
    assert "All 30 points lie below" in multiscale_test(X, Y, null=100).notes[0]


def test_results_cannot_be_changed_and_can_be_pickled():
    result = multiscale_test(*bump())
    before = repr(result)
    with pytest.raises(AttributeError):
        result.alpha = 0.5
    with pytest.raises(ValueError, match="read-only"):
        result.null_distribution[0] = 0
    table = result.intervals
    table.loc[0, "start"] = -1
    result.notes.append("mine")
    result.settings.clear()
    assert repr(result) == repr(pickle.loads(pickle.dumps(result))) == before
    assert "somewhere inside" in before


def test_a_notebook_shows_the_table_and_keeps_text_as_text():
    x, y = bump()
    html = multiscale_test(x, y + 9, null=pd.Series(0 * x, name="<b>$a$"))._repr_html_()
    assert "&lt;b&gt;$a$" in html
    assert "<b>" not in html
    assert "<th>Adjusted p</th>" in html
    assert "Try null=Fitted(&#39;constant&#39;)" in html
    assert "<table" not in multiscale_test(*bump(height=0), alpha=0.01)._repr_html_()


def test_a_drawn_seed_is_reported():
    result = multiscale_test(X, Y, seed=None)
    again = multiscale_test(X, Y, seed=result.settings["seed"])
    assert np.array_equal(result.null_distribution, again.null_distribution)


@pytest.mark.parametrize("kernel", ["epanechnikov", "triangular"])
def test_progress_rises_to_one_and_can_stop_the_work(kernel):
    shares = []
    multiscale_test(*bump(), kernel=kernel, progress=shares.append)
    assert shares == sorted(shares)
    assert len(shares) > 10
    assert shares[-1] == 1

    def stop(share):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        multiscale_test(*bump(), kernel=kernel, progress=stop)


def test_callers_in_many_threads_get_their_own_answers():
    def run(seed):
        return repr(multiscale_test(*bump(200, seed)))

    with ThreadPoolExecutor(8) as visitors:
        assert list(visitors.map(run, range(8))) == [run(seed) for seed in range(8)]


@pytest.mark.parametrize(
    ("name", "declared"),
    [
        *((n, Options) for n in ("multiscale_test", "compare", "multiscale_test_2d")),
        *((n, Options) for n in ("compare_models", "screen")),
        ("plot", Look),
        ("save_figure", Look),
        ("read_table", ReadOptions),
    ],
)
def test_a_public_function_passes_on_each_of_its_options(name, declared):
    function = getattr(mstest_core, name)
    options = inspect.signature(function).parameters.keys() & declared.declared().keys()
    assert options
    assert [one for one in options if f"{one}={one}" not in inspect.getsource(function)] == []
