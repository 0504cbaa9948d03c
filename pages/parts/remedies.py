"""From a call's arguments, as a remedy or an example gives them, to the page's settings."""

from typing import Any

from mstest_core import Fitted
from mstest_core.examples import Example
from mstest_core.notes import Remedy

_ASKED_AS = {"constant": "constant", "linear": "line", "plane": "plane"}


def settings_for(remedy: Remedy) -> dict[str, Any]:
    values = dict(remedy)
    if levels := values.pop("levels", None):
        values["first"], values["second"] = levels
    null = values.pop("null", None)
    if isinstance(null, Fitted):
        asked = {"weights": null.weights} if null.weights else asking_for(null.model)
        values |= asked | ({} if null.weights else {"squares": False})
    elif null in ("x", "x/100"):
        values["question"] = "predictions"
    elif null == "0":
        values["question"] = "zero"
    elif null:
        values |= {"question": "known", "reference": "formula", "formula": null}
    return values | ({"question": "groups"} if "group" in values else {})


def asking_for(model: str) -> dict[str, Any]:
    """Return the settings that fit this model, a name or a formula."""
    if model in _ASKED_AS:
        return {"question": _ASKED_AS[model]}
    name, _, degree = model.partition(":")
    if not name.replace("-", "").isalnum():
        return {
            "question": "known",
            "reference": "model",
            "model": "formula",
            "model_formula": model,
        }
    asked = {
        "question": "known",
        "reference": "model",
        "model": name.replace("4pl", "dose-response"),
    }
    return asked | ({"degree": degree} if degree else {})


def presets_of(example: Example) -> dict[str, Any]:
    asked = {"question": "groups"} if example.group else settings_for({"null": example.null})
    return asked | {**example.options} | ({"subject": example.subject} if example.subject else {})
