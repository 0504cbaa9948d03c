"""A reference that comes as values may have been fitted to these very rows. It is a remark."""

from mstest_core.notes import Note, Notes
from mstest_core.results.view import View

TOPIC = "given"


def check(view: View) -> Notes:
    if view.sample.has_given_reference or view.sample.are_predictions:
        yield Note(
            TOPIC,
            "The test needs a reference that was fixed beforehand. If these values come from a "
            "model that was fitted to the same rows, it finds too little and is not exact.",
        )
