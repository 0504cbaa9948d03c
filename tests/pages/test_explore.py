import io
import json
import re
from importlib.resources import files
from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import expect

from mstest_core import Fitted, multiscale_test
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
from tests.samples import bump

CASES = Path(__file__).parents[1] / "cases"
X, Y = bump()
CSV = pd.DataFrame({"time": X, "mass": Y + 2 * X + 20}).to_csv(index=False)
RESULT = multiscale_test(X, Y)
KNOWN, FORMULA = "Does it follow a curve that I know?", "Number, or formula in x"
FIGURES = f"Tₙ = {RESULT.statistic:.4f}"


@pytest.fixture
def explore(page, server):
    visit(page, server, "The data leave the reference")
    return page


def with_formula(page, formula):
    ask(page, KNOWN)
    write(page, FORMULA, formula)


@pytest.mark.installed
def test_upload_to_figure_to_download(explore):
    upload(explore, "run.csv", CSV)
    see(explore, "Nothing has been tested yet")
    with_formula(explore, "2x + 20")
    see(explore, FIGURES)
    segments = explore.locator(".js-plotly-plot").first.locator(".xy2 .js-line")
    expect(segments).to_have_count(len(RESULT.intervals))

    nudge(explore, "Level α", "ArrowLeft")
    see(explore, "With 95% confidence")
    expect(segments).to_have_count(len(RESULT.at(0.05).intervals))
    settle(explore)
    saved = json.loads(download(explore, "JSON"))
    assert (saved["pvalue"], saved["settings"]["alpha"]) == (RESULT.pvalue, 0.05)
    assert b"somewhere inside" in download(explore, "Report")


def test_a_mistake_gets_a_message_and_the_data_stay(explore):
    upload(explore, "run.csv", CSV)
    see(explore, "n = 80")
    with_formula(explore, "log(x)")
    see(explore, "undefined or infinite at 1 point")
    write(explore, FORMULA, "2*x + 20")
    see(explore, FIGURES)


def test_choosing_a_segment_or_a_row_lights_up_its_points(explore):
    line = explore.locator(".xy2 .js-line").first
    expect(line).to_be_attached()
    box = line.bounding_box()
    explore.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    see(explore, "adjusted p =")
    explore.mouse.down()
    explore.mouse.up()
    lit = explore.locator(".js-plotly-plot").first.locator(".xy .trace").last.locator(".point")
    expect(lit).to_have_count(24)  # the Nile's first interval
    settle(explore)
    grid = explore.get_by_test_id("stDataFrame").first.bounding_box()
    explore.mouse.click(grid["x"] + 16, grid["y"] + 85, delay=100)
    expect(lit).to_have_count(60)  # its second finding
    explore.get_by_text("13 minimal intervals").click()
    expect(explore.get_by_test_id("stDataFrame").nth(1)).to_be_visible()


def test_a_tolerance_is_drawn_and_the_size_is_told(explore):
    see(explore, "at least 74 from the reference")
    explore.get_by_text("More settings").click()
    write(explore, "Tolerance", "5%")
    see(explore, "leave the reference by more than 5%")
    see(explore, "Tolerance: ± 5%")
    write(explore, "Tolerance", "a lot")
    see(explore, "The tolerance must be a distance")


def test_a_missed_run_leads_to_the_combined_test(explore):
    upload(explore, "freezer.csv", (Path(__file__).parents[1] / "cases/freezer.csv").read_bytes())
    see(explore, "n = 200")
    with_formula(explore, "-80")
    see(explore, "lie about 2 below the reference")
    see(explore, "Far off, not confirmed")
    see(explore, "Four times in five")
    see(explore, "Points in the shift")
    settle(explore)
    assert len(pd.read_csv(io.BytesIO(download(explore, "Points")))) == 200
    assert json.loads(download(explore, "JSON"))["detectable"]
    explore.get_by_role("button", name="Use the combined test").click()
    see(explore, "The data leave the reference")
    see(explore, "combined test · full scan · exact")


def test_large_data_are_sized_on_request(explore):
    upload(explore, "long.csv", "y\n" + "\n".join(f"{y + 1:.4f}" for y in bump(12_000)[1]))
    see(explore, "n = 12,000")
    explore.get_by_role("button", name="How far off, at least?").click()
    see(explore, "is at least 3.9 from the reference")


def test_an_ambiguous_paste_is_asked_about(explore):
    explore.get_by_text("Or paste data").click()
    rows = "".join(f"{day:02}/03/2020\t{day % 5 - 2}\n" for day in range(1, 13))
    write(explore, "Cells copied from a spreadsheet, or lines of numbers", "when\tv\n" + rows)
    see(explore, "can be read in two ways")
    explore.get_by_role("button", name="Day first").click()
    see(explore, "n = 12")
    explore.get_by_role("tab", name="How the file was read").click()
    see(explore, "'when' read as dates, day first")


def test_sheets_can_be_chosen(explore):
    book = io.BytesIO()
    with pd.ExcelWriter(book, engine="xlsxwriter") as writer:
        for name, rows in (("First", 30), ("Second", 50)):
            pd.DataFrame({"x": X, "y": Y})[:rows].to_excel(writer, sheet_name=name, index=False)
    upload(explore, "book.xlsx", book.getvalue())
    see(explore, "n = 30")
    choose(explore, "Sheet", "Second")
    see(explore, "n = 50")


def test_names_and_cells_stay_text(explore):
    name = "**b** <i>i</i> :red[r] $m$ www.example.org :smile:"
    upload(explore, "_a_ [b](c).csv", CSV.replace("mass", name) + "2,![x](http://example.org)\n")
    see(explore, "_a_ [b](c).csv")
    see(explore, "n = 80")
    ask(explore, "Is it constant?")
    see(explore, "signed-rank test · approximate")
    note = explore.get_by_test_id("stAlert").filter(has_text="is not a number")
    expect(note).to_be_visible()
    assert name[:40] in note.inner_text().replace("\u2060", "")
    assert note.locator("p").locator("a, img, strong, em, span, .katex").count() == 0
    expect(explore.locator(".ytitle").first).to_have_text(name)


def test_every_example_and_tab_opens(explore):
    for example, n in (
        ("US real", 202),
        ("Simulated bump", 100),
        ("Knee", "1,224"),
        ("Engel", 235),
    ):
        choose(explore, "Or open an example", example)
        see(explore, f"n = {n}")
    for tab, text in (("Null distribution", "Critical value κ"), ("Cite", "mstest run engel.csv")):
        settle(explore)
        explore.get_by_role("tab", name=tab).click()
        see(explore, text)


def test_deep_link_on_a_cold_server(page):
    with serving() as cold:
        visit(page, f"{cold.url}/explore", "The data leave the reference")
        nudge(page, "Level α", "ArrowLeft")
        see(page, "With 95% confidence")


def test_a_missing_plateau_can_be_fixed(explore):
    upload(explore, "weak.csv", (CASES / "weak_compound.csv").read_bytes())
    see(explore, "n = 24")
    ask(explore, "What is the EC50?")
    see(explore, "These doses do not determine the EC50.")
    expect(explore.get_by_role("row", name="EC50 not determined")).to_be_visible()
    settle(explore)
    write(explore, "Fixed parameters (optional)", "bottom = 0")
    expect(explore.get_by_role("row", name="bottom 0 fixed")).to_be_visible()


def test_the_page_goes_on_to_where_a_model_holds_and_to_other_models(explore):
    upload(explore, "s.csv", (CASES / "saturating_standards.csv").read_bytes())
    see(explore, "n = 21")
    ask(explore, "Is it a straight line?")
    see(explore, "A straight line holds from 1 to 50, to within about 1.4%. At 100 the data")
    see(explore, "Below (best estimate)")
    settle(explore)
    assert json.loads(download(explore, "JSON"))["set_aside"] == [[100, 100]]
    explore.get_by_text("Show the fit to all points").click()
    see(explore, "It does not fit")
    settle(explore)
    explore.get_by_role("button", name="Try other models").click()
    see(explore, "the simplest is a broken line")
    settle(explore)
    explore.get_by_role("button", name="Polynomial of degree 3", exact=True).click()
    expect(explore.get_by_role("row", name="c3")).to_be_visible()


def test_a_column_of_weights_and_a_baseline(explore):
    table = pd.DataFrame({"time": X, "mass": Y, "w": 1 + X})
    upload(explore, "w.csv", table.to_csv(index=False))
    see(explore, "n = 80")
    ask(explore, "Is it a straight line?")
    explore.get_by_text("How it is fitted").click()
    choose(explore, "Weights", "From a column")
    see(explore, "weighted by the given weights")
    settle(explore)
    write(explore, "Fit only on x within", f":{X[len(X) // 4]}")
    see(explore, "Huber fit on x within")
    expected = multiscale_test(X, Y, null=Fitted("linear", weights=1 + X, on=(0, X[len(X) // 4])))
    see(explore, f"Tₙ = {expected.statistic:.4f}")


def test_groups_and_subjects_are_offered_and_compared(explore):
    knees = (files("mstest_core.examples") / "knees.csv").read_bytes()
    upload(explore, "k.csv", knees)
    see(explore, "'Group' looks like 2 groups.")
    ask(explore, "Is it constant?")
    button = explore.get_by_role("button", name="Compare by Group")
    expect(button).to_be_visible()
    settle(explore)
    button.click()
    see(explore, "Groups of 12 and 12 different subjects")
    see(explore, "Injured differs from Healthy")
    settle(explore)
    explore.get_by_text("Show the difference").click()
    see(explore, "No difference")


def test_counts_are_noticed_and_their_exposure_is_used(explore):
    upload(explore, "ward.csv", (files("mstest_core.examples") / "infections.csv").read_bytes())
    see(explore, "they get the Poisson test, with 'Patient days' as the exposure")
    ask(explore, "Is it constant?")
    see(explore, "55 observed where 23 were expected")
    see(explore, "Infections / Patient days")


def test_a_link_opens_an_example_with_its_settings_and_ignores_nonsense(page, server):
    query = "example=nile&formula=1000&alpha=0.03&kernel=none&seed=x&x=gone&residuals=true"
    visit(page, f"{server}/explore?{query}", "With 97% confidence")
    see(page, "Flow (10⁸ m³) − reference")
    expect(page).to_have_url(f"{server}/?example=nile&formula=1000&alpha=0.03&residuals=true")


def test_after_a_reload_the_file_is_asked_for_and_the_rest_comes_back(explore):
    upload(explore, "run.csv", CSV)
    see(explore, "n = 80")
    with_formula(explore, "2x + 20")
    see(explore, FIGURES)
    nudge(explore, "Level α", "ArrowLeft")
    expect(explore).to_have_url(re.compile("alpha=0.05"))
    explore.reload()
    see(explore, "Upload 'run.csv' again")
    upload(explore, "run.csv", CSV)
    see(explore, FIGURES)
    see(explore, "With 95% confidence")


def test_a_new_file_inherits_nothing(explore):
    upload(explore, "first.csv", CSV)
    see(explore, "n = 80")
    with_formula(explore, "2x + 20")
    explore.get_by_text("More settings").click()
    choose(explore, "Method", "Signs")
    see(explore, "sign test ·")
    upload(explore, "second.csv", pd.DataFrame({"time": X, "mass": Y}).to_csv(index=False))
    see(explore, "signed-rank test ·")
    see(explore, FIGURES)
    expect(explore).to_have_url(re.compile(r"\?file=second.csv$"))


def shown_range(page):
    return page.evaluate("document.querySelector('.js-plotly-plot')._fullLayout.xaxis.range")


def zoom_in(page, left, right):
    """Returns once the server has drawn the figure for it."""
    settle(page)
    area = page.locator(".js-plotly-plot .nsewdrag").first
    expect(area).to_be_attached()
    box, old = area.bounding_box(), area.element_handle()
    page.mouse.move(box["x"] + left * box["width"], box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + right * box["width"], box["y"] + box["height"] / 2, steps=5)
    page.mouse.up()
    page.wait_for_function("old => !old.isConnected", arg=old)
    expect(area).to_be_attached()
    settle(page)


def test_a_zoom_survives_a_click_on_a_segment(explore):
    zoom_in(explore, 0.02, 0.5)
    before = shown_range(explore)
    assert before[1] < 1930
    box = explore.locator(".xy2 .js-line").first.bounding_box()
    explore.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    see(explore, "adjusted p =")
    explore.mouse.down()
    explore.mouse.up()
    see(explore, "Chosen interval")
    assert shown_range(explore) == before


def test_a_zoom_brings_the_thinned_points_back(explore):
    upload(explore, "long.csv", "y\n" + "\n".join(f"{y + 50:.4f}" for y in bump(30_000)[1]))
    see(explore, "of 30,000 drawn")
    zoom_in(explore, 0.4, 0.5)
    low, high = shown_range(explore)
    drawn = explore.evaluate("[...document.querySelector('.js-plotly-plot')._fullData[0].x]")
    assert set(range(int(low) + 1, int(high))) <= set(drawn)
    assert 2000 < high - low < 5000
