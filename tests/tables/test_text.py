import contextlib
import csv
import io
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mstest_core import InputError, read_table
from mstest_core.tables import limits
from mstest_core.tables.choice import chosen_columns
from mstest_core.tables.options import Ambiguous, ReadOptions
from mstest_core.tables.reader import read
from mstest_core.tables.selection import notes_on, readings

X, Y = [1, 2, 3, 4], [2.5, -1250.75, 0.125, 7]
BODY = "1,2.5\n2,-1250.75\n3,0.125\n4,7\n"
SPACED = BODY.replace(",", "   ")


def rows_left_out(table, names):
    return [note.text for note in notes_on(table, names)]


def table_of(text, **options):
    return read(text.encode(), ReadOptions(**options))


@pytest.mark.parametrize(
    "text",
    [
        "x,y\n" + BODY,
        "sep=;\nx;y\n" + BODY.replace(",", ";").replace(".", ","),
        'x,y\n1,"2,5"\n2,"-1.250,75"\n3,"0,125"\n4,7\n',
        'x,y\n1,$2.50\n2,"($1,250.75)"\n3,$ .125\n4,$7\n',
        "x\ty\n1\t2,5 %\n2\t−1 250,75 %\n3\t0,125 %\n4\t+7 %\n",
        "x|y\n1|0.25D+01\n2|-1'250.75\n3|0.125+000\n４|7.\n",
        " X , Y \n" + BODY.replace(",", " , "),
        "Run 7, second try\n\nx,y\n" + BODY,
        '"Untitled\nx,y\n' + BODY,
        "Gain,5\nOffset,0.1\n" * 15 + "x,y\n" + BODY,
        "[Header]\n100,200\n[Data]\nx,y\n" + BODY,
        "# made by hand\n# x,y\n" + BODY,
        "x,y\n# first day\n" + BODY,
        "x,y\ns,mV\n" + BODY,
        "x,y\n(h),[furlongs]\n" + BODY,
        ",,,\n,x,,y\n,,,\n" + "".join(f",{a},,{b}\n" for a, b in zip(X, Y, strict=True)),
        "x,y\n" + BODY + "\nTotal,-1241.125\nSource: our lab, 2020\n",
        "x,y\n1,2.5\n2,-1250.75\nx,y\n3,0.125\n# pause\n4,7",
        "x,y,\n" + BODY.replace("\n", ",\n"),
        'x,y,note\n1,2.5,"two\nlines"\n2,-1250.75\n3,0.125,"a, b"\n4,7,5" pipe\n',
        "| x | y |\n|---|---|\n" + "".join(f"| {a} | {b} |\n" for a, b in zip(X, Y, strict=True)),
        "A title of five words\nx y\n" + SPACED,
        "x    y\n---  ----\n" + SPACED,
        "  b1 = 1  2  3.5E+00\n  2 Parameters\n\nData:  x   y\n" + SPACED,
        '"x" "y"\n' + "".join(f'"{a}" {a} {b}\n' for a, b in zip(X, Y, strict=True)),
        "x y\n" + SPACED.replace(".", ","),
        "x  note  y\n1  aa    2.5\n2        -1250.75\n3  bb    0.125\n4  cc    7\n",
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_each_gives_the_clean_table(text):
    assert read_table(text.encode(), ["x", "y"]).to_dict("list") == {"x": X, "y": Y}


@pytest.mark.parametrize("above", ["", "My data\n", "Gain,5\nOffset,3\n"])
def test_no_header(above):
    assert read_table((above + BODY).encode()).to_dict("list") == {"Column 1": X, "Column 2": Y}


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("y,y,,y\n1,2,3,4\n5,7,7,8\n", ["y", "y (2)", "Column 3", "y (3)"]),
        ("time,400,500\n1,2.5,3\n2,7,7\n", ["time", "400", "500"]),
        (",1,2,3,4\nA,5,3,1,9\nB,2,2,7,1\n", ["Column 1", "1", "2", "3", "4"]),
        ("Run time  Flow rate\n" + SPACED, ["Run time", "Flow rate"]),
        ("t (s) m (kg)\n" + SPACED, ["t (s)", "m (kg)"]),
        ("Date Time v\n2020-01-01 10:00 1.5\n2020-01-01 11:00 2\n", ["Date Time", "v"]),
        ("Operator,Ann\ntime,mass\n" + BODY, ["time", "mass"]),
    ],
)
def test_names(text, names):
    assert table_of(text).names == names


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(("Größe °C", e) for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")),
        ("Температура воздуха на улице", "cp1251"),
    ],
)
@pytest.mark.filterwarnings("ignore:The file does not say which encoding")
def test_encodings(name, encoding):
    assert list(read_table(f"x,{name}\r\n{BODY}".encode(encoding))) == ["x", name]


@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%d", "%Y/%m/%d %H:%M", "%Y-%m-%dT%H:%M:%S.%f", "%Y%m%d", "%d.%m.%Y %H:%M:%S"),
        *("%d/%m/%Y", "%m/%d/%y %I:%M %p", "%d-%b-%y", "%B %d, %Y", "%a, %d %b %Y %H:%M:%S GMT"),
        *("%Y-%m-%d %H:%M:%S%z", "%Y-%m", "%b %Y"),
    ],
)
def test_dates(form):
    cells = pd.date_range("2019-12-01 00:30", periods=9, freq="173h", tz="Etc/GMT+5").strftime(form)
    text = "date;y\n" + "".join(f"{cell};1.5\n" for cell in cells)
    expected = pd.to_datetime(cells, format=form, utc="GMT" in form)
    assert list(read_table(text.encode())["date"]) == list(expected)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (
            ["2020-03-29T01:30+01:00", "2020-03-29T03:30+02:00"],
            ["2020-03-29 00:30Z", "2020-03-29 01:30Z"],
        ),
        (["03.04.2020", "04.04.2020"], ["2020-04-03", "2020-04-04"]),
        (["1959Q1", "1959Q4"], ["1959-01-01", "1959-10-01"]),
        (["44197", "44197.5"], ["2021-01-01", "2021-01-01 12:00"]),
        (["1600-02-28", "2020-02-30"], ["1600-02-28", None]),
    ],
)
def test_special_dates(cells, expected):
    column = table_of("date,y\n" + "".join(f"{cell},1\n" for cell in cells)).column("date")
    assert list(column.values) == [pd.Timestamp(value) for value in expected]
    assert list(column.unreadable) == [value is None for value in expected]


def test_times_of_day_alone_and_beside_a_date():
    table = table_of("day,clock,y\n2020-01-01,23:59:30,1\n2020-01-02,0:00:30.5,2\n")
    assert list(table.column("clock").values.dt.total_seconds()) == [86370, 86430.5]
    x, _ = chosen_columns(table)
    assert table.column(x).values.diff()[1] == pd.Timedelta(seconds=60.5)


@pytest.mark.parametrize(
    ("text", "option", "answers"),
    [
        (
            "v;y\n03/04/2020;1\n04/04/2020;2\n",
            "date_order",
            {"dmy": pd.Timestamp(2020, 4, 3), "mdy": pd.Timestamp(2020, 3, 4)},
        ),
        ("v\ty\n1,234\t1\n2,500\t2\n", "decimal", {"point": 1234, "comma": 1.234}),
        ("v;y\n1.234;1\n2.500;2\n", "decimal", {"point": 1.234, "comma": 1234}),
        ("3,25\n1,5\n7,75\n", "separator", {"comma": 3, "none": 3.25}),
    ],
)
def test_true_ambiguity_is_a_question(text, option, answers):
    with pytest.raises(Ambiguous, match=f"two ways.*{option}=") as question:
        read_table(text.encode())
    assert list(question.value.choices) == list(answers)
    for choice, first in answers.items():
        assert read_table(text.encode(), **{option: choice}).iloc[0, 0] == first


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("v;y\n1,234;0,5\n2,500;2\n", 1.234),
        ("v;y\n1,234;0.5\n2,500;2\n", 1234),
        ("v,y\n1.234,1\n2.500,2\n", 1.234),
        ("v\n1,5\n2,25\n", 1.5),
        ("v\n1700000000000000001\n1700000000000000002\n", 1700000000000000001),
    ],
)
def test_what_the_file_settles_is_no_question(text, first):
    assert read_table(text.encode())["v"][1] == first


def test_every_row_left_out_is_counted_with_its_reason():
    text = "x,y\n1,<0.5\n2,NA\n3,#N/A\n4,-\n5,1.5\n6,oops\n7,1,234.5\n8,2.5\n9,3\nThe end\n"
    notes = " ".join(rows_left_out(table_of(text), ["x", "y"]))
    assert "2 rows where 'y' is not a number, such as '<0.5', 'oops' (first: line 2)" in notes
    assert "detection limit" in notes
    assert "3 rows where 'y' is missing (first: line 3)" in notes
    assert "1 row with more numbers than there are columns (first: line 8)" in notes
    assert "1 line of notes or totals at the foot, from 'The end'" in notes
    with pytest.warns(UserWarning, match="<0.5"):
        read_table(b"x,y\n1,<0.5\n2,3\n")


def test_the_account_tells_how_the_file_was_understood():
    account = " ".join(readings(table_of("Title\nx;y\ns;kg\n1;2,5 €\n\n2;3 €\n"), ["y"]))
    assert account == (
        "Text (utf-8), separated by semicolons. Skipped 1 line above the table. "
        "Column names from line 2. Units from line 3. Data on lines 4 to 6, 1 of them empty. "
        "'y' read as numbers with a decimal comma, as written without €. Numbers not used: 'x'."
    )


def test_header_can_be_overridden():
    assert table_of("10,20\n" + BODY, header=1).names == ["10", "20"]
    assert table_of("x,y\n" + BODY, header=0).names == ["Column 1", "Column 2"]


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("id,dose,height", ("dose", "height")),
        ("Unnamed: 0,y,x", ("x", "y")),
        ("sample_id,mass,time", ("time", "mass")),
        ("run,mass,PatientID", ("run", "mass")),
        (",a,b", ("a", "b")),
    ],
)
def test_first_choice_of_columns(header, expected):
    assert chosen_columns(table_of(f"{header}\n1,0.5,9\n2,0.7,4\n3,0.2,6\n")) == expected


def test_a_single_column_goes_against_its_row_number_and_an_id_is_never_y():
    assert chosen_columns(table_of("mass\n3.5\n1\n2\n")) == (None, "mass")
    with pytest.raises(InputError, match="only identifiers"):
        chosen_columns(table_of("id,name\n1,a\n2,b\n"))


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (b"", {}, "empty"),
        (b"a,b\nc,d\n", {}, "No numbers"),
        (b"%PDF-1.4", {}, "PDF"),
        (bytes(range(256)), {}, "not a table"),
        (b"<html><body>1</body>", {}, "HTML"),
        (b"x,y\n1,2\n", {"columns": ["z"]}, "no column 'z'.*'x', 'y'"),
        (b"x,y\n1,2\n", {"header": 9}, "Line 9"),
        (b"x,y\n1,2\n", {"separator": "::"}, "no separator"),
        (b"x,y\n1,2\n", {"encoding": "rot13"}, "no encoding"),
        (b"\xe4,y\n1,2\n", {"encoding": "utf-8"}, "not valid utf-8"),
        ("no such file.csv", {}, "Cannot read 'no such file.csv'"),
    ],
)
def test_refusals(data, options, message):
    with pytest.raises(InputError, match=message):
        read_table(data, **options)


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ("MAX_BYTES", "larger than"),
        ("MAX_ROWS", "rows"),
        ("MAX_COLUMNS", "columns"),
        ("MAX_CELLS", "cells"),
    ],
)
def test_limits(monkeypatch, limit, message):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match=message):
        table_of("x,y\n" + BODY)


@settings(max_examples=250)
@given(
    seed=st.integers(0, 10**6),
    separator=st.sampled_from(",;\t| "),
    comma=st.booleans(),
    grouped=st.booleans(),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    title=st.sampled_from([[], ["Trial 12, 3 May"], ["# rig 2", "Operator: Zoë", ""]]),
    units=st.booleans(),
    labels=st.booleans(),
    missing=st.sampled_from(["NA", "#N/A", "n/a", "-"]),
    foot=st.sampled_from([[], ["", "Checked by the night shift"]]),
)
def test_tables_in_random_dialects_read_back(
    seed,
    separator,
    comma,
    grouped,
    quoting,
    line_end,
    encoding,
    title,
    units,
    labels,
    missing,
    foot,
):
    rng = np.random.default_rng(seed)
    values = np.round(rng.normal(size=(rng.integers(6, 30), 2)) * 10.0 ** rng.integers(0, 6, 2), 2)
    values[rng.integers(len(values)), 1] = np.nan

    def spell(value):
        text = f"{value:,.2f}" if grouped else f"{value:.2f}"
        return (
            missing
            if np.isnan(value)
            else text.translate(str.maketrans(",.", ".,") if comma else {})
        )

    rows = [["dose", "größe"], *[["mg", "µm"]] * units, *([spell(a), spell(b)] for a, b in values)]
    if labels:
        rows = [
            [label, *row]
            for label, row in zip(
                ["site", *["-"] * units, *["St. Ann, 2"] * 30], rows, strict=False
            )
        ]
    text = io.StringIO(newline="")
    text.writelines(line + line_end for line in title)
    csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=line_end).writerows(rows)
    text.writelines(line + line_end for line in foot)
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        table = read_table(text.getvalue().encode(encoding), ["dose", "größe"])
    np.testing.assert_array_equal(table.to_numpy(float), values)


PIECES = [
    *',;\t| "\n\n\n#-.:%1',
    *("x", "y", "12", "1,234", "2.5e3", "1e9999", "NA", "<1", "03/04/20", "2020-01-01", "12:30"),
    *(
        "9999-12-31T23:59-12:00",
        "0000-00-00",
        "sep=",
        "Total",
        "[",
        "]",
        "{",
        "}",
        '"a":',
        "\ue000",
    ),
]


@settings(max_examples=700)
@given(
    st.binary()
    | st.text().map(str.encode)
    | st.lists(st.sampled_from(PIECES), max_size=40).map(lambda pieces: "".join(pieces).encode()),
    st.sampled_from(
        [{}, {}, {"header": 1}, {"header": 0}, {"separator": "space"}, {"date_order": "ymd"}]
    ),
)
def test_any_input_gives_a_table_or_an_input_error(data, options):
    with contextlib.suppress(InputError):
        table = read(data, ReadOptions(**options))
        assert all(len(table.column(name).values) == len(table) for name in table.names)
        assert all(isinstance(note, str) for note in rows_left_out(table, table.names))
        assert chosen_columns(table)[1] in table.names


@pytest.mark.parametrize(
    ("name", "cells", "seconds", "is_doubted"),
    [
        ("time (mm:ss)", ["00:30", "14:30"], [30, 870], False),
        ("time (hh:mm)", ["23:00", "00:30"], [82_800, 88_200], False),
        ("time", ["01:00", "23:00", "02:00"], [3600, 82_800, 7200], True),
    ],
)
def test_stopwatches_and_midnight(name, cells, seconds, is_doubted):
    table = table_of(f"{name},y\n" + "".join(f"{cell},1.5\n" for cell in cells))
    assert list(table.column(name).values.dt.total_seconds()) == seconds
    assert bool(rows_left_out(table, [name])) == is_doubted


def test_spaces_inside_cells_do_not_outvote_a_header():
    assert table_of("conc,y\n1 nM,2\n10 nM,3\n100 nM,4\n").names == ["conc", "y"]
