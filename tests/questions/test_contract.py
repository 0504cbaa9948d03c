"""What holds for every design, and for every combination in `combinations.METHODS`."""

import html
import io
import json
from itertools import product

import numpy as np
import pandas as pd
import pytest

from mstest_core import (
    Fitted,
    InputError,
    checks,
    compare,
    multiscale_test,
    multiscale_test_2d,
    plot,
    screen,
)
from mstest_core.api.result import view_of
from mstest_core.combinations import ASKED_BY, METHODS
from mstest_core.designs.base import Design
from mstest_core.designs.counts import Predictions
from mstest_core.designs.groups import GroupsOfPoints, TwoGroups
from mstest_core.questions.asking import one_test_of
from mstest_core.report.files import as_file
from mstest_core.results.sizes import sized
from mstest_core.scan.interface import ERROR_BOUND
from mstest_core.tables.reader import read, with_checksum
from tests.command import record
from tests.reproducing import answer_in, by_command, by_python

ASKING = {"blocks": {"block": 3}}


def with_labels(function, **labels):
    """Return the function with these labels, which follow the rows into another `order`."""

    def test(x, y, order=slice(None), null=0, **options):
        reference = {} if function is compare else {"null": null}
        given = {role: values[order] for role, values in labels.items()}
        return function(x[order], y[order], **given, **reference, **options)

    test.labels = labels
    return test


PERSON = np.arange(90) % 10
TESTS = {"curve": with_labels(multiscale_test), "surface": with_labels(multiscale_test_2d)}
SHAPES = list(TESTS)
TESTS |= {
    "subjects": with_labels(multiscale_test, subject=PERSON),
    "between subjects": with_labels(compare, group=PERSON % 2, subject=PERSON),
    "within subjects": with_labels(compare, group=PERSON % 2, subject=PERSON // 2),
    "shuffled points": with_labels(compare, group=PERSON % 2),
    "paired points": with_labels(compare, group=PERSON % 2),
}
RNG = np.random.default_rng(0)
X = {"curve": np.repeat(np.arange(45.0), 2), "surface": np.indices((10, 9)).reshape(2, -1).T * 1.0}
X |= dict.fromkeys(TESTS.keys() - X.keys(), np.arange(90) // 10 * 1.0) | {
    "paired points": X["curve"]
}
Y = RNG.normal(size=90) + 6 * (np.arange(90) < 36)
EVENTS = RNG.binomial(20, [[0.1], [0.5]], (2, 90))


def values(method, shifted=True, design="curve"):
    """Around 0, or for counts around 2; and then perhaps shifted in a part of the last group."""
    is_shifted = shifted * (np.arange(90) < 36) * TESTS[design].labels.get("group", 1)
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
        METHODS.items(), SHAPES, ("full", "sparse"), (False, True)
    ):
        for resampling in getattr(row, shape):
            null, own = plain_test(method)
            options = {"method": method, "scan": scan, "n_resamples": 99} | own
            null = Fitted("constant") if fitted else null
            name = f"{method}-{resampling}-{shape}-{scan}{'-fitted' * fitted}"
            yield pytest.param(shape, null, options | ASKING.get(resampling, {}), id=name)
    for design, scan in product(list(TESTS)[len(SHAPES) :], ("full", "sparse")):
        options = {"method": "signed-rank", "scan": scan, "n_resamples": 99}
        yield pytest.param(design, "0", options, id=f"{design}-{scan}")
    yield pytest.param("subjects", Fitted("constant"), options, id="subjects-fitted")


every_combination = pytest.mark.parametrize(("shape", "null", "options"), list(supported()))


def table_of(result):
    return view_of(result).table


@every_combination
def test_row_order_and_units_do_not_matter(shape, null, options):
    test, order = TESTS[shape], np.random.default_rng(1).permutation(90)
    y, unit = (
        values(options["method"], design=shape),
        1 if METHODS[options["method"]].counts else 1e-6,
    )
    result = test(X[shape], y, null=null, **options)
    assert repr(test(X[shape], y, order, null=null, **options)) == repr(result)
    other = test(1e3 * X[shape] + 50, unit * y, null=null, **options)
    assert other.null_distribution == pytest.approx(result.null_distribution, abs=2 * ERROR_BOUND)
    assert (other.statistic, other.pvalue) == pytest.approx((result.statistic, result.pvalue))
    assert list(table_of(other)["n_points"]) == list(table_of(result)["n_points"])


@every_combination
def test_p_kappa_and_the_intervals_agree_at_any_level(shape, null, options):
    decisions = set()
    for y in (values(options["method"], shifted, shape) for shifted in (True, False)):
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
    x, labels = pd.DataFrame(X[shape]).add_prefix("x"), TESTS[shape].labels
    x.assign(y=values(options["method"], design=shape), **labels).to_csv("data.csv", index=False)
    content, roles = (tmp_path / "data.csv").read_bytes(), {role: role for role in labels}
    table = with_checksum(read(content), content)
    question = one_test_of(
        "data.csv", table, list(x), ["y"], options, reference={"null": null}, labels=roles
    )
    view = question.run()
    view = sized(question.with_other_verdict(view, question.without_remedy(view)))
    assert view.reject

    # The HTML holds the SVG, and the PNG is the same drawing.
    report = question.report_of(view)
    saved = {form: as_file(report, form) for form in {*report.forms} - {"png", "svg"}}
    assert json.loads(saved["json"]) == report.record()
    assert len(pd.read_csv(io.BytesIO(saved["csv"]))) == len(view.table)
    assert len(pd.read_excel(io.BytesIO(saved["xlsx"]), engine="calamine")) == len(view.table)
    assert view.method.title in report.methods
    assert view.method.title in html.unescape(saved["html"].decode())

    result = by_python(question)
    pd.testing.assert_frame_equal(table_of(result), view.table)
    assert plot(result, highlight=0).to_json()
    assert "<table" in result._repr_html_()
    assert by_command(question) == answer_in(report.record())
    (tmp_path / "result.json").write_bytes(saved["json"])
    assert record("rerun", "result.json") == report.record()


def test_every_design_is_run_here():
    def kinds(base):
        return {base, *(kind for subclass in base.__subclasses__() for kind in kinds(subclass))}

    results = [
        TESTS[shape](X[shape], values(options["method"], design=shape), null=null, **options)
        for shape, null, options in (case.values for case in supported())
        if null == "0" or (options["method"] == "poisson" and null == "2")
    ]
    run = {type(view_of(result).design) for result in results}
    shared = {Design, TwoGroups, GroupsOfPoints}
    assert kinds(Design) - run == shared | {Predictions}  # predictions are counts


def test_a_design_names_only_checks_that_exist():
    names = checks._ONCE.keys() | checks._AT_EACH_LEVEL.keys()
    for design in TESTS.keys() - {"surface"}:
        result = TESTS[design](X[design], np.abs(Y).round() % 3, null=0, n_resamples=9)
        assert view_of(result).design.idle_checks <= names


def test_every_resampling_that_needs_asking_for_is_asked_for_here():
    assert set(ASKING) == set(ASKED_BY.values())


@pytest.mark.parametrize(
    ("method", "shape", "resampling"),
    [
        (method, shape, resampling)
        for (method, row), shape, resampling in product(METHODS.items(), SHAPES, ASKING)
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
