"""Files as instruments and agencies write them, through the command and the library."""

import shlex
from pathlib import Path

import pandas as pd
import pytest

from mstest_core import read_surface, read_table
from mstest_core.questions.asking import one_test_of
from mstest_core.report.words.commands import flag_words
from mstest_core.tables.options import ReadOptions
from mstest_core.tables.reader import read
from tests.command import invoke, record
from tests.reproducing import by_command, by_python

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
CASES = Path(__file__).parents[1] / "cases"
LINE = "--fit linear --loss squares --n-resamples 19"


def run(line):
    name, *flags = shlex.split(line)
    return record("run", CASES / name, *flags)


def ends(values):
    values = values.dropna()
    values = values.dt.total_seconds() if values.dtype.kind == "m" else values
    return len(values), values.iloc[0], values.iloc[-1]


@pytest.mark.parametrize(
    ("name", "x", "y", "options", "expected"),
    [
        ("stacked_reads.txt", "Time", "A1", {}, (12, 0.204, 0.209)),
        ("stacked_reads.txt", "Time", "A1", {"table": 2}, (12, 882, 907)),
        ("stacked_reads.txt", "Time", "A1", {"table": "glow"}, (12, 882, 907)),
        ("qpcr_sections.txt", "Cycle", "Rn", {"header": 4}, (15, 1.093, 1.118)),
        ("qpcr_sections.txt", "Cycle", "DyeP", {}, (15, 25836.2, 26376.6)),
        ("qpcr_sections.txt", "Cycle", "4", {"table": "[Dyes]"}, (15, 51672.3, 52753.2)),
        ("second_table_wider.dta", "Freq", "Zre", {}, (9, 204.0, 212.3)),
        ("second_table_wider.dta", "Freq", "Zre", {"header": 22}, (9, 204.0, 212.3)),
        ("second_table_wider.dta", "T", "Vf", {}, (14, -0.3128, -0.3116)),
        ("comment_header_two_lines.txt", "date", "average", {}, (24, 1900.49, 1917.74)),
        ("r_write_table_tab.tsv", "dose", "resp", {}, (12, 3.6, 20.03)),
        ("logger_four_headers.dat", "TIMESTAMP", "Air_Avg", {}, (16, 8.28, 8.27)),
        ("gauge_rdb.txt", "datetime", "flow_va", {}, (14, 373, 408)),
        ("scope_start_increment.csv", "row number", "CH1", {}, (20, 0.99, 1.11)),
        ("scope_settings_beside_data.csv", "row number", "4", {}, (30, -0.00005, 0.00024)),
        ("scope_settings_beside_data.csv", "4", "5", {}, (30, 0.45, 0.51)),
        ("code_minus_99.txt", "week", "level", {}, (37, 50.2, pytest.approx(58, abs=1))),
        ("years_with_stars.txt", "YEAR", "JAN", {}, (20, 1.5, -1.57)),
        ("estimated_marks.txt", "yyyy", "tmax", {}, (20, 13.3, 13.8)),
        ("stars_touch_number.txt", "Year", "Jan", {}, (12, -21, -25)),
        ("stars_touch_number.txt", "Year", "D-N", {}, (11, -23, -19)),
        ("elapsed_past_24h.xlsx", "Time", "OD", {}, (16, 0.1, 1.007)),
        ("seconds_with_unit.txt", "Time", "B2", {}, (12, 0.315, 0.308)),
        ("years_as_columns.csv", "Year", "Northland", {"transpose": True}, (12, 20.1, 25.8)),
    ],
)
def test_named_columns(name, x, y, options, expected):
    assert ends(read_table(CASES / name, [x, y], **options)[y]) == expected
    flags = flag_words({"x": x, "y": y, **options})
    assert record("run", CASES / name, *flags)["n"] == expected[0]


@pytest.mark.parametrize(
    ("name", "x", "expected"),
    [
        ("comment_header_two_lines.txt", "date", (24, 2031.0417, 2032.9583)),
        ("r_write_table_tab.tsv", "dose", (12, 0.5, 6.0)),
        ("years_with_stars.txt", "YEAR", (20, 2011, 2030)),
        ("minutes_then_hours.txt", "Time", (16, 0, 4500)),
        ("elapsed_past_24h.xlsx", "Time", (16, 900, 45.25 * 3600)),
        ("seconds_with_unit.txt", "Time", (12, 0, 6600)),
        ("scope_start_increment.csv", "Start + Increment", (20, -0.001, pytest.approx(0.0009))),
        ("station_year_month.txt", "yyyy + mm", (36, *map(pd.Timestamp, ("2031-01", "2033-12")))),
    ],
)
def test_x(name, x, expected):
    assert ends(read_table(CASES / name, [x])[x]) == expected


@pytest.mark.parametrize(
    ("line", "x", "y", "expected"),
    [
        ("scope_start_increment.csv --y CH1", "Start + Increment", "CH1", (20, 0.99, 1.11)),
        ("scope_settings_beside_data.csv", "Column 4", "Column 5", (30, 0.45, 0.51)),
        ("station_year_month.txt", "yyyy + mm", "tmax", (36, 10.6, 10.6)),
        ("spectrum_padded_name.ttt", "Wave", "Transmittance", (20, 29.7682, 29.7457)),
        (
            "comment_header_two_lines.txt",
            "Column 1 + Column 2",
            "monthly average",
            (24, 1900.49, 1917.74),
        ),
        ("table.csv.gz", "x", "y", (12, 3.15, 2.81)),
        ("nested_records.json", "dateTime", "value", (12, 92, 94)),
    ],
)
def test_the_first_choice(line, x, y, expected):
    answer = run(line)
    assert (answer["settings"]["x"], answer["settings"]["y"], answer["n"]) == (x, y, expected[0])
    assert ends(read_table(CASES / line.split()[0])[y]) == expected


@pytest.mark.parametrize(
    ("line", "parameters"),
    [
        (f"comment_header_two_lines.txt --x date --y average {LINE}", [-16134.4, 8.87958]),
        (f"r_write_table_tab.tsv --x dose --y resp {LINE}", [2.03212, 2.98217]),
        (f"code_minus_99.txt {LINE}", [49.9317, 0.201743]),
        (f"minutes_then_hours.txt --x Time --y A1 {LINE}", [0.0969191, 0.000100564]),
        (
            "triplicates.csv --x Dose --y 2 --y 3 --y 4 --fit 4pl --loss squares --n-resamples 19",
            [6.2462, 93.007, 3.9072, -1.1772],
        ),
    ],
)
def test_fits(line, parameters):
    assert list(run(line)["parameters"].values()) == pytest.approx(parameters, rel=5e-5)


@pytest.mark.parametrize(
    ("name", "options", "rows", "expected"),
    [
        ("plate_then_settings.csv", {}, "ABCDEFGH", (96, 0.39, 0.403)),
        ("two_plates.csv", {}, "ABCDEFGH", (96, 0.526, 0.521)),
        ("two_plates.csv", {"table": "tray 2"}, "ABCDEFGH", (96, 1.481, 1.471)),
        ("plate_text_numbers.xlsx", {}, "ABCDEFGH", (96, 0.3065, 0.2803)),
        ("plate_three_lines_per_row.txt", {}, "ABCDEFGH", (96, 0.901, 0.857)),
        ("plate_three_lines_per_row.txt", {"table": "less blank"}, "ABCDEFGH", (96, 0.851, 0.807)),
        ("plate_no_row_letters.txt", {}, "ABCDEFGH", (96, 0.629, 0.596)),
        ("well_list.txt", {}, "ABCD", (24, 24.14, 24.15)),
    ],
)
def test_plates(name, options, rows, expected):
    cells = read_surface(CASES / name, **options)
    assert ends(cells["value"]) == expected
    assert "".join(map(str, cells["row"].unique())) == rows
    assert list(cells["column"].unique()) == list(range(1, expected[0] // len(rows) + 1))
    assert record("run", CASES / name, "--matrix", *flag_words(options))["n"] == len(cells)


@pytest.mark.parametrize(
    ("line", "note"),
    [
        ("stacked_reads.txt", "Not used: 2: 'Glow 480,515', lines 22 to 33."),
        ("plate_three_lines_per_row.txt --matrix", "The file holds 3 tables."),
        ("plate_then_settings.csv --matrix", "lines below the table"),
        ("code_minus_99.txt", "3 rows where 'level' is the file's code for a missing value"),
        ("estimated_marks.txt", "Kept 5 numbers with a mark or flag in 'tmax'"),
        ("years_with_stars.txt", "1 line of notes or totals at the foot, from '** from the newer"),
        ("r_write_table_tab.tsv", "taken as the row's name"),
        ("triplicates.csv --y 2 --y 3", "Pooled 'Compound K', 'Column 3'"),
    ],
)
def test_notes(line, note):
    assert note in " ".join(run(line)["notes"])


@pytest.mark.parametrize(
    "name", ["logger_four_headers.dat", "gauge_rdb.txt", "station_year_month.txt"]
)
def test_a_row_of_units_or_formats_is_not_left_out_as_data(name):
    assert "Left out" not in " ".join(run(name)["notes"])


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("stacked_reads.txt --table 3", "There is no table '3'. Choose by number: 1: 'Absorbance"),
        ("two_plates.csv --matrix --table tray", "Several tables are called 'tray'"),
        ("qpcr_sections.txt --y Ct", "The file's tables are 1: 'Curves'"),
        ("scope_settings_beside_data.csv --y 3", "'Column 2' (2), 'Column 4' (4)"),
        ("triplicates.csv --y 2 --y 2", "both 'Compound K'"),
        ("two_plates.csv --matrix --y 3", "in its labels"),
        ("well_list.txt --where Name=Tube", "No row has 'Tube' in 'Name'. Its values are 'Tube 1'"),
        ("well_list.txt --where Name", "COLUMN=VALUE"),
        ("well_list.txt --matrix --x-range 1:3", "no range of x"),
        ("triplicates.csv --x-range 9:1", "ends before it starts"),
        ("triplicates.csv --x-range low", "as in 0:50"),
        ("triplicates.csv --x-range 400:", "no row with 'Dose' within 400:"),
    ],
)
def test_refusals(line, message):
    name, *flags = line.split()
    done = invoke("run", CASES / name, *flags)
    assert done.exit_code == 2
    assert message in done.stderr


def test_series_along_rows_can_be_screened():
    flags = ["--transpose", "--fit", "linear", "--n-resamples", 19]
    answer = record("screen", CASES / "years_as_columns.csv", *flags)
    assert [(row["n"], row["error"]) for row in answer["series"]] == [(12, "")] * 6
    assert "Northland" in [row["series"] for row in answer["series"]]
    assert answer["settings"]["x"] == "Year"


@pytest.mark.parametrize(
    ("name", "xs", "ys", "options", "n"),
    [
        ("triplicates.csv", [], ["2", "3", "4"], {"x_range": "0.3:"}, 21),
        ("triplicates.csv", ["row number"], ["2", "3"], {"x_range": "2:7"}, 12),
        ("stacked_reads.txt", [], [], {"table": "2", "x_range": "0:10:00:1:30:00"}, 9),
        ("qpcr_sections.txt", ["Cycle"], ["DyeQ"], {"where": ["Well=1"]}, 15),
        ("station_year_month.txt", [], [], {"x_range": "2032:2033-06"}, 18),
        ("station_year_month.txt", [], [], {"where": ["mm=1", "mm=2", "yyyy=2032"]}, 2),
        ("estimated_marks.txt", [], [], {"missing": ["14.5", "12.9*"]}, 16),
        ("years_as_columns.csv", [], ["Farisle"], {"transpose": True}, 12),
        ("well_list.txt", ["Pos"], [], {}, 24),
    ],
)
def test_the_shown_code_gives_the_same_points(name, xs, ys, options, n, monkeypatch):
    monkeypatch.chdir(CASES)
    table = read(Path(name).read_bytes(), ReadOptions(**options), xs + ys)
    question = one_test_of(name, table, xs, ys, {}, reference={"null": "1"})
    view = question.run()
    result = by_python(question)
    answer = by_command(question)
    assert len(view.design) == result.n == answer["n"] == n
    assert view.calibration.statistic == result.statistic == answer["statistic"]
    assert view.table.equals(getattr(result, view.scores.listed_as))


def test_an_open_file_reads_the_same_twice():
    with open(CASES / "triplicates.csv", "rb") as file:
        assert read_table(file).shape == read_table(file).shape == (8, 4)
        file.read()
        assert read_table(file).shape == (8, 4)
