"""Eight ordinary tasks. From the upload, each takes four actions at most."""

import re
from importlib.resources import files
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.pages import tasks
from tests.pages.driving import ask, download, see, settle, upload, visit, write

CASES = Path(__file__).parents[1] / "cases"


@pytest.fixture
def given(page, server):
    def uploaded(content):
        visit(page, server, "The data leave the reference")
        upload(page, "mine.csv", content)
        see(page, "Nothing has been tested yet")

    return uploaded


def test_is_my_calibration_linear_and_which_model_fits_if_not(page, given):
    given((CASES / "saturating_standards.csv").read_bytes())
    ask(page, "Is it a straight line?")
    see(page, "A straight line holds from 1 to 50, to within about 1.4%. At 100 the data")
    ask(page, "Which model fits?")
    see(page, "the simplest is a broken line")


def test_the_ec50_of_three_replicates_and_a_figure_for_the_paper(page, given):
    given((CASES / "dose_replicates.csv").read_bytes())
    ask(page, "What is the EC50?")
    see(page, "The EC50 is 0.372 (90% interval: 0.33 to 0.419)")
    see(page, "n = 36")
    see(page, "tested in log x")
    ticks = page.locator(".js-plotly-plot").first.locator(".xtick")
    expect(ticks).to_have_text(["0", "0.001", "0.01", "0.1", "1", "10", "100"])
    settle(page)
    assert download(page, "PDF").startswith(b"%PDF")

    ask(page, "Title, labels and size for a paper")
    write(page, "Label of y", "Viability (%)")
    expect(page.locator(".ytitle").first).to_have_text("Viability (%)")
    settle(page)
    assert b">Viability (%)<" in download(page, "SVG")
    ask(page, "Test in log x")
    see(page, "tested in linear x")


def test_did_it_change_and_when(page, given):
    given(tasks.lake())
    ask(page, "Is it constant?")
    # The first reading after the step happens to lie nearer to the old level.
    see(page, "From 2012-07-15 to 2016-01-01 the data are about 0.6 above it.")


def test_where_do_two_groups_differ(page, given):
    given(tasks.two_arms())
    ask(page, "Do two groups differ?")
    see(page, re.compile("drug differs from placebo.*about 2.\\d above it from \\d+ to \\d+"))
    see(page, "Groups of 10 and 10 different subjects")


def test_counts_per_year(page, given):
    given(tasks.accidents())
    ask(page, "Is it constant?")
    see(page, re.compile(r"From 19(8[5-9]|9[0-5]) to 2024 there are too few events"))
    see(page, "poisson test ·")


def test_predicted_risks(page, given):
    given((files("mstest_core.examples") / "risks.csv").read_bytes())
    ask(page, "Are my predicted probabilities right?")
    see(page, "The predictions are off (p = 0.001): too low from")
    see(page, "Running share of")


@pytest.mark.parametrize("plate", [tasks.plate, tasks.well_list])
def test_which_wells_are_off(page, given, plate):
    given(plate())
    ask(page, "Which wells are off?")
    expect(page.get_by_role("heading", name="In columns")).to_have_text(
        re.compile(r"^In columns 11 and 12 the data are about 0.1[456] above the rest.$")
    )
    see(page, "One well lies far from the fitted constant: C4 (0.7 below).")


def test_which_of_forty_sensors_misbehave(page, given):
    given(tasks.sensors())
    ask(page, "Which misbehave?")
    see(page, "2 of 40 series leave the reference: T07, T19.")
    settle(page)
    report = download(page, "Report").decode()
    assert (report.count("<img"), len(re.findall(r"<td>T\d\d<", report))) == (2, 40)
    box = page.locator(".js-line").nth(1).bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"])
    see(page, "Click to open it in Explore")
    page.mouse.down()
    page.mouse.up()
    see(page, re.compile(r"From 60 to 7[34] the data are about (1|0\.9\d*) below"))  # 1, to 73
    page.get_by_text("Back to all series").click()
    see(page, "2 of 40 series")


def test_the_lessons_on_the_example_and_then_on_own_data(page, server):
    steps = {
        "The penalty": "The same number of points, {},",
        "Flip the signs": "p = (0 + 1) / (19 + 1) = 0.05",
        "Minimal intervals": "Minimal (",
        "One interval": "Its score is",
    }

    def go_through(n):
        for name, text in steps.items():
            ask(page, name)
            see(page, text.format(n))

    visit(page, f"{server}/how_it_works", "Forty points")
    go_through(40)
    ask(page, "My own data")
    upload(page, "lake.csv", tasks.lake())
    see(page, "Nothing has been tested yet")
    ask(page, "Is it constant?")
    see(page, "Your 193 points, as residuals from the fitted constant")
    go_through(193)
    page.get_by_role("link", name="Explore").click()
    see(page, "A constant holds from 2008")
