"""What the columns are taken for, in the command. `tests/pages/test_roles.py` has the pages."""

import io
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from mstest_core import InputError, compare, read_surface, read_table
from mstest_core.questions.asking import one_test_of
from mstest_core.tables.choice import chosen_columns
from mstest_core.tables.reader import read
from mstest_core.tables.wide import column_groups, common_name, may_be_paired, replicates_of
from tests.command import invoke, record
from tests.reproducing import by_command, by_python

CASES = Path(__file__).parents[1] / "cases" / "answers"
NOISE = np.random.default_rng(0).normal(size=(30, 12)).round(2)


def answer(line):
    command, name, *flags = shlex.split(line)
    return record(command, CASES / name, *flags)


def table_under(header, values=NOISE):
    """Return a table of times and noise under these lines of names."""
    width = header.splitlines()[-1].count(",")
    rows = pd.DataFrame(values[:, :width]).to_csv(header=False)
    return read(f"{header}\n{rows}".encode())


@pytest.mark.parametrize(
    ("line", "roles", "headline"),
    [
        (
            "run dose_merged_header.xlsx --fit 4pl --n-resamples 99",
            "Viability (%) against Dose (nM), in 3 replicates",
            "The EC50 is 22.8 nM",
        ),
        (
            "run log_doses.csv --fit logistic --n-resamples 99",
            "Response against log[Drug] (M).",
            "The EC50 is 2.25e-08 M",
        ),
        (
            "run wide_group_row.csv --group columns",
            "Reading against Time, for 20 subjects in 2 groups (Control, Treated).",
            "higher in Treated than in Control for Time from 30 to 40",
        ),
        ("run wide_with_mean.csv --group columns", "Not used: Mean.", "from 30 to 40"),
        (
            "run wide_suffix_pairs.csv --group columns",
            "for 10 subjects, paired across 2 groups (before, after).",
            "higher in after than in before",
        ),
        (
            "run groups_with_covariates.csv --group Group --subject Subject",
            "Heart rate against Time, for 20 subjects in 2 groups (Control, Treated). Not used",
            "Heart rate is about 2.4 higher",
        ),
        (
            "run mice_numbered_in_group.csv --group Genotype --subject Mouse --unpaired",
            "for 20 subjects in 2 groups by Genotype",
            "from 30 to 40",
        ),
        (
            "run curve_per_row_groups.csv --group Group --subject Subject --transpose",
            "for 12 subjects in 2 groups (shod, bare).",
            "about 8 higher in bare than in shod from 60 to 80",
        ),
        ("run flat_y_skipped.csv --fit constant", "Permits against Year.", "is 17 throughout."),
        ("run names_with_commas.txt", "Departure against Year + Month.", "from January 2041"),
        (
            "run outcome_words.csv --event WEED --method binomial --null x",
            "label against prob.",
            "No range of the predictions of label = WEED",
        ),
        (
            "run plate_no_letters.txt --matrix --null 1 --method combined",
            "in 8 rows and 12 columns.",
            "in rows A and H",
        ),
    ],
)
def test_the_roles_line_and_the_headline(line, roles, headline):
    found = answer(line)
    assert roles in found["roles"]
    assert headline in found["headline"]


@pytest.mark.parametrize(
    ("line", "topic", "remedy"),
    [
        (
            "run falls_exposure.csv --null 30",
            "sizes",
            {"method": "poisson", "exposure": "Exposure"},
        ),
        ("run risks_two_outcomes.csv --method binomial --null x", "outcome", {"y": ["Smoker"]}),
        ("run mice_numbered_in_group.csv --group 2 --subject 1", "paired", {"unpaired": True}),
    ],
)
def test_the_command_names_the_other_reading(line, topic, remedy):
    assert {doubt["topic"]: doubt["remedy"] for doubt in answer(line)["doubts"]}[topic] == remedy


@pytest.mark.parametrize(
    ("header", "groups"),
    [
        ("t,WT_1,WT_2,KO_1,KO_2,Mean", ["WT", "WT", "KO", "KO"]),
        ("t,WT,WT,KO,KO", ["WT", "WT", "KO", "KO"]),
        ("t,WT,,,KO,,", ["WT"] * 3 + ["KO"] * 3),
        (",Sham,,Lesion,\nt,Ada,Bo,Cy,Di", ["Sham", "Sham", "Lesion", "Lesion"]),
        ("Diet,fat,fat,lean,lean\nt,m1,m2,m3,m4", ["fat", "fat", "lean", "lean"]),
        (",A,A,B,B\nt,Rep 1,Rep 2,Rep 1,Rep 2", ["A", "A", "B", "B"]),
        ("t,Ada pre,Ada post,Bo pre,Bo post,Cy pre,Cy post", ["pre", "post"] * 3),
        ("t,Sepal.Length,Sepal.Width,Petal.Length,Petal.Width", []),
        ("t,WT mean,WT SD,WT n,KO mean,KO SD,KO n", []),
        ("t,T01,T02,T03,T04", []),
    ],
)
def test_groups_of_columns(header, groups):
    assert list(column_groups(table_under(header), "t").values()) == groups


@pytest.mark.parametrize(
    ("header", "n_more", "name"),
    [
        ("t,OD (AU),OD (AU),OD (AU)", 2, "OD (AU)"),
        ("t,Rep 1 (mV),Rep 2 (mV)", 1, "Reading (mV)"),
        ("t,Glucose rep 1,Glucose rep 2,pH", 1, "Glucose"),
        ("t,y,t,y", 0, "y"),
    ],
)
def test_replicates_by_their_header(header, n_more, name):
    table = table_under(header)
    more = replicates_of(table, "t", y := table.names[1])
    assert len(more) == n_more
    assert not more or common_name(table, [y, *more]) == name


def test_numbered_columns_may_be_paired_only_if_partners_resemble_each_other():
    header = "t," + ",".join(
        f"{group}{number}" for group in ("left", "right") for number in range(6)
    )
    for offsets, expected in ((np.tile(NOISE[0, :6], 2), True), (0, False)):
        table = table_under(header, NOISE + 5 * offsets)
        assert may_be_paired(table, column_groups(table, "t")) is expected


@pytest.mark.parametrize(
    ("columns", "chosen"),
    [
        ({"Frame": np.arange(30) // 5, "Sub": np.arange(30) % 5, "Fx": NOISE[:, 0]}, "Fx"),
        (
            {
                "Run": np.arange(30) // 6,
                "Mass": np.repeat(NOISE[:5, 0], 6),
                "t": np.arange(30) % 6,
                "pH": NOISE[:, 1],
            },
            "pH",
        ),
        (
            {
                "USUBJID": np.repeat(list("abcdef"), 5),
                "Age": np.repeat(NOISE[:6, 0], 5),
                "Visit": [0, 2, 4, 8, 24] * 6,
                "SBP": NOISE[:, 1],
            },
            "SBP",
        ),
        (
            {"Period": np.arange(30) // 5 % 2, "Time": [0, 1, 2, 4, 8] * 6, "Conc": NOISE[:, 0]},
            "Conc",
        ),
        ({"Year": 2000 + np.arange(30), "Wells": 4}, "Wells"),
    ],
)
def test_y_is_no_bookkeeping_and_no_covariate(columns, chosen):
    assert chosen_columns(read(pd.DataFrame(columns).to_csv(index=False).encode()))[1] == chosen


@pytest.mark.parametrize("names", [[f"T{number}" for number in range(6)], list("abcdef")])
def test_one_of_many_like_series_is_not_x(names):
    text = pd.DataFrame(NOISE[:, :6] + 20, columns=names).to_csv(index=False)
    screened = record("screen", "-", "--null", 20, stdin=text)
    assert (screened["settings"]["x"], len(screened["series"])) == (None, 6)


def test_a_screen_by_two_columns():
    table = pd.DataFrame({"a": list("xy") * 30, "b": list("ppqq") * 15, "v": NOISE[:5].ravel()})
    screened = record("screen", "-", "--by", "a", "--by", "b", stdin=table.to_csv(index_label="t"))
    assert [row["series"] for row in screened["series"]] == ["x / p", "x / q", "y / p", "y / q"]


@pytest.mark.parametrize("paired", [True, False])
def test_columns_are_grouped_and_paired_by_hand_and_the_shown_code_agrees(paired, tmp_path):
    names = ["Ada", "Bo", "Cy", "Di", "Ed", "Flo", "Gus", "Hal, Jr", "Ivy", "Jo"]
    values = NOISE[:, :10] + np.tile(9 * NOISE[0, :5], 2) + 2 * (np.arange(10) > 4)
    pd.DataFrame(values, columns=names).to_csv(path := tmp_path / "d.csv", index_label="t")
    entries = [f"old={','.join(names[:5])}", *(f"new={name}" for name in names[5:])]
    labels = {"group_columns": entries, "paired": paired}
    question = one_test_of(str(path), read(path.read_bytes()), [], [], {}, labels=labels)
    subjects = np.repeat(np.arange(10) % (5 if paired else 10), 30)
    groups = np.repeat(["old", "new"], 150)
    expected = compare(np.tile(range(30), 10), values.T.ravel(), groups, subjects, ("old", "new"))
    assert expected.reject is paired
    assert question.run().pvalue == by_python(question).pvalue == expected.pvalue
    assert by_command(question)["pvalue"] == expected.pvalue


def test_rows_and_columns_are_left_out_and_counted():
    text = b"site,t,v,w\nN,1,5,1\nN,2,6,2\nS,1,7,3\nS,2,8,4\nE,1,9,5\n"
    with pytest.warns(UserWarning, match=r"Left out as asked: .*\(3 rows\)"):
        table = read_table(text, leave_out=["site=N", "line 5", "W"])
    assert table.to_dict("list") == {"site": ["S", "E"], "t": [1, 1], "v": [7, 9]}
    with pytest.raises(InputError, match="no data on line 40"):
        read_table(text, leave_out="lines 40:50")


@pytest.mark.filterwarnings("ignore:Left out")
@pytest.mark.parametrize(
    ("wells", "n_left"),
    [("1,12", 80), ("rows A and h", 72), ("B3; C1:D4", 87), ("A1–H2", 80), ("columns 1 to 3", 72)],
)
def test_wells_are_left_out(wells, n_left):
    assert len(read_surface(CASES / "plate_rim.csv", leave_out_wells=wells)) == n_left


def test_wells_that_the_plate_lacks_are_refused():
    done = invoke("run", CASES / "plate_rim.csv", "--matrix", "--leave-out-wells", "K4")
    assert "The plate has no wells 'K4'" in done.stderr


def test_an_event_is_named_for_the_library_too():
    assert read_table(CASES / "outcome_words.csv", event="weed")["label"].sum() == 26


def test_a_misspelt_group_is_named_and_points_keep_their_labels():
    table = read_table(CASES / "groups_with_covariates.csv")
    group = table["Group"].mask(table["Subject"] == "S20", "treated")
    levels = ("Control", "Treated")
    result = compare(table["Time"], table["Heart rate"], group, table["Subject"], levels)
    assert "Is 'treated' the same group as 'Treated'?" in result.doubts[0].text
    points = result.points.rename(columns={"x": "Time", "subject": "Subject"})
    joined = points.merge(table, on=["Time", "Subject"])
    assert len(joined) == 950
    assert (joined["group"] == joined["Group"]).all()
    assert (joined["reading"] == joined["Heart rate"]).all()


@pytest.mark.parametrize(
    ("flags", "null", "tolerance"),
    [
        (["--null", "10 ± 2%"], "10", "2%"),
        (["--null", "10", "--tolerance", "+/-2%"], "10", "2%"),
        (["--null", "9,5", "--tolerance", "0,2"], "9.5", 0.2),
        (["--tolerance", "10 +/- 0.5"], "10", 0.5),
    ],
)
def test_a_tolerance_as_people_write_it(flags, null, tolerance):
    text = pd.Series(NOISE[:, 0] + 10).to_csv()
    settings = record("run", "-", *flags, stdin=text)["settings"]
    assert (settings["null"], settings["tolerance"]) == (null, tolerance)


def test_the_command_says_little_unless_asked():
    words = "run", CASES / "short_correlated.csv", "--null", 50
    short, long = (invoke(*words, *more).stdout for more in ([], ["--verbose"]))
    assert "Level against Date." in short
    assert short.count("Note:") == 1
    assert [part in text for part in ("Tₙ", "Data on lines") for text in (short, long)] == [
        False,
        True,
    ] * 2


def test_a_screens_workbook_calls_alpha_by_its_name(tmp_path):
    text = pd.DataFrame(NOISE[:, :3] + 7).add_prefix("s").to_csv(index_label="t")
    invoke("screen", "-", "--fit", "constant", "--out", tmp_path / "s.xlsx", stdin=text)
    sheet = pd.read_excel(io.BytesIO((tmp_path / "s.xlsx").read_bytes()), engine="calamine")
    assert sheet["level"].between(6, 8).all()
    assert "alpha" in sheet
