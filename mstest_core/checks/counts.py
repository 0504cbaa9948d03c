"""Counts under a method that does not suit them, or that do not follow their law."""

from dataclasses import dataclass

from mstest_core.checks.reference import references_for
from mstest_core.combinations import switch
from mstest_core.designs.base import Design
from mstest_core.notes import Doubt, Notes, Priority
from mstest_core.options import Options
from mstest_core.results.view import View

_NOUNS = {"poisson": "low counts", "binomial": "yes/no outcomes"}
METHOD_NAMES = {"poisson": "Poisson", "binomial": "binomial"}


@dataclass(frozen=True)
class LikelyCounts(Doubt):
    """Low counts or yes/no outcomes were given to a method that needs symmetric errors."""

    topic, priority = "counts", Priority.COUNTS
    looks_like: str  # a method for counts
    method: str | None  # the one to use instead; None if the design takes no other
    needs_a_reference: bool = False
    hint: str = ""  # a sentence on a column of the file that may hold their sizes

    @property
    def observation(self) -> str:
        return f"These look like {_NOUNS[self.looks_like]}, which this test does not suit."

    @property
    def advice(self) -> str:
        sentences = ["Their errors are not symmetric, so even a true curve is often rejected."]
        if self.method:
            sentences.append(f"The {METHOD_NAMES[self.method]} method is made for them.")
        else:
            sentences.append(
                "Many rows for each subject, and events in most of them, make that less likely."
            )
        if self.needs_a_reference:
            sentences.append(
                "It needs a reference that can give events: choose the one that you expect, or "
                "fit one."
            )
        return " ".join([*sentences, self.hint]).strip()


@dataclass(frozen=True)
class ExtraSpread(Doubt):
    """The counts vary more than their law allows."""

    topic, priority = "dispersion", Priority.DISPERSION
    advice = "That can make chance look like a deviation."
    factor: float

    @property
    def observation(self) -> str:
        return (
            f"The counts vary about {float(f'{self.factor:.2g}'):,g} times as much as chance alone "
            "allows, as when events come in clusters."
        )


class RunningTotals(Doubt):
    """The counts vary so much less than their law that they must be totals."""

    topic, priority = "running-totals", Priority.RUNNING_TOTALS
    observation = "These counts never fall, as if each included the earlier ones."
    advice = (
        "Running totals are not independent, so the result does not hold. Give the new events of "
        "each row."
    )


def check_method(view: View) -> Notes:
    return likely_counts(view.design, view.options)


def likely_counts(design: Design, options: Options) -> Notes:
    """Yield the doubt if the values call for a method for counts."""
    r, looks_like = design.residuals, design.calls_for
    if not looks_like:
        return
    if not design.takes_methods:
        yield LikelyCounts(looks_like, None)
        return
    method = "poisson" if not r.fit and r.reference.max() > 1 else looks_like
    remedy = switch(options.method, to=method)
    if options.block != 1:
        remedy["block"] = 1
    if not options.kernel.serves_counts:
        remedy["kernel"] = "rectangular"
    if r.fit or (r.reference.any() and r.reference.min() >= 0):
        yield LikelyCounts(looks_like, method, remedies=(remedy,))
    else:
        remedies = tuple({"null": null} | remedy for null in references_for(design, method))
        yield LikelyCounts(looks_like, method, needs_a_reference=True, remedies=remedies)


def check_dispersion(view: View) -> Notes:
    if view.design.are_running_totals:
        yield RunningTotals()
    else:
        yield from extra_spread(view.design, view.options)


def extra_spread(design: Design, options: Options) -> Notes:
    """Yield the doubt if there clearly is some, and it was not allowed for."""
    if not options.dispersion and design.dispersion and design.dispersion.is_clear:
        yield ExtraSpread(design.dispersion.factor, remedies=({"dispersion": "auto"},))
