"""What a table is taken for; series against each other; a plate against its own level."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from mstest_core import (
    Fitted,
    InputError,
    compare,
    multiscale_test_2d,
    read_surface,
    screen,
)
from mstest_core.questions import question_for
from mstest_core.questions.first_look import first_look, is_plate, series_in
from mstest_core.questions.screening.others import _medians_of_the_others
from mstest_core.tables.choice import chosen_columns
from mstest_core.tables.labelling import groups_apart, labellings
from mstest_core.tables.reader import read
from mstest_core.tables.replicates import likely_replicates
from tests import tasks
from tests.command import invoke, record

HOURS = np.arange(100)
NOISE = np.random.default_rng(0).normal(size=(100, 12))
CYCLE = 5 * np.sin(HOURS / 8)[:, None]


def wide(values):
    return pd.DataFrame(values, columns=[f"s{i:02}" for i in range(values.shape[1])])


@pytest.mark.parametrize(
    ("make", "plate", "series"),
    [
        (tasks.plate, True, None),
        (tasks.well_list, True, None),
        (tasks.sensors, False, 40),
        (
            lambda: wide(NOISE).melt(var_name="sensor", ignore_index=False).to_csv(index_label="t"),
            False,
            12,
        ),
        (tasks.lake, False, 0),
        (tasks.accidents, False, 0),
    ],
)
def test_plates_and_many_series_are_noticed(make, plate, series):
    table = read(make().encode())
    assert is_plate(table) == plate
    assert plate or series_in(table, *chosen_columns(table)) == series


def test_numbered_columns_are_replicates_only_if_they_stay_close():
    values = wide(NOISE[:, :3] + CYCLE + [0, 0, 30])
    assert likely_replicates(read(values.to_csv(index_label="t").encode()), "t", "s00") == ["s01"]


@given(arrays(float, (3, 6), elements=st.sampled_from([np.nan, -1, 0, 2, 2.5, 7])))
def test_the_median_of_the_others_against_its_twin(values):
    for (row, column), found in np.ndenumerate(_medians_of_the_others(values)):
        others = [own for own in np.delete(values[row], column) if not np.isnan(own)]
        assert found == np.median(others) if others[1:] else np.isnan(found)


@pytest.mark.parametrize(
    ("values", "usual"),
    [
        (NOISE, (0, False)),
        (NOISE + 20, (0, True)),
        (NOISE + CYCLE, (0, True)),
        (NOISE + np.arange(12), (Fitted("constant"), False)),
        (NOISE + CYCLE + np.arange(12), (Fitted("constant"), True)),
        (NOISE[:, :3] + 20, (Fitted("constant"), False)),
    ],
)
def test_what_most_series_do(values, usual):
    table = read(wide(values).to_csv(index=False).encode())
    assert (
        question_for("screen", "f", table, x=(None,), y=tuple(table.names)).usual("combined")
        == usual
    )


def test_series_that_are_off_do_not_drag_the_others_along():
    values = np.random.default_rng(0).normal(size=(1500, 10)) + 20
    values[:, :3] += 5
    table = screen(wide(values), relative=True, alpha=0.05, scan="sparse")
    assert (table["reject"].tolist(), table["exact"].any()) == ([True] * 3 + [False] * 7, False)


def test_a_screen_that_flags_all_says_that_this_is_no_answer(tmp_path):
    text = wide(NOISE + CYCLE + 20 + 4 * np.outer(HOURS > 70, np.arange(12) == 3)).to_csv(
        index_label="t"
    )
    assert "does not tell which are unusual" in invoke("screen", "-", stdin=text).stdout
    said = invoke("screen", "-", "--relative", "--out", tmp_path / "r.html", stdin=text).stdout
    assert said.startswith("1 of 12 series differs from the others: s03.")
    report = (tmp_path / "r.html").read_text("utf-8")
    assert (report.count("<img"), "<h2>s03</h2>" in report) == (1, True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"table": wide(NOISE[:, :4])}, "takes 5 or more"),
        ({"table": wide(NOISE), "method": "poisson"}, "cannot be subtracted"),
        ({"table": wide(NOISE).melt().assign(t=range(1200)), "x": "t", "by": "variable"}, "few x"),
    ],
)
def test_what_cannot_be_compared_with_the_others(arguments, cause):
    with pytest.raises(InputError, match=cause):
        screen(**arguments, relative=True)


@pytest.mark.slow
def test_a_raised_edge_does_not_make_the_good_wells_low():
    wells = read_surface(io.BytesIO(tasks.plate().encode()))
    cells, y = wells[["column", "row"]], wells["value"]
    pulled = multiscale_test_2d(cells, y, null=Fitted("constant"), method="combined")
    assert set(pulled.findings["direction"]) == {"above", "below"}
    mended = pulled.localize()
    assert mended.findings["wells"].tolist() == ["A11–H12"]
    assert mended.parameters["level"] == pytest.approx(1, abs=0.008)
    assert [doubt.topic for doubt in mended.doubts] == ["lone-point"]
    assert (
        multiscale_test_2d(cells, NOISE[:96, 0], null=Fitted("constant"), alpha=0.01).localize()
        is None
    )
    flags = ["--matrix", "--fit", "constant", "--method", "combined", "--localize"]
    assert record("run", "-", *flags, stdin=tasks.plate())["parameters"] == mended.parameters


def test_one_bad_well_takes_the_place_of_no_deviation():
    values = pd.DataFrame(NOISE[:8] + 50, list("ABCDEFGH"), range(1, 13))
    values.loc["F", 7] = 90
    said = invoke(
        "run", "-", "--matrix", "--null", 50, "--alpha", 0.01, stdin=values.to_csv()
    ).stdout
    assert said.startswith("Reading: One well lies far from the reference of 50: F7 (40 above).")


def test_spikes_and_a_frozen_sensor_are_told():
    values = NOISE + CYCLE
    values[40:42, 2] += 80
    values[10:50, 7] = values[10, 7]
    text = wide(values).to_csv(index_label="t")
    said = invoke("screen", "-", "-v", "--relative", "--method", "combined", stdin=text).stdout
    assert "Points far off, but not confirmed: s02" in said
    assert "as when a sensor sticks" in said
    assert "from 10 to 49" in said


@pytest.mark.slow
def test_numbered_columns_make_two_groups():
    names = [f"{stem}_{i}" for stem in ("WT", "KO") for i in range(1, 7)]
    values = pd.DataFrame(
        NOISE + CYCLE + 3 * np.outer(HOURS > 70, np.arange(12) > 5), columns=names
    )
    ys = [word for name in names for word in ("--y", name)]
    for subject in (None, "columns"):
        result = compare(HOURS, values, "columns", subject, ("WT", "KO"), alpha=0.01)
        assert set(result.findings["direction"]) == {"above"}
        flags = [
            "--group",
            "columns",
            "--levels",
            "WT,KO",
            *([] if subject else ["--subject", "none"]),
        ]
        answer = record("run", "-", "--x", "t", *ys, *flags, stdin=values.to_csv(index_label="t"))
        assert answer["statistic"] == pytest.approx(result.statistic)
    assert compare(HOURS, values, "columns", levels=("WT_1", "KO_2")).n == 100


@pytest.mark.parametrize(("name", "rate"), [("Admissions", 0.003), ("Population", 0.05)])
def test_an_exposure_is_found_beside_small_and_large_counts(name, rate):
    sizes = 500 + 20 * HOURS
    table = pd.DataFrame(
        {"Year": 1900 + HOURS, "Cases": np.random.default_rng(0).poisson(rate * sizes), name: sizes}
    )
    seen = first_look(
        question_for(
            "curve", "f", read(table.to_csv(index=False).encode()), x=("Year",), y=("Cases",)
        )
    )
    assert (seen.method, seen.sizes) == ("poisson", name)


def said_of(x, y, *flags):
    text = pd.DataFrame({"x": x, "y": y}).to_csv(index=False)
    return " ".join(invoke("run", "-", *flags, "--verbose", stdin=text).stdout.split())


def test_a_single_reading_far_off_is_named_beside_no_deviation():
    years, y = range(2005, 2025), np.round(400 + 20 * NOISE[:20, 0])
    assert "far from" not in said_of(years, y, "--fit", "constant")
    y[15] = 600
    said = said_of(years, y, "--fit", "constant")
    assert said.startswith("No deviation")
    assert said.count("One reading lies far from the fitted constant: at 2020") == 1
    assert "the Poisson method can confirm" in said


@pytest.mark.parametrize(("top_dose", "is_guess"), [(2, True), (300, False)])
def test_an_ec50_is_a_guess_if_the_doses_reach_no_plateau(top_dose, is_guess):
    x = np.repeat([0, *np.geomspace(0.01, top_dose, 8)], 3)
    asked = x, 100 / (1 + x) + NOISE[:27, 0] / 2, "--fit", "4pl", "--alpha", "0.01"
    said = said_of(*asked)
    assert ("is a guess" in said, "near its bottom" in said) == (is_guess, is_guess)
    assert said_of(*asked, "--fixed", "bottom=0").startswith("The EC50 is 1")


def test_stuck_and_dead_sensors_are_in_the_headline():
    values = pd.DataFrame(NOISE).add_prefix("S")
    values.loc[40:75, "S3"], values.loc[70:, "S7"] = 0.05, np.nan
    said = " ".join(invoke("screen", "-", stdin=values.to_csv(index_label="hour")).stdout.split())
    assert "Stuck on one value for a stretch: S3. Many readings are missing in S7." in said


def test_groups_without_a_common_x_are_noticed():
    rows = "".join(f"{i},{'ab'[i // 10]},{i % 7}.5\n" for i in range(20))
    table = read(f"Animal,Treatment,IL6\n{rows}".encode())
    assert groups_apart(table, labellings(table, "Animal", ["Animal", "IL6"])) == "Treatment"
