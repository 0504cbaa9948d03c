"""A fit that is unsure, that misses its replicates, or whose weights do not suit the data."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mstest_core.curves.fit import Fit
from mstest_core.curves.fitted import can_be_lifted, weighting_of
from mstest_core.curves.scatter import local_errors, places_of
from mstest_core.curves.weights import are_unsuited
from mstest_core.designs.base import Design
from mstest_core.labels import listed
from mstest_core.notation import base_of_logarithm
from mstest_core.notes import Doubt, FitRemark, Notes, Priority
from mstest_core.results.view import View

_PLATEAUS = ("bottom", "top", "plateau", "Vmax")
_NEAR = 0.15  # of the way from one plateau to the other


@dataclass(frozen=True)
class FailedRefits(Doubt):
    """The fit came to no end for some resamples."""

    topic = "fit"
    advice = "They count against rejection, so the p-value may be too large."
    n_failed: int
    n_resamples: int

    @property
    def observation(self) -> str:
        return f"The fit failed for {self.n_failed:,} of {self.n_resamples:,} resamples."


@dataclass(frozen=True)
class Undetermined(Doubt):
    """The data leave some parameters open."""

    topic = "fit"
    parameters: Sequence[str]

    @property
    def observation(self) -> str:
        names = listed(self.parameters, "or")
        return f"The data do not determine {names}: other values give nearly the same curve."

    @property
    def advice(self) -> str:
        plateaus = [name for name in self.parameters if name in _PLATEAUS]
        if not plateaus:
            return ""
        return f"They reach no plateau there. If you know {plateaus[0]}, fix it at that value."


@dataclass(frozen=True)
class UnreachedPlateaus(Doubt):
    """A dose-response curve has a plateau that no dose comes near."""

    topic = "fit"
    plateaus: list[str]

    @property
    def observation(self) -> str:
        return (
            f"No dose brings the curve near its {' or '.join(self.plateaus)}, which is therefore "
            "extrapolated."
        )

    @property
    def advice(self) -> str:
        return (
            "The EC50 depends on it, and may be much further off than its interval says. If you "
            f"know {self.plateaus[0]}, fix it at that value."
        )


@dataclass(frozen=True)
class LackOfFit(Doubt):
    """The test lets a fit pass, though it misses the means of the replicates."""

    topic = "lack-of-fit"
    shape: str
    pvalue: float

    @property
    def observation(self) -> str:
        return (
            f"The fitted {self.shape} misses the means of the replicates by more than their "
            "scatter explains."
        )

    @property
    def p_text(self) -> str:
        return "p < 0.0001" if self.pvalue < 1e-4 else f"p = {self.pvalue:.2g}"

    @property
    def advice(self) -> str:
        return (
            f"The classical lack-of-fit test gives {self.p_text}. Either the model is wrong "
            "somewhere, or replicates share an error, as readings of one preparation do."
        )


@dataclass(frozen=True)
class UnsuitedWeights(Doubt):
    """The scatter contradicts the weights that the user chose."""

    topic = "weights"
    observation = (
        "These weights do not match the scatter of the data, so a true model may be rejected and "
        "its parameters be wrong."
    )
    are_named: bool  # as 1/y is, unlike a column

    @property
    def advice(self) -> str:
        if self.are_named:
            return "Blanks and values near zero, for one, get far too much weight."
        return "A weight is one over the variance, not a standard deviation."


class UnlikeLevels(Doubt):
    """The subjects lie far apart, and that counts as error."""

    topic, priority = "levels", Priority.SUBJECT
    observation = "The subjects differ in level more than each one varies."
    advice = "That can hide a course which they share."


class WeightsRemark(FitRemark):
    """A remark on how the points were weighted."""


def check_fit(view: View) -> Notes:
    fit, maxima = view.design.fit, view.calibration.maxima
    if not fit:
        return
    if n_failed := int(np.isinf(maxima).sum()):
        yield FailedRefits(n_failed, len(maxima))
    if fit.undetermined:
        yield Undetermined(fit.undetermined)
    elif plateaus := unreached(fit, view.design.x.name):
        yield UnreachedPlateaus(plateaus)
    if fit.left_own_start:
        yield FitRemark(
            "Your starting values led to a far worse fit, or to none. A searched start was used."
        )


def unreached(fit: Fit, x_name: str) -> list[str]:
    """Return the fitted plateaus of a dose-response curve that no dose comes near."""
    values, fixed = fit.parameters, fit.request.fixed or ()
    middle = "midpoint" if "midpoint" in values and base_of_logarithm(x_name) else "EC50"
    if not {"bottom", "top", middle} <= values.keys() or middle in fixed:
        return []
    near = _NEAR * abs(values["top"] - values["bottom"])
    gaps = {name: np.abs(fit.values[fit.used] - values[name]).min() for name in ("bottom", "top")}
    return [name for name, gap in gaps.items() if gap > near and name not in fixed]


def check_levels(view: View) -> Notes:
    fit = view.design.fit
    if not fit or fit.request.own_levels or view.design.limits is not None:
        return
    if can_be_lifted(fit.request) and view.design.share_of_levels > 0.5:
        yield UnlikeLevels(remedies=({"null": replace(fit.request, own_levels=True)},))


def check_replicates(view: View) -> Notes:
    if view.misses_replicates and not view.reject and not view.localized:
        yield LackOfFit(view.design.shape, view.design.lack_of_fit)


def check_weights(view: View) -> Notes:
    yield from remarks_on_weights(view.design)
    fit, r = view.design.fit, view.design.residuals
    if not fit or fit.spreads is None or weighting_of(fit.request) == "auto":
        return
    places = places_of(*fit.weighted.variables.values())
    errors = local_errors(places, (r.tested * r.units)[fit.used])
    if are_unsuited(fit.spreads[fit.used], fit.values[fit.used], errors):
        remedy = {"null": replace(fit.request, weights="auto")}
        yield UnsuitedWeights(isinstance(fit.request.weights, str), remedies=(remedy,))


def remarks_on_weights(design: Design) -> Notes:
    if weighting := design.words.weighting:
        yield WeightsRemark(f"The points were weighted {weighting}.")
