import io
import json
from importlib.resources import files

import pandas as pd
import pytest

from mstest_core import Fitted, Scenario, multiscale_test
from tests.pages.visitor import Visitor
from tests.samples import bump

X, Y = bump()
CSV = pd.DataFrame({"time": X, "mass": Y + 2 * X + 20}).to_csv(index=False)
FORMULA = "Number, or formula in x"
FIGURES = f"Tₙ = {multiscale_test(X, Y).statistic:.4f}"
EXAMPLES = files("mstest_core.examples")


def with_formula(visitor, formula):
    visitor.ask("Does it follow a curve that I know?")
    visitor.set(FORMULA, formula)


def test_a_mistake_gets_a_message_and_the_data_stay(visitor):
    visitor.upload("run.csv", CSV)
    with_formula(visitor, "log(x)")
    visitor.sees("undefined or infinite at 1 point")
    visitor.set(FORMULA, "2*x + 20")
    visitor.sees(FIGURES)


def test_a_tolerance_is_drawn_and_the_size_is_told(visitor):
    visitor.sees("at least 74 from the reference")
    visitor.set("Tolerance (optional)", "5%")
    visitor.sees("is off by more than 5%", "Tolerance: ± 5%")
    visitor.set("Tolerance (optional)", "a lot")
    visitor.sees("The tolerance must be a distance")


def test_a_missed_run_leads_to_the_combined_test(visitor):
    visitor.upload_case("freezer.csv")
    with_formula(visitor, "-80")
    visitor.sees("lie about 2 below the reference", "Far off, not confirmed")
    visitor.sees("Four times in five", "Points in the shift")
    assert len(pd.read_csv(io.BytesIO(visitor.download("Points")))) == 200
    assert json.loads(visitor.download("JSON"))["detectable"]
    visitor.click("Use the combined test")
    visitor.sees("Freezer 31 is about 2 below", "combined test · full scan · exact")


def test_large_data_are_sized_on_request(visitor):
    visitor.upload("long.csv", "y\n" + "\n".join(f"{y + 1:.4f}" for y in bump(12_000)[1]))
    visitor.click("How far off, at least?")
    visitor.sees("n = 12,000", "is at least 3.9 from zero")


def test_an_ambiguous_paste_is_asked_about(visitor):
    rows = "".join(f"{day:02}/03/2020\t{day % 5 - 2}\n" for day in range(1, 13))
    visitor.set("Cells copied from a spreadsheet, or lines of numbers", "when\tv\n" + rows)
    visitor.sees("can be read in two ways")
    visitor.click("Day first")
    visitor.sees("n = 12")
    visitor.open_tab("How the file was read")
    visitor.sees("'when' read as dates, day first")


@pytest.mark.parametrize(
    ("example", "n"), [("US real", 202), ("Simulated bump", 100), ("Knee", "1,224"), ("Engel", 235)]
)
def test_an_example_and_its_tabs_open(visitor, example, n):
    visitor.choose("Or open an example", example)
    visitor.sees(f"n = {n}")
    for tab, text in (
        ("Scale map", "Middle of the interval"),
        ("Null distribution", "Critical value κ"),
        ("Cite and reproduce", "mstest run "),
    ):
        visitor.open_tab(tab)
        visitor.sees(text)


def test_a_missing_plateau_can_be_fixed(visitor):
    visitor.upload_case("weak_compound.csv")
    visitor.ask("What is the EC50?")
    visitor.sees("These doses do not determine the EC50.", 'EC50 "not determined"')
    visitor.set("Fixed parameters (optional)", "bottom = 0")
    visitor.sees("bottom 0 fixed")


def test_the_page_goes_on_to_where_a_model_holds_and_to_other_models(visitor):
    visitor.upload_case("saturating_standards.csv")
    visitor.ask("Is it a straight line?")
    visitor.sees("A straight line holds from 1 to 50, to within about 1.4%. At 100, area is")
    visitor.sees("Below (best estimate)")
    assert json.loads(visitor.download("JSON"))["set_aside"] == [[100, 100]]
    visitor.click("Show the fit to all points")
    visitor.sees("It does not fit")
    visitor.click("Try other models")
    visitor.sees("the simplest is a broken line")
    visitor.click("Polynomial of degree 3")
    visitor.sees("\nc3 ")


def test_a_column_of_weights_and_a_baseline(visitor):
    visitor.upload("w.csv", pd.DataFrame({"time": X, "mass": Y, "w": 1 + X}).to_csv(index=False))
    visitor.ask("Is it a straight line?")
    visitor.choose("Weights", "From a column")
    visitor.sees("weighted by the given weights")
    visitor.set("Fit only on x within", f":{X[20]}")
    expected = multiscale_test(X, Y, null=Fitted("linear", weights=1 + X, on=(0, X[20])))
    visitor.sees("Robust fit on x within", f"Tₙ = {expected.statistic:.4f}")


def test_groups_and_subjects_are_offered_and_compared(visitor):
    visitor.upload("k.csv", (EXAMPLES / "knees.csv").read_bytes())
    visitor.sees("for 24 subjects in 2 groups (Healthy, Injured).")
    visitor.set("Resamples", 99)
    visitor.ask("Is it constant?")
    assert visitor.headline == "The rows differ in 'Group'. Which of them do you mean?"
    visitor.click("Only Healthy")
    visitor.sees("for 12 subjects (by Person)", "Only rows with: Group=Healthy")
    visitor.ask("Do two groups differ?")
    visitor.sees("Groups of 12 and 12 different subjects", "lower in Injured than in Healthy")
    visitor.click("Show the difference")
    visitor.sees("No difference")


def test_counts_are_noticed_and_their_exposure_is_used(visitor):
    visitor.upload("ward.csv", (EXAMPLES / "infections.csv").read_bytes())
    visitor.sees("Infections against Month; the exposure is Patient days.")
    visitor.ask("Is it constant?")
    visitor.sees("55 observed where 23 were expected", "Infections / Patient days")


def test_a_link_opens_an_example_with_its_settings_and_ignores_nonsense():
    settings = {"example": "nile", "formula": "1000", "alpha": "0.03", "residuals": "true"}
    visitor = Visitor(**settings, kernel="none", seed="x", x="gone")
    visitor.sees("With 97% confidence", "Flow (10⁸ m³) − reference")
    assert visitor.link == settings


def test_a_new_file_inherits_nothing(visitor):
    visitor.upload("first.csv", CSV)
    with_formula(visitor, "2x + 20")
    visitor.choose("Method", "Signs")
    visitor.sees("sign test ·")
    visitor.upload("second.csv", pd.DataFrame({"time": X, "mass": Y}).to_csv(index=False))
    visitor.sees("signed-rank test ·", FIGURES)
    assert visitor.link == {"file": "second.csv"}


def test_settings_outlive_a_new_name_a_new_copy_and_a_wrong_pick():
    link = {"file": "run.csv", "question": "known", "formula": "2x + 20"}
    visitor = Visitor(**link)
    visitor.upload("other.csv", "a,b\n1,2\n2,4\n3,1\n")
    visitor.sees("those of the link, which was made for 'run.csv'")
    for name, content in (("run (1).csv", CSV), ("run.csv", CSV), ("run.csv", CSV + "\n")):
        visitor.upload(name, content)
        visitor.sees(FIGURES)
    assert visitor.link == link


@pytest.mark.slow
def test_remedies_take_one_click_and_survive_a_visit_to_another_page(visitor):
    x, y = Scenario(n=400, errors="ar:0.7").sample()
    visitor.upload("drift.csv", pd.DataFrame({"x": x, "y": y + 50}).to_csv(index=False))
    visitor.set("Resamples", 99)
    visitor.ask("Is it a straight line?")
    visitor.click("Allow for correlation")
    visitor.open_tab("Assumptions")
    visitor.sees("Looks correlated")
    visitor.set("Level α", 0.05)
    visitor.open("how_it_works")
    visitor.sees("Why signed ranks?")
    visitor.open("explore")
    visitor.sees("drift.csv", "Robust fit", "Allowing for correlation", "at α = 0.05")


def test_a_remedy_can_change_the_method_or_the_resamples(visitor):
    x, y = Scenario(n=400, errors="ar:0.7").sample()
    visitor.upload("drift.csv", pd.DataFrame({"x": x, "y": y}).to_csv(index=False))
    visitor.choose("Method", "Gaussian")
    visitor.sees("gaussian test ·")
    visitor.set("Resamples", 5)
    visitor.click("Use 99 resamples")
    assert visitor.widget("Resamples").value == 99
    visitor.click("Allow for correlation")
    visitor.sees("were flipped together", "signed-rank test ·")
