"""The remedies that can change a verdict, and what separates the two verdicts if they do."""

from collections.abc import Mapping
from typing import Any, NamedTuple


class Precaution(NamedTuple):
    without: dict[str, Any]  # the arguments that take it back
    taken: str  # these two open a sentence
    not_taken: str
    difference: str
    is_cautious: bool = True  # it allows for something that the data seldom settle
    in_brief: str = ""  # for a finding that it has taken away, with a place for that p-value


_SUBJECTS = Precaution(
    {"subject": None},
    "With each subject counted once",
    "With all points taken as independent",
    "The points of one subject are not independent if it has an offset or a course of its own.",
    is_cautious=False,
    in_brief="Each subject counts once. Counting every reading would give p = {:.3g}, but that is "
    "valid only if the subjects do not differ.",
)
_CORRELATION = Precaution(
    {"block": 1},
    "Allowing for correlation",
    "If the errors are independent",
    "These data cannot tell a true change from errors that drift.",
)
_EXTRA_SPREAD = Precaution(
    {"dispersion": None},
    "Allowing for extra spread",
    "If the events are independent",
    "Events that come in clusters vary more by chance, which could explain it.",
)
_METHODS = {
    "sign": Precaution(
        {"method": "signed-rank"},
        "By the signs alone",
        "If the errors are symmetric",
        "Signs allow for skewed errors, but ignore how far off the points are.",
    ),
    "combined": Precaution(
        {"method": "signed-rank"},
        "By the combined test",
        "By signed ranks alone",
        "The combined test sees short runs far off, and gives up a little power elsewhere.",
        is_cautious=False,
    ),
}


def precaution_in(arguments: Mapping[str, Any]) -> Precaution | None:
    """Return the weightiest of the remedies among a test's arguments."""
    if arguments.get("subject"):
        return _SUBJECTS
    if arguments.get("block", 1) != 1:
        return _CORRELATION
    if arguments.get("dispersion"):
        return _EXTRA_SPREAD
    return _METHODS.get(arguments.get("method", ""))
