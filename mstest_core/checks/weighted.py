"""Say which weights a fit was given, and doubt those that the scatter contradicts."""

from dataclasses import replace

import numpy as np

from mstest_core.curves.fit import Fit
from mstest_core.curves.fitted import weighting_of
from mstest_core.curves.scatter import local_errors, places_of
from mstest_core.curves.weights import are_unsuited
from mstest_core.labels import size_text
from mstest_core.notes import Note, Notes, doubt
from mstest_core.results.view import View


def check(view: View) -> Notes:
    if fit := view.sample.residuals.fit:
        yield from notes_on(fit)
    if fit and fit.spreads is not None and weighting_of(fit.request) != "auto":
        used, r = fit.used, view.sample.residuals
        errors = local_errors(
            places_of(*fit.weighted.variables.values()), (r.tested * r.units)[used]
        )
        if are_unsuited(fit.spreads[used], fit.values[used], errors):
            hint = "A weight is one over the variance, not a standard deviation."
            if isinstance(fit.request.weights, str):
                hint = "Blanks and values near zero, for one, get far too much weight."
            yield doubt(
                "weights",
                "These weights do not match the scatter of the data, so a true model may be "
                f"rejected and its parameters be wrong. {hint}",
                {"null": replace(fit.request, weights="auto")},
            )


def notes_on(fit: Fit) -> Notes:
    if fit.spreads is not None:
        yield Note("weights", f"The points were weighted {weights_text(fit)}.")


def weights_text(fit: Fit) -> str:
    """What follows "weighted"."""
    name = fit.request.weights or "auto"
    if not isinstance(name, str):
        return "by the given weights"
    if name != "auto" or not fit.law:
        return f"by {name.replace('^2', '²')}" + " of the fitted y" * ("y" in name)
    power, floor = fit.law
    growth = "in proportion to y" if power == 1 else f"as y to the power {power:g}"
    is_floored = np.mean(np.abs(fit.values[fit.used]) < floor / 1.5) > 0.1
    above = f" above {size_text(floor)}" * bool(is_floored)
    return f"for a spread that was found to grow about {growth}{above}"
