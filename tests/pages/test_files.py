"""Instruments' files in the pages."""

import io
import re

import numpy as np
import pandas as pd

from tests.pages.visitor import CASES, Visitor
from tests.samples import bump


def raw_rows(visitor):
    """Return the rows of the file as the page shows it, each after its number and its role."""
    if "How the file was read" in visitor.tab_keys:
        visitor.open_tab("How the file was read")
    rows = re.findall("<tr.*?</tr>", visitor.text)
    return [re.findall("<t[hd][^>]*>(.*?)</t[hd]>", row) for row in rows]


def test_sheets_can_be_chosen(visitor):
    book = io.BytesIO()
    with pd.ExcelWriter(book, engine="xlsxwriter") as writer:
        for name, rows in (("First", 30), ("Second", 50)):
            table = pd.DataFrame(dict(zip("xy", bump(rows), strict=True)))
            table.to_excel(writer, sheet_name=name, index=False)
    visitor.upload("book.xlsx", book.getvalue())
    visitor.sees("n = 30")
    visitor.choose("Sheet", "Second")
    visitor.sees("n = 50")


def test_a_table_is_picked_and_the_raw_file_shows_which(visitor):
    visitor.upload_case("stacked_reads.txt")
    visitor.sees("This is table 1")
    roles = {row[0]: row[1] for row in raw_rows(visitor)}
    assert [roles[n] for n in ("1", "5", "6", "22")] == ["skipped", "names", "data", "table 2"]
    visitor.choose("Table", "Glow")
    visitor.sees("This is table 2")
    assert "Temp 480,515" in next(" ".join(row) for row in raw_rows(visitor) if row[1] == "names")
    visitor.click("Change")
    visitor.set("Only x within", "0:30:00 to 1:30:00")
    visitor.sees("n = 7")
    assert sum(row[1].startswith("left out") for row in raw_rows(visitor)) == 5


def test_a_code_and_a_code_page_are_mended_by_a_click(visitor):
    y = np.where(np.arange(80) % 30 == 5, -9999, bump()[1].round(2))
    table = pd.DataFrame({"时间": range(80), "温度": y})
    visitor.upload("log.csv", table.to_csv(index=False).encode("gbk"))
    visitor.click("Treat -9999 as missing")
    visitor.sees("n = 77")
    assert ["7", "left out: no 温度", "5", "-9999.0"] in raw_rows(visitor)
    visitor.click("Read as Greek")
    raw_rows(visitor)
    visitor.sees("Text (cp1253)", "left out: no")


def test_replicates_are_pooled_and_rows_chosen(visitor):
    visitor.upload_case("triplicates.csv")
    visitor.sees("n = 8")
    visitor.ask("Is it constant?")
    visitor.click("Pool them")
    visitor.sees("n = 24")
    visitor.upload_case("station_year_month.txt")
    visitor.sees("n = 36")
    visitor.click("Change")
    visitor.choose("Only rows where", "yyyy")
    visitor.set("is", ["2032"])
    visitor.sees("n = 12")


def test_plates_and_a_list_of_wells():
    visitor = Visitor("surface")
    visitor.upload_case("plate_three_lines_per_row.txt")
    visitor.sees("n = 96")
    visitor.choose("Table", "less blank")
    visitor.sees("This is table 2")
    visitor.upload("wells.txt", (CASES / "well_list.txt").read_bytes())
    visitor.sees("n = 24", "Cp")


def test_series_along_rows():
    visitor = Visitor("many_series", file="years_as_columns.csv")
    visitor.upload_case("years_as_columns.csv")
    visitor.sees("11 series.")
    visitor.click("Swap rows and columns")
    visitor.sees("6 series.")


def test_a_refusal_shows_the_file_and_its_cells_stay_text(visitor):
    visitor.upload("one.csv", "<b>Title</b>\nx,y\n1,2\n")
    visitor.sees("too few points", "&lt;b&gt;Title&lt;/b&gt;")
