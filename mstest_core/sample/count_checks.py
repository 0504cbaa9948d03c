"""What cannot be a count, a size or a rate."""

from collections.abc import Callable

import numpy as np

from mstest_core.arrays import Bools, Floats
from mstest_core.curves.count_laws import CountLaw
from mstest_core.errors import InputError, counted

Place = Callable[[int], str]  # a point's coordinates, in words
_MOST = 1e15  # events in all; beyond that, floats no longer count


def _refuse(wrong: Bools, values: Floats, place: Place, what: str, advice: str) -> None:
    if len(rows := np.flatnonzero(wrong)):
        raise InputError(
            f"{what} at {counted(len(rows), 'point')}, first at {place(rows[0])}, where it is "
            f"{values[rows[0]]:.10g}. {advice}"
        )


def whole_counts(y: Floats, sizes: Floats, law: CountLaw, place: Place) -> tuple[Floats, Floats]:
    """Return the events and the sizes, without the rounding error of a spreadsheet's arithmetic."""
    what, has_trials = f"The {law.size.replace('trials', 'number of trials')}", law.top == 1
    _refuse(sizes < 0, sizes, place, f"{what} is negative", "Correct it, or leave it empty.")
    if has_trials:
        advice = "Trials are counted. For a time or an area, use the Poisson method's exposure."
        _refuse(~_is_whole(sizes), sizes, place, f"{what} is not a whole number", advice)
        sizes = np.round(sizes)
    if has_trials and sizes.max() == 1 and (values := set(np.unique(y))) in ({-1, 1}, {1, 2}):
        raise InputError(
            f"y is always {min(values):g} or {max(values):g}. If that stands for no and yes, write "
            "0 and 1. If it counts successes, give the number of trials."
        )
    advice = "Give the counts as they were recorded, with no background subtracted."
    if y.min() <= -9 and np.ptp(y[y < 0]) == 0:
        advice = "If that is a code for a missing value, name it as one."
    _refuse(y < 0, y, place, "The count y is negative", advice)
    advice = f"Give the events themselves as y, not a rate or a share, and their {law.size} apart."
    _refuse(~_is_whole(y), y, place, "The count y is not a whole number", advice)
    y = np.round(y)
    if has_trials and sizes.max() == 1:
        advice = "Give the number of trials, or use the Poisson method for counts with no limit."
        _refuse(y > 1, y, place, "The outcome y is more than 1", advice)
    if has_trials:
        advice = "There cannot be more successes than trials. Are the two columns swapped?"
        _refuse(y > sizes, y, place, "y is more than the number of trials", advice)
    advice = "No event can happen without exposure. Correct it, or leave it empty."
    _refuse((sizes == 0) & (y > 0), y, place, "y has events with an exposure of 0", advice)
    if y.sum() > _MOST or (has_trials and sizes.sum() > _MOST):
        raise InputError("These counts are too large to add exactly. Use the signed-rank method.")
    return y, sizes


def rates_in_range(rates: Floats, sizes: Floats, law: CountLaw, place: Place) -> Floats:
    """Return the checked rates, without the rounding error at the ends of the range."""
    slack = 1e-12 * np.abs(rates).max()
    if law.top == 1:
        advice = "It is the probability of a success, not their expected number."
        if rates.min() >= 0 and rates.max() <= 100:
            advice += " Divide percentages by 100."
        wrong = (rates < -slack) | (rates > 1 + slack)
        _refuse(wrong, rates, place, "The reference is outside 0 to 1", advice)
    advice = "An expected count cannot be. Change the curve, or hold it at zero with max(…, 0)."
    _refuse(rates < -slack, rates, place, "The reference is negative", advice)
    if rates @ sizes > _MOST:
        raise InputError(
            f"The reference expects {rates @ sizes:.2g} events: too many. Check its unit."
        )
    return law.clipped(rates)


def _is_whole(values: Floats) -> Bools:
    return np.abs(values - np.round(values)) <= 1e-9 + 1e-13 * values
