"""Codes, marks, elapsed times, code pages, and what workbooks and Parquet hide."""

import io
import warnings

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from mstest_core import read_surface, read_table
from tests.command import invoke, record, run_fresh

NOISE = [50.2, 49.1, 51.7, 48.8, 50.9, 49.6]


def column(cells, above="", name="v", **options):
    """The values, and the warnings as one text."""
    body = "".join(f"{row};{cell}\n" for row, cell in enumerate(cells))
    with warnings.catch_warnings(record=True, action="always") as raised:
        values = read_table(f"{above}i;{name}\n{body}".encode(), [name], **options)[name]
    values = values.dt.total_seconds() if values.dtype.kind == "m" else values
    return values.dropna().tolist(), " ".join(str(own.message) for own in raised)


@pytest.mark.parametrize(
    ("code", "above", "options"),
    [
        ("-99.90", "", {"missing": -99.9}),
        ("-1", "", {"missing": ["-1", 0]}),
        ("OVER", "", {"missing": "over"}),
        ("-9999", "NODATA_value -9999\n", {}),
        ("999.9", "# 999.9 means that the value is missing.\n", {}),
        ("-1", "Missing values are given as -1\n", {}),
    ],
)
def test_a_given_or_declared_code_is_left_out_and_counted(code, above, options):
    values, said = column([code, *NOISE, code], above, **options)
    assert values == NOISE
    assert "2 rows where 'v' is" in said
    assert "code for a missing value, such as" in said


@pytest.mark.parametrize(
    ("cells", "above"),
    [
        ([3, 1, 3, 8, 2], "Missing values: 3\n"),
        ([97, 99, 100, 99, 104], "# missing = 99\n"),
        ([99.9, 99.5, 99.9, 98.7, 97.2], ""),
        ([-99, -120, -80, -99, -101], ""),
        ([1, 4, 2, 999, 3], ""),
    ],
)
def test_ordinary_values_are_no_codes(cells, above):
    assert column(cells, above) == (cells, "")


def test_a_likely_code_is_a_doubt_with_a_remedy():
    cells = [-9999, *NOISE * 3, -9999]
    values, said = column(cells)
    assert values == cells
    assert "Try missing=['-9999']" in said
    data = "\n".join(map(str, ["v", *cells]))
    assert "Try --missing -9999." in invoke("run", "-", stdin=data).stdout
    assert "Try --missing -9999." in invoke("screen", "-", stdin=data).stdout
    assert record("run", "-", stdin=data)["doubts"][0]["remedy"] == {"missing": ["-9999"]}
    answer = record("run", "-", "--missing", -9999, "--null", 50, stdin=data)
    assert (answer["n"], answer["doubts"]) == (18, [])
    with pytest.warns(UserWarning, match="-999 in the matrix"):
        read_surface(b",1,2,3,4\nA,5,3,1,9\nB,2,-999,7,1\n")


def test_marks_and_flags_are_kept_but_units_are_no_flags():
    values, said = column(
        ["1.5", "2.5*", "3.* ", "3.5 e", "4.5(p)", "*5.5", "6.5†", "7.5[1]", "8k", "9 mM"]
    )
    assert values == [1.5, 2.5, 3, 3.5, 4.5, 5.5, 6.5, 7.5]
    assert "Kept 7 numbers" in said
    assert "'8k', '9 mM'" in said


@pytest.mark.parametrize(
    ("cells", "seconds"),
    [
        (["50:00", "55:00", "1:00:00"], [3000, 3300, 3600]),
        (["10:15", "10:15:30", "10:16"], [36_900, 36_930, 36_960]),
        (["23:00:00", "1.00:00:00", "1.01:00:00"], [82_800, 86_400, 90_000]),
        (["0 days 23:00:00", "1 day, 0:00:00", "-1 day, 18:00:00"], [82_800, 86_400, -21_600]),
        (["-0:30:00", "0:00:00", "0:30:00"], [-1800, 0, 1800]),
        (["00:59.5", "01:00.5"], [59.5, 60.5]),
        (["0 h", "0 h 30 min", "1 h 5 min 10 s"], [0, 1800, 3910]),
        (["0", "30s", "2min", "1.5h"], [0, 30, 120, 5400]),
        (["0 min", "10 min", "20.5 min"], [0, 10, 20.5]),
    ],
)
def test_elapsed_times(cells, seconds):
    assert column(cells) == (seconds, "")


def test_times_that_may_be_minutes_say_how_they_were_read():
    assert "hours and minutes" in column(["0:00", "20:00", "40:00"])[1]
    assert "hours and minutes" in column(["0:00", "0:30", "1:00"])[1]


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("时间,温度", "gbk"),
        ("Χρόνος,Θερμοκρασία", "cp1253"),
        ("Время,Масса", "cp1251"),
        ("時間,温度", "cp932"),
        ("시간,온도", "cp949"),
    ],
)
def test_a_short_header_in_a_code_page_is_read_rightly_or_offered(names, encoding):
    data = f"{names}\n1,2.5\n2,3.5\n".encode(encoding)
    with warnings.catch_warnings(record=True, action="always") as raised:
        found = ",".join(read_table(data))
    assert found == names or f"encoding='{encoding}'" in str(raised[0].message)
    assert found == names or encoding not in ("gbk", "cp1253")


def test_an_uncertain_code_page_is_a_doubt():
    data = "时间,温度\n1,2.5\n2,3.5\n".encode("gbk")
    (doubt,) = (d for d in record("run", "-", stdin=data)["doubts"] if d["topic"] == "encoding")
    assert "'时间' (gbk)" in doubt["text"]
    assert "Try --encoding" in invoke("run", "-", "-v", stdin=data).stdout
    assert "encoding" not in str(record("run", "-", "--encoding", "gbk", stdin=data)["doubts"])


def xlsx(fill, **options):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, options) as book:
        fill(book.add_worksheet(), book.add_format)
    return output.getvalue()


@pytest.mark.parametrize("form", ["h:mm:ss", "[h]:mm:ss", "mm:ss.0"])
@pytest.mark.parametrize("date_1904", [False, True])
def test_a_workbooks_times_pass_a_day_and_go_below_zero(form, date_1904):
    days = [-1.25, -0.25, 0, 0.5, 1, 1.75, 70.5]

    def fill(sheet, style):
        sheet.write_row(0, 1, ["t", "y"])
        sheet.write_column(1, 1, days, style({"num_format": form}))
        sheet.write_column(1, 2, [1.5] * 7)

    times = read_table(xlsx(fill, date_1904=date_1904), ["2"])["2"]
    assert list(times / pd.Timedelta(days=1)) == days


def test_the_dates_of_1900_stay_dates():
    output, dates = io.BytesIO(), pd.date_range("1900-03-01", periods=9, freq="MS")
    pd.DataFrame({"t": dates, "y": 1.5}).to_excel(output, index=False, engine="xlsxwriter")
    assert list(read_table(output.getvalue())["t"]) == list(dates)


def merged_xlsx():
    def fill(sheet, style):
        sheet.merge_range(0, 0, 0, 2, "A title")
        sheet.write(1, 0, "dose")
        sheet.merge_range(1, 1, 1, 2, "K")
        for row, dose in ((2, 1), (4, 10)):
            sheet.merge_range(row, 0, row + 1, 0, "")
            sheet.write(row, 0, dose)
        for row in range(2, 6):
            sheet.write_row(row, 1, [row + 0.5, row + 0.25])
        sheet.write_formula(4, 1, "=1/0", None, "#DIV/0!")

    return xlsx(fill)


def merged_xls():
    book, output = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data")
    for place in ((0, 0, 0, 2, "A title"), (1, 1, 1, 2, "K"), (2, 3, 0, 0, 1), (4, 5, 0, 0, 10)):
        sheet.write_merge(*place)
    sheet.write(1, 0, "dose")
    for row in range(2, 6):
        sheet.row(row).set_cell_error(1, "#DIV/0!") if row == 4 else sheet.write(row, 1, row + 0.5)
        sheet.write(row, 2, row + 0.25)
    book.save(output)
    return output.getvalue()


def merged_ods():
    def cell(value, **spans):
        if value is None:
            return table.CoveredTableCell()
        kind = (
            {"valuetype": "string"}
            if isinstance(value, str)
            else {"valuetype": "float", "value": value}
        )
        own = table.TableCell(**kind, **spans)
        own.addElement(text.P(text=str(value)))
        return own

    book, sheet, output = (
        opendocument.OpenDocumentSpreadsheet(),
        table.Table(name="D"),
        io.BytesIO(),
    )
    rows = [[cell("dose"), cell("K", numbercolumnsspanned=2), cell(None)]]
    for row, dose in enumerate((1, None, 10, None), start=2):
        y = "#DIV/0!" if row == 4 else row + 0.5
        rows.append([cell(dose, numberrowsspanned=2), cell(y), cell(row + 0.25)])
    for cells in rows:
        sheet.addElement(line := table.TableRow())
        for own in cells:
            line.addElement(own)
    book.spreadsheet.addElement(sheet)
    book.write(output)
    return output.getvalue()


@pytest.mark.parametrize("make", [merged_xlsx, merged_xls, merged_ods])
def test_merged_cells_and_errors(make):
    with pytest.warns(UserWarning, match="merged|error") as raised:
        found = read_table(make())
    assert list(found) == ["dose", "K", "K (2)"]
    np.testing.assert_array_equal(
        found[["dose", "K"]].astype(float).T, [[1, 1, 10, 10], [2.5, 3.5, np.nan, 5.5]]
    )
    assert "'K' is a spreadsheet error, such as '#DIV/0!'" in str(raised[-1].message)


@pytest.mark.parametrize("frequency", ["M", "Q", "D"])
def test_parquet_periods_are_dates_with_or_without_pandas_knowing_them(frequency, tmp_path):
    periods = pd.period_range("2020-01", periods=30, freq=frequency)
    pd.DataFrame({"t": periods, "y": 1.5}).to_parquet(file := tmp_path / "p.parquet")
    assert list(read_table(file)["t"]) == list(periods.to_timestamp())
    if frequency == "M":  # in a new process, where Arrow has not met the type
        assert "January 2020" in run_fresh("run", file).stdout.decode()
