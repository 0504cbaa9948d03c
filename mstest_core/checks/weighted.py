"""Say which weights a fit was given. It is a remark, not a doubt."""

import numpy as np

from mstest_core.curves.fit import Fit
from mstest_core.labels import size_text
from mstest_core.notes import Note, Notes
from mstest_core.results.view import View


def check(view: View) -> Notes:
    if fit := view.sample.residuals.fit:
        yield from notes_on(fit)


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
