"""What the test could find at all, and a rejection that it owes to chance."""

from dataclasses import dataclass

import numpy as np

from mstest_core.environment import MAX_RESAMPLES
from mstest_core.errors import counted
from mstest_core.notes import Doubt, Notes, Priority, Remark
from mstest_core.results.view import View


@dataclass(frozen=True)
class Powerless(Doubt):
    """No signs at all could give a p-value as small as alpha."""

    topic, priority = "powerless", Priority.POWERLESS
    alpha: float
    smallest_pvalue: float
    cause: str  # as in "with 4 subjects"
    way_out: str

    @property
    def observation(self) -> str:
        return (
            f"Nothing can be found at α = {self.alpha:.3g}: {self.cause}, the p-value cannot fall "
            f"below {self.smallest_pvalue:.3g}."
        )

    @property
    def advice(self) -> str:
        return self.way_out


class NoResiduals(Doubt):
    """Every residual is zero."""

    topic, priority = "powerless", Priority.POWERLESS
    observation = "Nothing can be found: every point lies exactly on the reference."


def check_power(view: View) -> Notes:
    if not view.is_powerless:
        return
    if view.design.lies_on_the_reference:
        yield NoResiduals()
        return
    calibration, alpha, remedies = view.calibration, view.alpha, []
    if not calibration.complete and alpha < calibration.parts / calibration.size:
        needed = np.ceil(calibration.parts / alpha) - 1
        cause = f"with {counted(len(calibration.maxima), 'resample')}"
        way_out = f"Use at least {needed:,.0f} resamples, or a larger α."
        if needed <= MAX_RESAMPLES:  # with just so many, one tie would already be too much
            remedies = [{"n_resamples": min(10 * int(needed) + 9, MAX_RESAMPLES)}]
    elif view.design.takes_methods and np.isinf(calibration.maxima).any():
        cause, way_out = "with so many failed fits", "Choose a simpler model."
    else:
        cause, way_out = view.design.too_few(alpha, view.settings["block"])
    yield Powerless(alpha, calibration.smallest_pvalue, cause, way_out, remedies=tuple(remedies))


def check_lots(view: View) -> Notes:
    if view.reject and view.pvalue > view.alpha:
        chance = view.calibration.chance_to_reject(view.alpha)
        yield Remark(
            "The statistic is on the border of significance, and the randomized test rejected by "
            f"drawing lots (with chance {chance:.2g}). No interval is significant."
        )
