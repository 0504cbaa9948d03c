"""What holds for every combination in `combinations.METHODS`, against fixed and fitted curves."""

import io
import json
import shlex
from itertools import product

import numpy as np
import pandas as pd
import pytest

from mstest_core import Fitted, InputError, multiscale_test, multiscale_test_2d, plot, screen
from mstest_core.combinations import ASKED_BY, METHODS
from mstest_core.looks import PLAIN
from mstest_core.present.exports.formats import FORMATS, as_record
from mstest_core.present.words import reproduce
from mstest_core.present.words.paragraph import methods_paragraph
from mstest_core.questions.request import Request, SurfaceRequest
from mstest_core.results.result import view_of
from mstest_core.results.sizes import sized
from mstest_core.scan.interface import ERROR_BOUND
from mstest_core.tables.reader import read
from tests.command import record

ASKING = {"blocks": {"block": 3}}
TESTS = {"curve": multiscale_test, "surface": multiscale_test_2d}
RNG = np.random.default_rng(0)
X = {"curve": np.repeat(np.arange(45.0), 2), "surface": np.indices((10, 9)).reshape(2, -1).T * 1.0}
Y = RNG.normal(size=90) + 6 * (np.arange(90) < 36)
EVENTS = RNG.binomial(20, [[0.1], [0.5]], (2, 90))


def values(method, shifted=True):
    """Around 0, or for counts around 2; and then perhaps shifted in a part."""
    is_shifted = shifted * (np.arange(90) < 36)
    if METHODS[method].counts:
        return np.where(is_shifted, EVENTS[1], EVENTS[0])
    return Y + 6 * (is_shifted - 1.0 * (np.arange(90) < 36))


def plain_test(method):
    """Its reference, and its options."""
    if method == "binomial":
        return "0.1", {"trials": 20.0}
    return "2" if METHODS[method].counts else "0", {}


def supported():
    for (method, row), shape, scan, fitted in product(
        METHODS.items(), TESTS, ("full", "sparse"), (False, True)
    ):
        for resampling in getattr(row, shape):
            null, own = plain_test(method)
            options = {"method": method, "scan": scan, "n_resamples": 99} | own
            null = Fitted("constant") if fitted else null
            name = f"{method}-{resampling}-{shape}-{scan}{'-fitted' * fitted}"
            yield pytest.param(shape, null, options | ASKING.get(resampling, {}), id=name)


every_combination = pytest.mark.parametrize(("shape", "null", "options"), list(supported()))


def table_of(result):
    return view_of(result).table


@every_combination
def test_row_order_and_units_do_not_matter(shape, null, options):
    test, order = TESTS[shape], np.random.default_rng(1).permutation(90)
    y, unit = values(options["method"]), 1 if METHODS[options["method"]].counts else 1e-6
    result = test(X[shape], y, null=null, **options)
    assert repr(test(X[shape][order], y[order], null=null, **options)) == repr(result)
    other = test(1e3 * X[shape] + 50, unit * y, null=null, **options)
    assert other.null_distribution == pytest.approx(result.null_distribution, abs=2 * ERROR_BOUND)
    assert (other.statistic, other.pvalue) == pytest.approx((result.statistic, result.pvalue))
    assert list(table_of(other)["n_points"]) == list(table_of(result)["n_points"])


@every_combination
def test_p_kappa_and_the_intervals_agree_at_any_level(shape, null, options):
    decisions = set()
    for y in (values(options["method"], shifted) for shifted in (True, False)):
        first = TESTS[shape](X[shape], y, null=null, **options)
        for alpha in (0.005, 0.01, 0.1, first.pvalue * 0.999, min(first.pvalue, 0.999)):
            result = first.at(alpha)
            table = table_of(result)
            beyond = result.statistic > result.critical_value + ERROR_BOUND
            assert result.reject == (result.pvalue <= alpha) == beyond == (len(table) > 0)
            assert table["p_adjusted"].between(result.pvalue, alpha).all()
            decisions.add(result.reject)
        again = TESTS[shape](X[shape], y, null=null, **options, alpha=0.3)
        assert (repr(again), again.settings) == (repr(first.at(0.3)), first.at(0.3).settings)
        pd.testing.assert_frame_equal(table_of(again), table_of(first.at(0.3)))
    assert decisions == {True, False}


@pytest.mark.slow
@every_combination
def test_exports_and_reproducing_code(shape, null, options, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    x = pd.DataFrame(X[shape]).add_prefix("x")
    x.assign(y=values(options["method"])).to_csv("data.csv", index=False)
    kind = {"curve": Request, "surface": SurfaceRequest}[shape]
    table = read((tmp_path / "data.csv").read_bytes())
    request = kind("data.csv", table, tuple(x), ("y",), null, options=options)
    view = sized(request.run())
    assert view.reject

    # The report holds the SVG, and the PNG is the same drawing.
    saved = {form: FORMATS[form].make(request, view, PLAIN) for form in {*FORMATS} - {"png", "svg"}}
    assert json.loads(saved["json"]) == as_record(request, view)
    assert len(pd.read_csv(io.BytesIO(saved["csv"]))) == len(view.table)
    assert len(pd.read_excel(io.BytesIO(saved["xlsx"]), engine="calamine")) == len(view.table)
    assert view.method.title in methods_paragraph(view)
    assert view.method.title in saved["html"].decode()

    names = {}
    exec(reproduce.python_lines(request), names)
    pd.testing.assert_frame_equal(table_of(names["result"]), view.table)
    assert plot(names["result"], highlight=0).to_json()
    assert "<table" in names["result"]._repr_html_()
    assert record(*shlex.split(reproduce.command_line(request))[1:]) == as_record(request, view)


def test_every_resampling_that_needs_asking_for_is_asked_for_here():
    assert set(ASKING) == set(ASKED_BY.values())


@pytest.mark.parametrize(
    ("method", "shape", "resampling"),
    [
        (method, shape, resampling)
        for (method, row), shape, resampling in product(METHODS.items(), TESTS, ASKING)
        if resampling not in getattr(row, shape)
    ],
)
def test_any_other_combination_is_refused_with_the_nearest_that_works(method, shape, resampling):
    with pytest.raises(InputError, match=f"has no {resampling}") as refusal:
        TESTS[shape](
            X[shape], values(method), method=method, **plain_test(method)[1], **ASKING[resampling]
        )
    nearest = str(refusal.value).partition("Use the ")[2].split()[0]
    kept = {} if "without" in str(refusal.value) else ASKING[resampling]
    assert nearest == method or kept
    null, own = plain_test(nearest)
    arguments = {"null": null, "method": nearest, "n_resamples": 99} | own | kept
    assert TESTS[shape](X[shape], values(nearest), **arguments).reject


def test_a_screen_refuses_once_and_not_for_each_series():
    with pytest.raises(InputError, match="no blocks"):
        screen(pd.DataFrame({"a": Y}), method="gaussian", block=3)
