import io

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from mstest_core import Scenario, read_table, screen
from mstest_core.examples import SERIES
from tests.pages.driving import (
    ask,
    choose,
    download,
    nudge,
    see,
    serving,
    settle,
    upload,
    visit,
    write,
)


def open_tab(page, name, text):
    page.get_by_role("tab", name=name).click()
    see(page, text)
    settle(page)


def how_it_works(page):
    see(page, "= 2.29")
    open_tab(page, "The penalty", "With the penalty")
    open_tab(page, "Flip the signs", "(19 + 1) = 0.05")
    page.get_by_role("button", name="Flip more").click()
    see(page, "(49 + 1) = 0.02")
    assert "flips=49" in page.url
    open_tab(page, "Minimal intervals", "Minimal (")


def paper_example(page):
    see(page, "1.4171")
    page.get_by_role("button", name="Draw a new sample").click()
    expect(page.get_by_label("Sample", exact=True)).to_have_value("8")
    page.get_by_role("button", name="Tally 300").click()
    see(page, "Gaussian test: samples with a false discovery")
    assert "sample=8" in page.url


def power_lab(page):
    see(page, "signed-rank test (epanechnikov) rejects")
    settle(page)
    assert len(pd.read_csv(io.BytesIO(download(page, "The table as CSV")))) == 5
    open_tab(page, "How many points?", "points find this bump")


def theory(page):
    see(page, "0.608")
    open_tab(page, "Kernels", "holder:1.5")
    open_tab(page, "The limit law", "n = 1,000")
    open_tab(page, "Boundaries", "Needed by any test")
    expect(page.locator(".scatterlayer .point")).to_have_count(7)


@pytest.mark.parametrize(
    ("drive", "query"),
    [
        (how_it_works, "kernel=epanechnikov"),
        (paper_example, "sample=7"),
        (power_lab, "errors=Correlated+(breaks+them+all)&n=40&runs=100&tests=signed-rank"),
        (theory, "topic=Efficiency"),
    ],
)
def test_teaching_pages_by_a_deep_link_on_a_cold_server(page, drive, query):
    with serving() as cold:
        visit(page, f"{cold.url}/{drive.__name__}?{query}", "Many series")
        drive(page)


def test_surface(page, server):
    visit(page, f"{server}/surface", "rectangles")
    choose(page, "Or open an example", "El Niño")
    see(page, "n = 732")
    a, b, noise = np.random.default_rng(0).random((3, 300))
    upload(
        page,
        "map.csv",
        pd.DataFrame({"east": a, "north": b, "z": 5 + a + noise}).to_csv(index=False),
    )
    see(page, "n = 300")
    ask(page, "Is it a plane?")
    see(page, "slope2")


def test_a_lane_opens_its_series_in_explore_with_the_same_intervals(page, server):
    visit(page, f"{server}/many_series", "of 40 series leave the reference")
    table = screen(read_table(next(iter(SERIES.values())).data()), x="Hour")
    first = table.sort_values(["pvalue", "statistic"], ascending=[True, False]).iloc[0]
    box = page.locator(".js-line").first.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"])
    see(page, "Click to open it in Explore")
    page.mouse.down()
    page.mouse.up()
    see(page, f"Series {first['series']}, at its corrected level")
    see(page, f"{len(first['intervals'])} minimal intervals")


def test_a_screen_points_out_a_short_run_and_its_remedy_flags_the_series(page, server):
    visit(page, f"{server}/many_series", "of 40 series leave the reference")
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(300, 4)), columns=list("abcd"))
    table["c"] = table["c"].abs() * (-1) ** table.index  # no wide interval leans to either side
    table.loc[60:69, "c"] -= 7
    upload(page, "log.csv", table.to_csv(index_label="t"))
    see(page, "Points far off, but not confirmed: c.")
    page.get_by_role("button", name="Use the combined test").click()
    see(page, "1 of 4 series leaves the reference: c.")


def test_remedies_take_one_click_and_survive_a_visit_to_another_page(page, server):
    visit(page, server, "The data leave the reference")
    x, y = Scenario(n=400, errors="ar:0.7").sample()
    upload(page, "drift.csv", pd.DataFrame({"x": x, "y": y + 50}).to_csv(index=False))
    see(page, "n = 400")
    ask(page, "Is it a straight line?")
    see(page, "Huber fit")
    settle(page)
    page.get_by_role("button", name="Allow for correlation").click()
    see(page, "of the one before")
    open_tab(page, "Assumptions", "Looks correlated")
    nudge(page, "Level α", "ArrowLeft")
    see(page, "at α = 0.05")
    page.get_by_role("link", name="How it works").click()
    see(page, "Why signed ranks?")
    page.get_by_role("link", name="Explore").click()
    for text in ("drift.csv", "Huber fit", "of the one before", "at α = 0.05"):
        see(page, text)


def test_a_remedy_can_change_the_method_or_the_resamples(page, server):
    visit(page, server, "The data leave the reference")
    x, y = Scenario(n=400, errors="ar:0.7").sample()
    upload(page, "drift.csv", pd.DataFrame({"x": x, "y": y}).to_csv(index=False))
    see(page, "n = 400")
    settle(page)
    page.get_by_text("More settings").click()
    choose(page, "Method", "Gaussian")
    see(page, "gaussian test ·")
    write(page, "Resamples", "5")
    page.get_by_role("button", name="Use 99 resamples").click()
    expect(page.get_by_label("Resamples", exact=True)).to_have_value("99")
    settle(page)
    page.get_by_role("button", name="Allow for correlation").click()
    for text in ("were flipped together", "signed-rank test ·"):
        see(page, text)
