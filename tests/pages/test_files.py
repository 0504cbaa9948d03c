"""Instruments' files in the pages, and what the server does with them."""

import time
import urllib.request
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.pages.driving import choose, see, serving, settle, upload, visit, write
from tests.samples import bump

CASES = Path(__file__).parents[1] / "cases"


def with_case(page, url, name, text):
    visit(page, url, "leave the reference")
    upload(page, name, (CASES / name).read_bytes())
    see(page, text)
    settle(page)


def raw_rows(page):
    page.get_by_text("How the file was read").click()
    expect(page.locator(".raw-file")).to_be_visible()
    return [row.split("\t") for row in page.locator(".raw-file tr").all_inner_texts()]


def test_a_table_is_picked_and_the_raw_file_shows_which(page, server):
    with_case(page, server, "stacked_reads.txt", "This is table 1")
    roles = {row[0]: row[1] for row in raw_rows(page)}
    assert [roles[line] for line in ("1", "5", "6", "22")] == [
        "skipped",
        "names",
        "data",
        "table 2",
    ]
    choose(page, "Table", "Glow")
    see(page, "This is table 2")
    expect(page.locator(".raw-file tr.names")).to_contain_text("Temp 480,515")
    page.get_by_text("Use only some rows").click()
    write(page, "Only x within", "0:30:00 to 1:30:00")
    see(page, "n = 7")
    expect(page.locator(".raw-file tr.left")).to_have_count(5)


def test_a_code_and_a_code_page_are_mended_by_a_click(page, server):
    visit(page, server, "The data leave the reference")
    y = np.where(np.arange(80) % 30 == 5, -9999, bump()[1].round(2))
    upload(
        page,
        "log.csv",
        pd.DataFrame({"时间": range(80), "温度": y}).to_csv(index=False).encode("gbk"),
    )
    page.get_by_role("button", name="Treat -9999 as missing").click()
    see(page, "n = 77")
    assert ["7", "left out: no 温度", "5", "-9999.0"] in raw_rows(page)
    page.get_by_role("button", name="Read as Greek").click()
    see(page, "Text (cp1253)")
    see(page, "n = 77")


def test_replicates_are_pooled_and_rows_chosen(page, server):
    with_case(page, server, "triplicates.csv", "n = 8")
    page.get_by_role("button", name="Pool them").click()
    see(page, "n = 24")
    upload(page, "station.txt", (CASES / "station_year_month.txt").read_bytes())
    see(page, "n = 36")
    settle(page)
    page.get_by_text("Use only some rows").click()
    choose(page, "Only rows where", "yyyy")
    choose(page, "is", "2032")
    see(page, "n = 12")


def test_plates_and_a_list_of_wells(page, server):
    with_case(page, f"{server}/surface", "plate_three_lines_per_row.txt", "n = 96")
    choose(page, "Table", "less blank")
    see(page, "This is table 2")
    upload(page, "wells.txt", (CASES / "well_list.txt").read_bytes())
    see(page, "n = 24")
    see(page, "Cp")


def test_series_along_rows(page, server):
    with_case(page, f"{server}/many_series", "years_as_columns.csv", "11 series.")
    page.get_by_role("button", name="Swap rows and columns").click()
    see(page, "6 series.")


def test_a_refusal_shows_the_file_and_its_cells_stay_text(page, server):
    visit(page, server, "The data leave the reference")
    upload(page, "one.csv", "<b>Title</b>\nx,y\n1,2\n")
    see(page, "too few points")
    expect(page.locator(".raw-file")).to_contain_text("<b>Title</b>")


@pytest.mark.parametrize("path", ["", "surface"])
def test_many_points_show_without_webgl(page, server, path):
    visit(page, f"{server}/{path}", "The data leave the reference")
    assert page.evaluate("document.createElement('canvas').getContext('webgl')") is None
    x, z, y = np.random.default_rng(0).random((3, 6000))
    upload(page, "many.csv", pd.DataFrame({"x": x, "z": z, "y": y - 0.5}).to_csv(index=False))
    see(page, "n = 6,000")
    figure = page.locator(".js-plotly-plot").first
    expect(
        figure.locator(".hm image" if path else ".point").nth(0 if path else 3000)
    ).to_be_attached()
    expect(page.get_by_text("WebGL")).to_have_count(0)


def uploaded_bytes(url):
    with urllib.request.urlopen(f"{url}/_stcore/metrics?families=cache_memory_bytes") as answer:
        lines = answer.read().decode().splitlines()
    return sum(int(line.split()[-1]) for line in lines if "UploadedFileManager" in line)


def test_a_huge_paste_is_refused_in_words_and_a_closed_tabs_data_are_dropped(browser):
    limits = {"MAX_WIDGET_STATE_SIZE": "1", "DISCONNECTED_SESSION_TTL": "2"}
    with serving(**{f"STREAMLIT_SERVER_{name}": value for name, value in limits.items()}) as own:
        page, label = browser.new_page(), "Cells copied from a spreadsheet, or lines of numbers"
        visit(page, own.url, "The data leave the reference")
        page.get_by_text("Or paste data").click()
        write(page, label, ("1.5," * 1000 + "\n") * 300)
        see(page, "That is 1.2 MB of text, and the limit for pasting is 0.8 MB")
        write(page, label, "\n".join(map(str, bump()[1])))
        see(page, "n = 80")

        upload(page, "mine.csv", "\n".join(map(str, bump(90)[1])))
        see(page, "n = 90")
        assert uploaded_bytes(own.url) > 1000
        page.close()
        for _ in range(120):
            if not uploaded_bytes(own.url):
                return
            time.sleep(0.5)
        pytest.fail("The upload is still in memory.")
