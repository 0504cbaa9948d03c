import io
from unittest import mock

import numpy as np
import pandas as pd
import pytest

from mstest_core import read_table, screen
from mstest_core.examples import SERIES
from tests.pages.visitor import Visitor


@pytest.mark.slow
def test_the_papers_example():
    visitor = Visitor("paper_example", sample="7")
    visitor.sees("1.4171")
    visitor.click("Draw a new sample")
    assert visitor.widget("Sample").value == 8
    visitor.click("Tally 300 samples")
    visitor.sees("Gaussian test: samples with a false discovery")
    assert visitor.link["sample"] == "8"


@pytest.mark.slow
def test_the_power_lab():
    link = {"errors": "Correlated (breaks them all)", "n": "40", "runs": "100"}
    visitor = Visitor("power_lab", **link, tests="signed-rank")
    visitor.sees("signed-rank test (epanechnikov) rejects")
    assert len(pd.read_csv(io.BytesIO(visitor.download("The table as CSV")))) == 5
    visitor.open_tab("How many points?")
    visitor.sees("points find this bump")


@pytest.mark.slow
def test_the_theory():
    visitor = Visitor("theory", topic="Efficiency")
    visitor.sees("0.608")
    for tab, text in (
        ("Kernels", "holder:1.5"),
        ("The limit law", "n = 1,000"),
        ("Boundaries", "Needed by any test"),
    ):
        visitor.open_tab(tab)
        visitor.sees(text)


def test_surface():
    visitor = Visitor("surface", example="elnino", n_resamples="19")
    visitor.sees("n = 732")
    east, north, noise = np.random.default_rng(0).random((3, 100))
    table = pd.DataFrame({"east": east, "north": north, "z": 5 + east + noise})
    visitor.upload("map.csv", table.to_csv(index=False))
    visitor.ask("Is it a plane?")
    visitor.sees("n = 100", "slope2")


def test_a_lane_opens_its_series_with_the_same_intervals():
    table = screen(read_table(next(iter(SERIES.values())).data()), x="Hour")
    first = table.sort_values(["pvalue", "statistic"], ascending=[True, False]).iloc[0]
    with mock.patch("pages.parts.shell.rows_of", return_value=[first.name]):
        visitor = Visitor("many_series")
    visitor.sees(f"Series {first['series']}, at its corrected level")
    visitor.open_tab("All intervals")
    visitor.sees(f"{len(first['intervals'])} minimal intervals")


def test_a_screen_points_out_a_short_run_and_its_remedy_flags_the_series():
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(300, 4)), columns=list("abcd"))
    table["c"] = table["c"].abs() * (-1) ** table.index  # no wide interval leans to either side
    table.loc[60:69, "c"] -= 7
    visitor = Visitor("many_series", file="log.csv")
    visitor.upload("log.csv", table.to_csv(index_label="t"))
    visitor.sees("Points far off, but not confirmed: c.")
    visitor.click("Use the combined test")
    visitor.sees("1 of 4 series leaves the reference: c.")
