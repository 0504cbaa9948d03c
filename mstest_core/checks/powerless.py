"""No signs at all could give a p-value as small as alpha."""

import math
from itertools import count

import numpy as np

from mstest_core.environment import MAX_RESAMPLES
from mstest_core.errors import counted
from mstest_core.notes import Notes, doubt
from mstest_core.results.view import View


def _on_subjects(view: View) -> tuple[str, str]:
    """Every pattern has a mirror image that scores as high."""
    cause, is_one_curve = (
        f"with {counted(view.sample.n_subjects, 'subject')}",
        view.sample.sides is None,
    )
    ways = (2**m if is_one_curve else math.comb(2 * m, m) for m in count(1))
    needed = next(m for m, own in enumerate(ways, 1) if 2 / own <= view.alpha)
    if view.sample.n_subjects >= needed * (2 - is_one_curve):
        return cause, "Use more subjects that are measured at the same x, or a larger α."
    return (
        cause,
        f"It takes at least {needed}{'' if is_one_curve else ' in each group'}, or a larger α.",
    )


def check(view: View) -> Notes:
    calibration, alpha, remedies = view.calibration, view.alpha, []
    if not view.is_powerless:
        return
    if not (view.sample.residuals.signs.any() or view.sample.counts):
        yield doubt("powerless", "Nothing can be found: every point lies exactly on the reference.")
        return
    if not calibration.complete and alpha < calibration.parts / calibration.size:
        needed = np.ceil(calibration.parts / alpha) - 1
        cause = f"with {counted(len(calibration.maxima), 'resample')}"
        advice = f"Use at least {needed:,.0f} resamples, or a larger α."
        if needed <= MAX_RESAMPLES:  # with just so many, one tie would already be too much
            remedies = [{"n_resamples": min(10 * int(needed) + 9, MAX_RESAMPLES)}]
    elif view.sample.design:
        cause, advice = _on_subjects(view)
    elif np.isinf(calibration.maxima).any():
        cause, advice = "with so many failed fits", "Choose a simpler model."
    elif view.settings["block"] > 1:
        cause, advice = "with so few blocks", "Use more points, shorter blocks, or a larger α."
    else:
        cause, advice = "with so few points that count", "Use more points, or a larger α."
    text = (
        f"Nothing can be found at α = {alpha:.3g}: {cause}, the p-value cannot fall below "
        f"{calibration.smallest_pvalue:.3g}. {advice}"
    )
    yield doubt("powerless", text, *remedies)
