"""Findings, their directions, and the points."""

import io
import re
from importlib.resources import files
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mstest_core import Fitted, multiscale_test, multiscale_test_2d, read_table
from mstest_core.api.result import view_of
from mstest_core.report.words.paragraph import methods_paragraph
from mstest_core.report.words.verdict import verdict
from tests import naive
from tests.command import invoke, record
from tests.samples import bump, samples

NILE = files("mstest_core.examples") / "nile.csv"


@settings(max_examples=40)
@given(samples(smallest=20, largest=70), st.sampled_from([0.1, 0.6, 0.95]))
def test_findings_are_the_merged_minimal_intervals(sample, alpha):
    result = multiscale_test(*sample, alpha=alpha, n_resamples=99)
    minimal = [(*row, 1) for row in result.intervals[["start", "end", "direction"]].to_numpy()]
    found, every, points = result.findings, result.all_intervals(), result.points
    listed = found[["start", "end", "direction", "n_intervals"]].to_numpy()
    assert sorted(map(tuple, listed)) == naive.findings(minimal)
    assert found["start"].is_monotonic_increasing
    for one in found.itertuples():
        inside = every.query(
            "start >= @one.start and end <= @one.end and direction == @one.direction"
        )
        assert one.p_adjusted == inside["p_adjusted"].min()
        own = points["residual"][points["x"].between(one.start, one.end)]
        assert one.median_residual == pytest.approx(own.median())


def test_the_nile_has_two_findings_in_every_output(tmp_path):
    saved = [tmp_path / name for name in ("r.html", "r.xlsx")]
    text = invoke("run", NILE, "--null", 900, "--out", saved[0], "--out", saved[1]).stdout
    headline = "about 230 above the reference of 900 from 1871 to 1898, and perhaps about 67 below"
    assert headline in " ".join(text.split())
    report = saved[0].read_text("utf-8")
    assert report.index(headline) < report.index("<td>0.009</td>") < report.index("Methods")
    assert "We found 2 separate deviations" in report

    answer = record("run", NILE, "--null", 900)
    assert [one["n_intervals"] for one in answer["findings"]] == [5, 8]
    assert answer["pvalue"] <= answer["findings"][0]["p_adjusted"] < 0.01
    book = pd.read_excel(saved[1], None, engine="calamine")
    assert list(book) == ["Intervals", "Summary", "Findings", "Points"]
    assert book["Findings"].to_dict("records") == answer["findings"]


def test_no_finding_is_an_empty_table_and_many_are_counted():
    found = multiscale_test(*bump(height=0), alpha=0.01).findings
    columns = ["start", "end", "direction", "p_adjusted", "median_residual", "n_intervals"]
    columns += ["core_start", "core_end", "offset"]
    assert (list(found), len(found)) == (columns, 0)
    x = np.arange(600)
    y = np.repeat([5, -5, 5, -9, 5, -5], 100) + np.sin(x * x)
    headline = multiscale_test(x, y).headline
    assert re.search(
        r"is about [89]\S* below zero from 300 to 399, about .*, and off in 4 more places", headline
    )


def wells_in(top, bottom, left, right):
    return set(product(map(chr, range(ord(top), ord(bottom) + 1)), range(left, right + 1)))


def test_patches_on_a_plate_are_named_by_their_wells():
    wells = pd.DataFrame(product(range(1, 25), "ABCDEFGHIJKLMNOP"), columns=["column", "row"])
    wells["row"] = pd.Categorical(wells["row"], ordered=True)
    high = (wells["column"] <= 2) | (wells["row"] == "A")
    low = (wells["column"] >= 20) & (wells["row"] >= "M")
    y = 0.1 * np.sin(np.arange(384) ** 2) + 9.0 * high - 9.0 * low
    for x in (wells, wells[["row", "column"]]):
        result = multiscale_test_2d(x, y, method="combined")
        found, every = result.findings.set_index("direction"), result.all_regions()
        assert (
            found["n_intervals"].to_dict() == result.regions["direction"].value_counts().to_dict()
        )
        assert found["median_residual"].to_dict() == pytest.approx(
            {"above": 9, "below": -9}, abs=0.2
        )
        assert found["p_adjusted"]["above"] == every["p_adjusted"].min()
        assert found["wells"]["below"] == "M20–P24"
        blocks = re.findall(r"(\w)(\d+)–(\w)(\d+)", found["wells"]["above"])
        named = {well for a, b, c, d in blocks for well in wells_in(a, c, int(b), int(d))}
        regions = result.regions.query("direction == 'above'").to_numpy()[:, :4]
        regions = regions if x.columns[0] == "row" else regions[:, [2, 3, 0, 1]]
        assert named == {well for region in regions for well in wells_in(*region)}
        assert len(blocks) <= 4
        assert named >= wells_in("A", "A", 1, 24) | wells_in("A", "P", 1, 2)
    assert "wells" not in multiscale_test_2d(np.indices((24, 16)).reshape(2, -1).T, y).findings


@pytest.mark.parametrize(
    ("options", "holds", "words"),
    [
        ({}, True, "If the errors have a single peak, it holds for above"),
        ({"method": "combined"}, True, "If the errors have a single peak"),
        ({"method": "sign"}, True, "The same confidence holds for above"),
        ({"kernel": "holder:2"}, False, "an estimate too"),
        ({"kernel": lambda u: u - 0.1}, False, "an estimate too"),
        ({"block": 2}, False, "an estimate too"),
        ({"null": Fitted("linear")}, False, "an estimate too"),
    ],
)
def test_the_words_say_when_the_direction_is_guaranteed(options, holds, words):
    result = multiscale_test(*bump(), **options)
    assert result.direction_guaranteed is holds
    assert words in verdict(view_of(result)).background
    assert ("The directions hold" in methods_paragraph(view_of(result))) is holds


def test_points_in_the_library_the_json_and_a_file(tmp_path):
    result = multiscale_test([3, 1, 2, None], [7.0, 1.5, 4.0, 9], null="2*x")
    expected = {"x": [1, 2, 3], "y": [1.5, 4, 7], "reference": [2, 4, 6], "residual": [-0.5, 0, 1]}
    assert result.points.to_dict("list") == expected
    text, path = "x,y\n3,7\n1,1.5\n2,4\n", tmp_path / "points.csv"
    answer = record("run", "-", "--null", "2*x", "--points", path, stdin=text)
    assert pd.DataFrame(answer["points"]).to_dict("list") == expected
    assert read_table(io.BytesIO(path.read_bytes())).to_dict("list") == expected
    surface = multiscale_test_2d([[0, 1], [0, 0], [1, 1]], [1, 2, 3]).points
    assert surface[["x1", "x2", "y"]].to_numpy().tolist() == [[0, 0, 2], [0, 1, 1], [1, 1, 3]]
