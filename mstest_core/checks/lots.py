"""A rejection that the randomized test owes to chance. It is a remark, not a doubt."""

from mstest_core.notes import Note, Notes
from mstest_core.results.view import View


def check(view: View) -> Notes:
    if view.reject and view.pvalue > view.alpha:
        chance = view.calibration.chance_to_reject(view.alpha)
        text = (
            "The statistic is on the border of significance, and the randomized test rejected by "
            f"drawing lots (with chance {chance:.2g}). No interval is significant."
        )
        yield Note("randomized", text)
