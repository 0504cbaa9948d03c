"""Everything that was released is still there. More may have been added."""

import json

import pytest

from tests.released.recording import PARTS, RECORD

RELEASED = json.loads(RECORD.read_text("utf-8"))
SLOW = ("commands", "urls", "links", "designs")


def differences(released, today, path=""):
    if isinstance(released, dict) and isinstance(today, dict):
        for name, value in released.items():
            yield from differences(value, today.get(name, "absent"), f"{path} / {name}")
    elif isinstance(released, list) and isinstance(today, list) and len(released) == len(today):
        for place, pair in enumerate(zip(released, today, strict=True)):
            yield from differences(*pair, f"{path} / {place}")
    elif isinstance(released, float):  # the engines' last digits depend on the processor
        if today != pytest.approx(released, rel=1e-5, abs=1e-5):
            yield f"{path}: {released} became {today}"
    elif released != today:
        yield f"{path}: {released} became {today}"


@pytest.mark.parametrize(
    "part", [pytest.param(part, marks=pytest.mark.slow) if part in SLOW else part for part in PARTS]
)
def test_nothing_released_has_changed(part):
    assert RELEASED[part]
    assert list(differences(RELEASED[part], PARTS[part]())) == []


def test_no_new_argument_is_required():
    for name, arguments in PARTS["names"]().items():
        for argument in set(arguments) - set(RELEASED["names"].get(name, arguments)):
            assert name.endswith("()") or arguments[argument]["default"] != "required"


def test_the_comparison_sees_losses_and_changes_but_not_additions():
    old = {"a": [1.0, {"b": "c"}]}
    assert not list(differences(old, {"a": [1.000001, {"b": "c", "new": 1}]}))
    for new in ({}, {"a": [1.001, {"b": "c"}]}, {"a": [1.0, {}]}, {"a": [1.0]}):
        assert list(differences(old, new))
