import json
import re

import numpy as np
import pandas as pd

from tests.pages.visitor import Visitor


def given(name, page="explore"):
    visitor = Visitor(page, file=name)
    visitor.upload_case(name)
    return visitor


def test_a_series_is_first_asked_whether_it_changed():
    visitor = given("two_steps.csv")
    assert visitor.suited[0] == "Did it change?"
    visitor.ask("Did it change?")
    assert re.match(r"Level rose from about 10\S* to 13\S* at Day 41, then rose", visitor.headline)
    visitor.sees("sudden rise", "Range of a rise")
    visitor.set("At a date that I know", "81")
    assert re.match(r"Level rose by about \S+ at Day 81 \(90% interval", visitor.headline)
    visitor.set("At a date that I know", "May")
    visitor.sees("cannot be read as a value of Day")
    visitor.set("At a date that I know", "")
    visitor.set("Changes of", "spread")
    assert visitor.headline.startswith("No change was found in the spread of Level")


def test_a_cycle_leads_to_it_and_the_script_gives_the_same(tmp_path, monkeypatch):
    visitor = given("season_hides_step.csv")
    visitor.ask("Is it constant?")
    next(one for one in visitor.app.button if one.label == "Did it change?").click()
    visitor.run()
    assert "January 2036" in visitor.headline
    for tab in ("The cycle", "All intervals", "How the file was read", "Figure for a paper"):
        visitor.open_tab(tab)
    visitor.open_tab("Cite and reproduce")
    assert json.loads(visitor.download("JSON"))["headline"] == visitor.headline
    monkeypatch.chdir(tmp_path)
    content = visitor.download("The data file that these lines read")
    (tmp_path / "season_hides_step.csv").write_bytes(content)
    _, script, command = (block.value for block in visitor.app.code)
    exec(script, names := {})
    assert names["result"].headline == visitor.headline
    assert command == "mstest changes season_hides_step.csv --x Month --y Demand"


def test_counts_take_their_exposure():
    days = np.where(np.arange(48) < 24, 1000, 2500)
    table = {"Month": pd.date_range("2020", periods=48, freq="MS"), "Bed days": days}
    table["Falls"] = np.random.default_rng(0).poisson(days / 100)
    visitor = Visitor(file="d.csv")
    visitor.upload("d.csv", pd.DataFrame(table).to_csv(index=False))
    visitor.ask("Did it change?")
    assert visitor.headline.startswith("No change was found in the rate of Falls")


def test_many_series_are_searched():
    visitor = Visitor("many_series", question="changes")
    assert visitor.headline == "A change was found in 2 of 40 series: S07, S19."
    visitor.sees("S07 rose gradually", "S19 fell from about")


def test_the_lesson_counts_pairs():
    visitor = Visitor("how_it_works")
    visitor.open_tab("Without a reference")
    rising, falling = re.search(r"(\d+) pairs rise and (\d+) fall", visitor.text).groups()
    assert int(rising) + int(falling) == 20 * 19 / 2
