import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mstest_core import InputError, multiscale_test, plot
from mstest_core.api.result import view_of
from mstest_core.report.figures import curve_chart
from mstest_core.report.figures.packing import pack_rows, thin
from mstest_core.report.figures.printing import printed
from mstest_core.report.figures.scale_map import scale_figure, scale_map
from mstest_core.report.words.verdict import verdict
from tests.samples import bump, samples

X = np.arange(200)
WAVE = multiscale_test(X, 4 * np.sin(X / 16) + np.random.default_rng(0).normal(size=200))


def trace(figure, name):
    return next(trace for trace in figure.data if trace.name == name)


@given(st.lists(st.tuples(st.integers(0, 40), st.integers(0, 12)), min_size=1))
def test_segments_take_the_fewest_rows_and_never_touch(pairs):
    first, length = np.array(sorted(pairs)).T
    last, rows = first + length, pack_rows(first, first + length)
    assert rows.max() + 1 == max(np.sum((first <= x) & (x <= last)) for x in range(60))
    for row in set(rows):
        assert (first[rows == row][1:] > last[rows == row][:-1]).all()


def test_every_interval_is_drawn_on_its_own_side_in_a_few_traces():
    figure = plot(WAVE)
    assert len(WAVE.intervals) > 50 > 5 > len(figure.data)
    for side, sign in (("above", 1), ("below", -1)):
        line = trace(figure, side)
        drawn = pd.DataFrame({"x": line.x, "y": line.y, "row": line.customdata}).dropna()
        ends = drawn.groupby("row")["x"].agg(["min", "max"])
        expected = WAVE.intervals.query("direction == @side")
        assert ends.to_numpy().tolist() == expected[["start", "end"]].to_numpy().tolist()
        assert (np.sign(drawn["y"]) == sign).all()
        assert "adjusted p" in line.text[0]


def test_highlight_and_residuals():
    x, y = bump()
    result = multiscale_test(x, y + 7, null=7)
    figure, row = plot(result, residuals=True, highlight=1), result.intervals.iloc[1]
    assert trace(figure, "Data").y == pytest.approx(y)
    assert list(trace(figure, "Chosen interval").x) == list(x[(x >= row.start) & (x <= row.end)])
    with pytest.raises(InputError, match="no interval number"):
        plot(result, highlight=999)


def test_an_interval_of_one_x_value_has_a_marker():
    x = np.repeat([1.0, 2.0, 3.0], 25)
    result = multiscale_test(x, np.random.default_rng(0).normal(size=75) + 5 * (x == 2))
    assert max(trace(plot(result), "above").marker.size) >= 6


def test_a_wild_point_is_marked_at_the_edge_instead_of_flattening_the_rest():
    x, y = bump()
    figure = plot(multiscale_test(x, np.r_[y[:-1], 1e6]))
    assert figure.layout.yaxis.range[1] < 20
    assert trace(figure, "Off the scale").text == ("1e+06",)


def test_thinning_keeps_the_extremes_of_every_strip():
    rng = np.random.default_rng(0)
    x, y = np.sort(rng.random(50_000)), rng.standard_cauchy(50_000)
    kept = thin(x, y, 800)
    assert len(kept) <= 800
    assert {*np.argsort(y)[[0, -1]]} <= set(kept)
    for strip in np.array_split(np.arange(50_000), 10):
        assert np.abs(y[np.intersect1d(strip, kept)]).max() >= np.sort(np.abs(y[strip]))[-2]


def test_large_figures_are_thinned_and_say_so(monkeypatch):
    monkeypatch.setattr(curve_chart, "MOST_SEGMENTS", 200)
    figure = plot(multiscale_test(*bump(30_000), n_resamples=19))
    assert figure.data[0].type == "scatter"  # which needs no WebGL
    assert "of 30,000 drawn" in figure.data[0].name
    assert "drawn" in figure.layout.annotations[0].text
    assert len(set(trace(figure, "above").customdata)) <= 200


def test_the_scale_map_shows_the_statistic_and_outlines_only_what_is_significant():
    cells = scale_map(view_of(WAVE))
    assert np.nanmax(cells.scores) == WAVE.statistic
    assert len(scale_figure(view_of(WAVE), cells).data[1].x) > 0
    assert len(scale_figure(view_of(WAVE.at(1e-6)), cells).data[1].x) == 0


@given(samples(largest=40))
def test_any_result_can_be_drawn_and_put_in_words(sample):
    result = multiscale_test(*sample, n_resamples=19, null="sin(x)")
    assert plot(result).to_json()
    assert scale_figure(view_of(result), scale_map(view_of(result))).to_json()
    assert (bool(re.search(r" is .*(above|below) .*p = ", result.headline))) == result.reject


@pytest.mark.parametrize(
    "x", [pd.date_range("2020", periods=80, tz="CET"), pd.to_timedelta(np.arange(80), unit="min")]
)
def test_dates_and_times_are_drawn_as_such(x):
    result = multiscale_test(x, bump()[1], null="0.0001*x")
    figure = plot(result, highlight=0)
    assert figure.data[0].x.dtype.kind == trace(figure, "above").x.dtype.kind == "M"
    assert scale_figure(view_of(result), scale_map(view_of(result))).to_json()
    assert (b"Feb" if x.dtype.kind == "M" else b"00:30:00") in printed(view_of(result), "svg")


def test_no_finding_never_reads_as_a_good_fit():
    assert "does not prove" in verdict(view_of(multiscale_test(*bump(height=0), alpha=0.01))).detail
    assert "cannot find anything" in multiscale_test([1, 2, 3], [5, 5, 5]).headline
