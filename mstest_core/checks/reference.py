"""A reference that is probably not the one meant, or that may have been fitted to these rows."""

from dataclasses import dataclass

from mstest_core.curves.fitted import Fitted
from mstest_core.designs.base import Design
from mstest_core.notes import Doubt, Note, Notes, Priority
from mstest_core.results.view import View
from mstest_core.tables.names import PREDICTION_NAME

_MODELS = {"curve": ("constant", "linear"), "surface": ("constant", "plane")}


@dataclass(frozen=True)
class OneSided(Doubt):
    """Nearly all points lie on one side, as they do of a forgotten default of zero."""

    topic, priority = "one-sided", Priority.ONE_SIDED
    advice = "Choose the curve that you expect, or fit one."
    clause: str  # as `Design.one_sidedness` gives it

    @property
    def observation(self) -> str:
        return f"{self.clause}, so it is probably not the curve you meant."


class GivenReference(Note):
    """The reference came as values."""

    text = (
        "The test needs a reference that was fixed beforehand. If these values come from a model "
        "that was fitted to the same rows, it finds too little and is not exact."
    )


def check_sides(view: View) -> Notes:
    """Yield the doubt if nearly all points lie on one side.

    A least-squares fit can be one-sided too. Its remedy is then the Huber fit.
    """
    if clause := view.design.one_sidedness():
        references = references_for(view.design, view.options.method)
        yield OneSided(clause, remedies=tuple({"null": null} for null in references))


def check_origin(view: View) -> Notes:
    if view.design.needs_a_prior_reference:
        yield GivenReference()


def references_for(design: Design, method: str) -> list[Fitted | str]:
    """Return references to try, the likeliest first. x may be the probability of outcomes."""
    fits, x = list[Fitted | str](map(Fitted, _MODELS[design.shape])), design.x
    if method != "binomial" or design.shape != "curve" or x.is_time or x.argument.min() < 0:
        return fits
    is_named, top = PREDICTION_NAME.search(x.name.casefold()), x.argument.max()
    if is_named and top <= 100:
        return ["x" if top <= 1 else "x/100", fits[0]]
    return [*fits, "x"] if top <= 1 else fits
