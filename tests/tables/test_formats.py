import contextlib
import io
import json
import zipfile

import pandas as pd
import pytest
import xlsxwriter
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from mstest_core import InputError, read_table
from mstest_core.tables import limits

CLEAN = pd.DataFrame(
    {"when": pd.date_range("2020-03-01 06:00", periods=6), "y": [1.234, 2.5, None, 1e-7, -3, 9]}
)


def assert_clean(data, **options):
    table = read_table(data, ["when", "y"], **options).reset_index(drop=True)
    pd.testing.assert_frame_equal(table, CLEAN, check_dtype=False)


def workbook(engine="xlsxwriter"):
    output = io.BytesIO()
    with pd.ExcelWriter(output, engine=engine) as book:
        pd.DataFrame({"Read me": ["Nothing here"]}).to_excel(book, sheet_name="Cover", index=False)
        CLEAN.to_excel(book, sheet_name="Data", index=False, startrow=3, startcol=2)
        pd.DataFrame({"z": [1, 2]}).to_excel(book, sheet_name="Other Run", index=False)
    return output.getvalue()


@pytest.mark.parametrize("engine", ["xlsxwriter", "odf"])
def test_workbooks_with_sheets_and_an_offset_table(engine):
    data = workbook(engine)
    assert_clean(data)
    assert_clean(data, header=4, decimal="comma")  # stored numbers know no decimal mark
    assert list(read_table(data, sheet=" other run")) == list(read_table(data, sheet="3")) == ["z"]
    with pytest.raises(InputError, match=r"no sheet 'Q'\. The sheets are 'Cover', 'Data'"):
        read_table(data, sheet="Q")
    with pytest.raises(InputError, match="Sheet 'Cover': No numbers"):
        read_table(data, sheet="Cover")


def test_xls():
    book, output = xlwt.Workbook(), io.BytesIO()
    sheet, date = book.add_sheet("Data"), xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm")
    sheet.write(1, 1, "when")
    sheet.write(1, 2, "y")
    for row, (when, y) in enumerate(CLEAN.itertuples(index=False), start=2):
        sheet.write(row, 1, when.to_pydatetime(), date)
        sheet.write(row, 2, "n/a" if pd.isna(y) else y)
    book.save(output)
    assert_clean(output.getvalue())


def test_a_stray_cell_in_the_far_corner_does_not_end_the_process():
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, 1)
        sheet.write(1_048_575, 16_383, 1)
    with pytest.raises(InputError, match="too large"):
        read_table(output.getvalue())


@pytest.mark.parametrize("make", [workbook, CLEAN.to_parquet])
def test_damaged_and_oversized_containers(monkeypatch, make):
    with pytest.raises(InputError, match="damaged"):
        read_table(make()[:-200])
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 10)
    with pytest.raises(InputError, match="unpacks to"):
        read_table(make())


def test_a_zip_archive_of_several_files_is_named_as_such():
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        archive.writestr("data.csv", "x,y")
        archive.writestr("more.csv", "x,y")
    with pytest.raises(InputError, match="zip archive"):
        read_table(output.getvalue())


def test_parquet():
    extras = {"tags": [[1]] * 6, "site": pd.Categorical(["a"] * 6), "ok": True}
    assert_clean(CLEAN.assign(**extras).to_parquet())
    assert_clean(CLEAN.set_index("when").to_parquet())


@pytest.mark.parametrize("orient", ["records", "columns", "split", "table", "lines", "fenced"])
def test_json(orient):
    as_records = orient in ("lines", "fenced")
    text = CLEAN.to_json(
        orient="records" if as_records else orient, lines=orient == "lines", date_format="iso"
    )
    assert_clean((f"```json\n{text}\n```\n" if orient == "fenced" else text).encode())


@pytest.mark.parametrize(
    ("text", "message"),
    [('[{"x": 1},\n]', "line 2"), ("[" * 100_000, "too deeply"), ('{"a": 1}', "no table")],
    ids=["broken", "deep", "no table"],
)
def test_bad_json(text, message):
    with pytest.raises(InputError, match=message):
        read_table(text.encode())


documents = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=4),
    lambda inner: st.lists(inner) | st.dictionaries(st.sampled_from(["x", "", "columns"]), inner),
)


@settings(max_examples=200)
@given(documents)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_any_json_gives_a_table_or_an_input_error(document):
    with contextlib.suppress(InputError):
        assert len(read_table(json.dumps(document).encode())) > 0


@settings(max_examples=100)
@given(st.integers(4, 2000), st.integers(1, 255))
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_any_damage_to_parquet_gives_a_table_or_an_input_error(place, flip):
    data = bytearray(CLEAN.to_parquet())
    data[place % len(data)] ^= flip
    with contextlib.suppress(InputError):
        assert len(read_table(bytes(data))) > 0
