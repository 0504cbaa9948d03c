"""Ordinary tasks. From the upload, each takes four actions at most."""

import re
from importlib.resources import files

import pytest

from tests import tasks
from tests.pages.visitor import CASES, Visitor


def asked(content, question):
    """Return a visitor who has uploaded this file and asked this question."""
    visitor = Visitor(file="mine.csv")
    visitor.upload("mine.csv", content)
    visitor.sees("Nothing has been tested yet")
    if question in (button.label for button in visitor.app.button):
        visitor.click(question)
    else:
        visitor.ask(question)
    return visitor


def test_is_my_calibration_linear_and_which_model_fits_if_not():
    visitor = asked((CASES / "saturating_standards.csv").read_bytes(), "Is it a straight line?")
    visitor.sees("A straight line holds from 1 to 50, to within about 1.4%. At 100, area is")
    visitor.ask("Which model fits?")
    visitor.sees("the simplest is a broken line")


def test_did_it_change_and_when():
    # The first reading after the step happens to lie nearer to the old level.
    visitor = asked(tasks.lake(), "Is it constant?")
    visitor.sees("0.6 above its usual level of 176.31 from 2012-07-15 to 2016-01-01.")


def test_where_do_two_groups_differ():
    visitor = asked(tasks.two_arms(), "Do two groups differ?")
    visitor.sees(re.compile(r"about 2.\d higher in drug than in placebo for week from 8"))
    visitor.sees("Groups of 10 and 10 different subjects")


def test_counts_per_year():
    visitor = asked(tasks.accidents(), "Is it constant?")
    visitor.sees(re.compile("count of accidents is below .* from 19(8[5-9]|9[0-5]) to 2024"))
    visitor.sees("poisson test ·")


def test_predicted_risks():
    risks = (files("mstest_core.examples") / "risks.csv").read_bytes()
    visitor = asked(risks, "Are my predicted probabilities right?")
    visitor.sees("The predictions of Readmitted are too low from", "Running share of")


@pytest.mark.slow
@pytest.mark.parametrize("plate", [tasks.plate, tasks.well_list])
def test_which_wells_are_off(plate):
    visitor = asked(plate(), "Which wells are off?")
    visitor.sees(re.compile(r" is about 0.1[456] above the rest in columns 11 and 12.\n"))
    visitor.sees("One well lies far from the fitted constant: C4 (0.7 below).")


def test_the_lessons_on_the_example_and_then_on_own_data():
    steps = {
        "The penalty": "The same number of points, {},",
        "Flip the signs": "p = (0 + 1) / (19 + 1) = 0.05",
        "Minimal intervals": "Minimal (",
        "One interval": "Its score is",
    }

    def go_through(n):
        for name, text in steps.items():
            visitor.open_tab(name)
            visitor.sees(text.format(n))

    visitor = Visitor("how_it_works")
    visitor.sees("Forty points", "= 2.29")
    go_through(40)
    visitor.set("Data", "My own data")
    visitor.upload("lake.csv", tasks.lake())
    visitor.ask("Is it constant?")
    visitor.sees("Your 193 points, as residuals from the fitted constant")
    go_through(193)
    visitor.open("explore")
    visitor.sees("above its usual level")
