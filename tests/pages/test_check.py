"""The page Check a model."""

import io
import json

import numpy as np
import pandas as pd
import pytest

from tests.pages.visitor import Visitor


def bent_table():
    a, b, noise = np.random.default_rng(0).normal(size=(3, 400)).round(3)
    return pd.DataFrame({"Dose": a, "Age": b, "Effect": a**2 + b + noise})


def test_the_example_leads_with_its_cause_and_downloads_its_rows():
    visitor = Visitor("check_a_model")
    assert "for Area (m²)" in visitor.headline
    visitor.sees("for District = Centre and Garden = yes", "Echoes along", "2,000 held-out rows")
    rows = pd.read_csv(io.BytesIO(visitor.download("Rows")))
    findings = json.loads(visitor.download("JSON"))["findings"]
    assert rows.groupby("finding").size().tolist() == [one["n_points"] for one in findings]


def test_a_table_without_predictions_is_fitted_and_then_mended():
    visitor = Visitor("check_a_model", file="d.csv")
    visitor.upload("d.csv", bent_table().to_csv(index=False))
    assert visitor.headline == "Which column is the outcome?"
    visitor.click("Effect")
    assert visitor.headline.startswith("The linear model of Effect is too low")
    visitor.click("Add a bend in Dose, and check again")
    assert visitor.headline.startswith("Second look: no place was found")
    visitor.sees("Dose, bend 1")
    visitor.click("Added to the model: Dose")
    assert visitor.headline.startswith("The linear model")


def test_explore_leads_here_and_the_page_asks_whose_rows_they_are():
    table = bent_table().assign(Predicted=lambda table: table["Age"] + 1 + table["Dose"] ** 2 / 2)
    visitor = Visitor(file="d.csv")
    visitor.upload("d.csv", table.to_csv(index=False))
    assert visitor.suited[0] == "Where is my model wrong?"
    visitor.ask("Where is my model wrong?")
    visitor.open("check_a_model")
    visitor.sees("Effect against the predictions in Predicted", "Were these rows held out")
    visitor.click("Used to fit it")
    visitor.sees("p is only a guide")


def test_change_edits_every_role():
    visitor = Visitor("check_a_model")
    visitor.click("Change")
    visitor.set("Predictors", ["Rooms", "Built"])
    visitor.sees("along 2 predictors (Rooms, Built)")
    visitor.set("Upper end", "Upper")
    assert visitor.headline.startswith("The 90% interval for Price (k€)")
    visitor.set("It predicts", "0.9")
    assert visitor.headline.startswith("The predicted 90% quantile")


@pytest.mark.parametrize("example", ["homes-intervals", "homes-fitted"])
def test_the_lines_of_python_give_the_same_answer(example, tmp_path, monkeypatch):
    visitor = Visitor("check_a_model", example=example)
    visitor.open_tab("Cite and reproduce")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "homes.csv").write_bytes(visitor.download("The data file that these lines read"))
    names = {}
    exec(visitor.app.code[1].value, names)
    assert names["result"].headline == visitor.headline
