import json
from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from mstest_core import Fitted, InputError, multiscale_test_2d, plot, read_surface
from mstest_core.api.result import view_of
from mstest_core.examples import SURFACES
from mstest_core.questions import question_for
from mstest_core.report.files import as_file
from mstest_core.resampling.flips import flips
from mstest_core.scan.interface import ERROR_BOUND
from mstest_core.tables.reader import read
from tests import naive
from tests.reproducing import by_command, by_python

BOUNDS = ["x1_start", "x1_end", "x2_start", "x2_end"]


def grid(columns, rows):
    return np.indices((columns, rows)).reshape(2, -1).T.astype(float)


def boxes(table):
    return set(map(tuple, table[[*BOUNDS, "direction"]].to_numpy()))


@settings(max_examples=16)
@given(st.integers(0, 10**6), st.booleans(), st.sampled_from(sorted(naive.KERNELS)), st.booleans())
def test_agrees_with_the_definition(seed, scattered, name, by_sign):
    rng = np.random.default_rng(seed)
    x = rng.random((30, 2)) if scattered else grid(5, 4)[rng.integers(0, 20, 30)] ** 2
    y = np.round(rng.normal(size=30) + 4 * (x[:, 0] > np.median(x[:, 0])) - 2)
    scan, method = "sparse" if scattered else "full", "sign" if by_sign else "signed-rank"
    result = multiscale_test_2d(
        x, y, kernel=name, method=method, scan=scan, alpha=0.5, n_resamples=19
    )
    view = view_of(result)
    family = view.table_of(np.flatnonzero(view.scores.family.counts > 1))[BOUNDS].to_numpy()
    twin = partial(
        naive.rectangles,
        psi=naive.KERNELS[name],
        boxes=list(map(tuple, family)) if scattered else None,
        statistic=naive.sign_statistic if by_sign else naive.signed_rank_statistic,
    )
    found = twin(x.tolist(), y)
    assert result.statistic == pytest.approx(max(score for _, score in found.values()))

    threshold = result.critical_value + ERROR_BOUND
    every = {
        (*box, "above" if T > 0 else "below") for box, (T, s) in found.items() if s > threshold
    }
    minimal = {
        one
        for one in every
        if not any(
            o != one
            and o[4] == one[4]
            and one[0] <= o[0] <= o[1] <= one[1]
            and one[2] <= o[2] <= o[3] <= one[3]
            for o in every
        )
    }
    assert (boxes(result.all_regions()), boxes(result.regions)) == (every, minimal)
    for row in result.regions.itertuples():
        inside = ((x >= (row.x1_start, row.x2_start)) & (x <= (row.x1_end, row.x2_end))).all(axis=1)
        assert (row.n_points, row.median_residual) == (inside.sum(), np.median(y[inside]))

    sample = view.design
    signs = flips(sample.residuals.signs, 19, np.random.default_rng(0)).draws.multipliers(range(1))[
        0
    ]
    flipped = twin(sample.positions.tolist(), np.abs(sample.residuals.y) * signs)
    assert result.null_distribution[0] == pytest.approx(
        max(s for _, s in flipped.values()), abs=1e-4
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "x", [grid(6, 5), np.random.default_rng(0).random((30, 2))], ids=["grid", "scattered"]
)
@pytest.mark.parametrize("cauchy", [True, False], ids=["cauchy", "heteroscedastic"])
def test_level(x, cauchy):
    rng = np.random.default_rng(0)
    errors = (
        rng.standard_cauchy((150, 30))
        if cauchy
        else rng.normal(size=(150, 30)) * np.exp(5 * x[:, 0] / x.max())
    )
    runs = [
        multiscale_test_2d(x, y, n_resamples=19, seed=s, scan="sparse")
        for s, y in enumerate(errors)
    ]
    assert stats.binomtest(sum(run.reject for run in runs), 150, 0.1).pvalue > 0.001


@pytest.mark.parametrize(
    "x", [grid(40, 40) / 39, np.random.default_rng(0).random((1600, 2))], ids=["grid", "scattered"]
)
@pytest.mark.parametrize(
    "signal",
    [
        lambda a, b: 4 * ((abs(a - 0.3) < 0.1) & (abs(b - 0.7) < 0.1)),
        lambda a, b: 5 * (b < 0.025),
        lambda a, b: 0.5 * a,
    ],
    ids=["patch", "stripe", "tilt"],
)
def test_finds_what_was_planted(x, signal):
    truth = signal(*x.T)
    result = multiscale_test_2d(
        x, truth + np.random.default_rng(1).standard_t(3, 1600), n_resamples=99, alpha=0.05
    )
    assert result.reject
    for row in result.regions.itertuples():
        inside = ((x >= (row.x1_start, row.x2_start)) & (x <= (row.x1_end, row.x2_end))).all(axis=1)
        assert truth[inside].any()
    assert len(plot(result, highlight=0).data) <= 6


def test_references_row_order_and_levels():
    x, rng = grid(9, 7), np.random.default_rng(0)
    noise, plane, order = (
        rng.normal(size=63) + 3 * (x[:, 1] < 3),
        2 * x[:, 0] - x[:, 1],
        rng.permutation(63),
    )
    expected = multiscale_test_2d(x, noise, alpha=0.05)
    for null in (
        "2*x1 - x2",
        plane[order],
        lambda a, b: 2 * a - b,
        lambda p: 2 * p[:, 0] - p[:, 1],
    ):
        result = multiscale_test_2d(x[order], (noise + plane)[order], null=null).at(0.05)
        pd.testing.assert_frame_equal(result.regions, expected.regions)
    fit = multiscale_test_2d(
        x, plane + rng.normal(size=63) / 100, null=Fitted("plane"), n_resamples=19
    )
    assert fit.parameters == pytest.approx({"intercept": 0, "slope1": 2, "slope2": -1}, abs=0.01)
    assert list(
        multiscale_test_2d(x, noise, null=Fitted("constant"), n_resamples=19).parameters
    ) == ["level"]


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        (np.arange(9), {}, r"shape \(n, 2\)"),
        (grid(3, 3), {"null": "x"}, "x1 and x2"),
        (grid(3, 3), {"null": "1/x2"}, "x1 = 0, x2 = 0"),
        (grid(3, 3), {"null": Fitted("power")}, "no surface"),
        (grid(3, 3), {"block": "auto"}, "no blocks"),
        (grid(100, 100), {"scan": "full"}, "sparse"),
        (grid(400, 300), {}, "at most 100,000 points"),
    ],
)
def test_refusals(x, options, message):
    with pytest.raises(InputError, match=message):
        multiscale_test_2d(x, np.ones(len(x)), **options)


@pytest.mark.slow
def test_a_plate_as_a_matrix_and_as_a_long_table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plate = b"Reader 3000\nTemperature: 25\n\n" + SURFACES["A 384-well plate (simulated)"].data()
    long = read_surface(plate).to_csv(index=False).encode()
    tables = []
    columns = {"x": ("column", "row"), "y": ("value",)}
    for data, name, chosen in ((plate, "plate", {}), (long, "surface", columns)):
        (tmp_path / "p.csv").write_bytes(data)
        question = question_for(name, "p.csv", read(data), **chosen, null="1")
        report = question.report()
        saved = {form: as_file(report, form) for form in report.forms}
        assert b"rectangles" in saved["html"]
        result = by_python(question)
        answer = by_command(question)
        assert (
            answer["regions"]
            == json.loads(saved["json"])["regions"]
            == result.regions.to_dict("records")
        )
        tables.append(answer["regions"])
    assert tables[0] == tables[1]
    assert tables[0][0]["x2_start"] == "A"


def test_cells_of_a_matrix_without_a_number_are_counted():
    with pytest.warns(UserWarning, match="1 cell without a number, such as 'OVRFLW'"):
        cells = read_surface(b"<>,1,2,3,4\nA,5,3,1,9\nB,2,OVRFLW,7,1\nC,1,1,2,3\n")
    assert cells["value"].isna().sum() == 1


def test_stacked_plates_are_not_pooled():
    with pytest.warns(UserWarning, match="The file holds 2 tables"):
        assert len(read_surface(b",1,2,3,4\n" + b"A,5,3,1,9\nB,2,2,7,1\n" * 2)) == 8


def test_a_repeated_row_label_is_pointed_out():
    with pytest.warns(UserWarning, match="'B' occur more than once"):
        read_surface(b",1,2,3,4\nA,5,3,1,9\nB,2,2,7,1\nB,4,1,7,2\nC,2,8,3,1\n")


def test_a_plane_survives_a_tighter_half_that_lies_on_one_line():
    rng = np.random.default_rng(0)
    x = np.column_stack([np.arange(220) >= 200, rng.uniform(0, 9, 220)])
    y = rng.normal(size=220) + 90 * x[:, 0] * np.sign(x[:, 1] - 4.5) + 5 * (x[:, 1] > 8)
    result = multiscale_test_2d(x, y, null=Fitted("plane"), n_resamples=19)
    assert result.reject
    assert result.findings["offset"].notna().any()
