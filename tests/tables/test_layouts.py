"""More files of the kinds in `tests/cases`: where tables end, and whose the names are."""

import gzip
import io
import json
import zipfile

import pytest

from mstest_core import InputError, read_surface, read_table
from mstest_core.tables import limits
from mstest_core.tables.choice import chosen_columns
from mstest_core.tables.reader import read

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
RISING = "".join(f"{i},{i}.5\n" for i in range(1, 7))
LATER = "".join(f"{i},{i}.5\n" for i in range(7, 10))


def plate(corner="", scale=1, labels="ABC"):
    rows = (f"{a},{scale}.1{i},{scale}.7,{scale}.2,{scale}.9\n" for i, a in enumerate(labels))
    return f"{corner},1,2,3,4\n" + "".join(rows)


@pytest.mark.parametrize(
    ("text", "sizes"),
    [
        (f"x,y\n{RISING}x,y\n{RISING}", [6, 6]),
        (f"x,y\n{RISING}Second run\n{RISING}{LATER}", [6, 9]),
        (f"x,y\n{RISING}x,z\n{LATER}", [6, 3]),
        (f"x,y\n{RISING}\nGain,5\nOffset,3\nMode,fast\n", [6]),
        (f"x,y\n{RISING}\nx,y\n{LATER}", [9]),
        (f"x,y\n{RISING}\nPage 2\nx,y\n{LATER}", [10]),  # the page number is a row without x
        (f"x,y\n{RISING}\n{RISING}", [12]),
        (f"x,y\n{RISING}Pump changed at noon, see the log\n{LATER}", [10]),
        (f"x,y\n{RISING}ERR,ERR\n{LATER}", [10]),
        (f"x,y\n{RISING}7 (est.),2.5\n8p,1.5\n", [8]),
        (f"x,y\n{RISING}Control,2.5\n", [7]),
        ("site,a,b\nX,1,2\nY,2,4\nZ,3\n", [3]),
        ("site,a,b\nX,NA,NA\nY,2,4\nW,3,1\nZ,NA,NA\n", [4]),
        (f"x,y\n{RISING}".replace("\n", "\n\n"), [6]),
        (plate("Row") + plate("Row", 2), [3, 3]),
        (plate(labels="ABCABC"), [3, 3]),
        (plate(labels="AABBCC"), [3, 3]),
        (plate(labels="LMN"), [3]),
        (f"UNITS,nm\nFIRST,1\nLAST,6\nPOINTS,6\nDATA\n{RISING}", [6]),
        (f"UNITS,nm\nFIRST,1\nLAST,6\nPOINTS,6\n{RISING}", [6]),
        ("Plate,Signal\n1,120\n\nResults\n,01,02,03,04\nA,11,12,13,14\nB,21,22,23,24\n", [2]),
    ],
)
def test_where_tables_begin_and_end(text, sizes):
    count = max(1, len(read(text.encode()).tables))
    assert [len(read_table(text.encode(), table=n + 1)) for n in range(count)] == sizes


def test_a_large_file_is_split_as_a_small_one_is():
    body = "".join(f"{i},{'NA' if i % 7 == 3 else 1.5}\n" for i in range(6000))
    table = read(f"Run 1\nx,y\n{body}\nRun 2\nx,y\n{body}{LATER}\nGain,5\n".encode())
    assert (len(table), table.tables[0]) == (6003, "1: 'Run 1', lines 3 to 6002")


def test_a_word_in_the_first_row_does_not_make_it_the_header():
    table = read(b"site  a  b\nnorth  oops  1\nsouth  1  3\neast  2  5\nwest  4  2\n")
    assert (table.names, len(table)) == (["site", "a", "b"], 4)


def test_plates_side_by_side_share_their_letters():
    text = ",1,2,3,,1,2,3\nA,1.5,2.1,1.1,,7.5,8.1,7.1\nB,1.4,2.2,1.2,,7.4,8.2,7.2\n"
    cells = read_surface(text.encode(), table=2)
    assert cells.iloc[[0, -1]].to_numpy().tolist() == [[1, "A", 7.5], [3, "B", 7.2]]


def test_a_kinetic_read_without_letters_is_a_plate_for_each_time():
    def one(time, v):
        return f"{time}\t30.1\t{v}.1\t{v}.7\t{v}.2\t{v}.5\n\t\t{v}.3\t{v}.1\t{v}.8\t{v}.9\n\n"

    text = "Time\tTemperature\t1\t2\t3\t4\n" + one("0:00:00", 1) + one("0:05:00", 2)
    assert list(read_surface(text.encode(), table="0:05")["value"][[0, 7]]) == [2.1, 2.9]


@pytest.mark.parametrize(
    ("text", "first_row"),
    [
        ('"x" "y"\n"1" 0.5 3\n"2" 0.7 4\n', {"x": 0.5, "y": 3}),
        ("mpg,cyl\nMazda,21.5,6\nFiat,32.4,4\n", {"mpg": 21.5, "cyl": 6}),
        ("x,y,group\n1,0.5,3,a\n2,0.7,4,b\n", {"x": 0.5, "group": "a"}),
        ("x,y\n1,0.5,ok\n2,0.7,ok\n", {"x": 1, "y": 0.5}),
        ("x,y\n0.5,3,9\n0.7,4,8\n", {"x": 0.5, "y": 3}),
        ("#YY MM WSPD\n#yr mo m/s\n2020 01 3.5\n2020 02 4.5\n", {"YY": 2020, "WSPD": 3.5}),
        ("depth,salt\nfloat,double\n0.5,3\n0.7,4\n", {"depth": 0.5, "salt": 3}),
        ("T,RECORD,Air\nTS,RN,furlong\n,,Smp\n1.5,0,3\n2.5,1,4\n", {"T": 1.5, "Air": 3}),
        ("t,Control,,Drug,\n,a,b,a,b\n1,5,3,7,2\n2,4,3,8,1\n", {"t": 1, "Drug a": 7, "b (2)": 2}),
        ("name,1990,2000,2015\nX,1.5,2,1\nY,3,1.5,2\n", {"2000": 2}),
        (
            "X,CH1,Start,Step\nSequence,Volt,-1,0.5\n0,3.0,\n1,4.2,\n",
            {"CH1": 3, "Start + Step": -1},
        ),
        ("axis,1,2\nsecond,Volt,Volt\n0.1,5,7\n0.2,4,8\n", {"axis": 0.1, "2": 7}),
        (",a,a,b,b\n,mean,max,mean,max\nk,,,,\n0,3,5,2,4\n1,2,7,1,9\n", {"b mean": 2}),
        (",1,2,3,4\nA,5,3,1,9,450\nB,2,2,7,1,450\n", {"1": 5, "4": 9}),
        ("Updated,2023-03-01\n\nLand,2020,2021,2022,2023\nX,1,2,3,4\nY,2,1,4,3\n", {"2020": 1}),
        ("gene,0h,24h\nabc,1.5,2\ndef,3,1.5\n", {"24h": 2}),
        ("x   y     z\n1   2.5   3\n2   3.5 e 4\n3   1.5   5\n", {"y": 2.5}),
    ],
)
def test_names_go_on_the_right_columns(text, first_row):
    table = read_table(text.encode(), list(first_row))
    assert table.iloc[0].to_dict() == first_row
    assert table.notna().all(axis=None)


@pytest.mark.parametrize(
    ("header", "row", "x", "first"),
    [
        ("Year,Month,Day,level", "2020,{0},2{0},1.{0}", "Year + Month + Day", "2020-01-21"),
        ("day,month,year,level", "2{0},{0},2020,1.{0}", "year + month + day", "2020-01-21"),
        ("YY,MM,DD,hh,mm,level", "2020,3,4,{0},5{0},1.{0}", "YY + MM + DD + hh + mm", "01:51"),
        ("year,month,level", "202{0},Feb,1.{0}", "year + month", "2021-02-01"),
        ("year,doy,level", "2020,6{0},1.{0}", "year + doy", "2020-03-01"),
        ("year,mm,level", "202{0},{0}4.5,1.{0}", "year", "2021"),
    ],
)
def test_the_parts_of_a_date_are_joined_and_are_never_y(header, row, x, first):
    table = read("\n".join([header, *map(row.format, range(1, 7))]).encode())
    assert chosen_columns(table) == (x, "mm" if x == "year" else "level")
    assert first in str(table.column(x).values[0])


def test_nameless_years_and_months_are_no_measurement():
    text = "".join(f"{2020 + i // 12} {i % 12 + 1} {i * 7 % 5}.5\n" for i in range(30))
    assert chosen_columns(read(text.encode())) == ("Column 1 + Column 2", "Column 3")


def test_rows_of_wells_over_time_can_be_turned():
    text = "Cycle,1,2,3,4\nTime [s],0,60,125,180\nA1,0.1,0.3,0.2,0.6\nA2,0.2,0.1,0.5,0.4\n"
    table = read_table(text.encode(), ["Time [s]", "A2"], transpose=True)
    assert table.to_numpy().T.tolist() == [[0, 60, 125, 180], [0.2, 0.1, 0.5, 0.4]]


def test_times_with_units_above_the_columns_can_be_turned():
    text = "Row,Col,Time,0 h,0 h 30 min,1 h\nA,1,S1,0.1,0.3,0.2\nA,2,S2,0.2,0.1,0.5\n"
    table = read_table(text.encode(), transpose=True)
    assert (list(table), table["Time"][2].seconds) == (["Time", "S1", "S2"], 1800)


def test_a_table_is_found_by_a_setting_above_it():
    text = "".join(
        f"Label: {n}\nGain,5\n\nAt 25 °C\n{plate('<>', i)}\n" for i, n in enumerate(("OD", "GFP"))
    )
    assert read_surface(text.encode(), table="gfp")["value"][0] == 1.1


def test_some_rows_are_read_as_the_whole_column_is():
    text = b"site;v\nA;1.250\nB;2.500,5\nA;3.000\nC;1\n"
    assert list(read_table(text, where={"site": ["a", "C"]})["v"]) == [1250, 3000, 1]
    assert list(read_table(text, ["v"], x_range=(2000, None)).index) == [2, 3]


def zipped(*names):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, f"x,y\n{RISING * 40}")
    return output.getvalue()


@pytest.mark.parametrize(
    "data",
    [gzip.compress(f"x,y\n{RISING * 40}".encode()), zipped("run/a.csv", "__MACOSX/run/._a.csv")],
    ids=["gzip", "zip"],
)
def test_archives(data, monkeypatch):
    assert read_table(data).shape == (240, 2)
    with pytest.raises(InputError, match="damaged"):
        read_table(data[:-25])
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more"):
        read_table(data)


def test_several_lists_in_json_are_several_tables():
    def records(name, count):
        return [{"t": t, name: t / 2} for t in range(count)]

    document = {
        "notes": [{"a": "b"}] * 9,
        "a": {"flow": records("q", 4)},
        "b": [records("h", 1)[0] | {"all": records("h", 6)}],
    }
    data = json.dumps(document).encode()
    assert read(data).tables == ["1: 'a.flow', 4 records", "2: 'b[0].all', 6 records"]
    assert [len(read_table(data, names)) for names in (None, ["t", "q"])] == [6, 4]


def test_a_stream_that_was_read_to_its_end_says_so():
    class Stream(io.BytesIO):
        def seekable(self):
            return False

    read_table(stream := Stream(RISING.encode()))
    with pytest.raises(InputError, match="already read"):
        read_table(stream)
