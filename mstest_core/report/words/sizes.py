"""How far off the truth is at least, and what the data would have shown."""

from decimal import ROUND_FLOOR, Context
from typing import Any

import numpy as np
import pandas as pd

from mstest_core.errors import counted
from mstest_core.labels import listed, percent, size_text
from mstest_core.report.words.verdict import confidence
from mstest_core.results.view import View

_UNITS = {"days": 86_400, "hours": 3600, "minutes": 60, "seconds": 1}


def size_lines(view: View) -> list[str]:
    """Return the sentences on the sizes, or nothing unless the view is `sized`."""
    if view.sizes is None or view.is_void:
        return []
    (bound, detectable, survived), lines = view.sizes, []
    if (bound or len(view.findings)) and not view.diagnosis:  # that gives the size
        lines.append(_bound_text(view, bound))
    if detectable is not None:
        lines.append(_detectable_text(view, detectable))
    return lines + ([] if survived is None else [_sensitivity_text(view, survived)])


def size_facts(view: View) -> list[str]:
    """Return those of the sentences on the sizes that could stand in a paper."""
    if view.sizes is None or view.is_void:
        return []
    bound, detectable, _ = view.sizes
    facts = [_bound_text(view, bound)] if bound and not view.diagnosis else []
    if detectable is not None and (shifts := _shifts(view, detectable)):
        what = view.design.words.shift_of_the_truth
        facts.append(f"By simulation, the test had 80% power for a {what} of about {shifts}.")
    return facts


def _sensitivity_text(view: View, table: pd.DataFrame) -> str:
    """Return the sentences on how much correlation the finding survives.

    A block allows for errors that are related over about a third of its length.
    """
    held = table["block"][(table["pvalue"] <= view.alpha).cummin()]
    lost = table["block"][len(held) :]
    what = "the result" if len(view.findings) < 2 else "the strongest finding"
    longest, text = max(held, default=1), "Readings close in time often share their errors."
    if longest >= 6:
        text += (
            f" Sharing over about {longest // 3:,} readings would not explain {what}, which stands "
            f"with blocks of {longest:,}. Slower drift still could."
        )
        return text + (f" With blocks of {lost.iloc[0]:,} it falls." if len(lost) else "")
    if lost.empty:
        return f"{text} These data are too few to say whether that could explain {what}."
    falls = f"it falls with blocks of {lost.iloc[0]:,}"
    return f"{text} This test cannot rule that out as the cause of {what}: {falls}."


def _bound_text(view: View, bound: float) -> str:
    if not bound:
        return "That size is an estimate: these data guarantee no lower bound on it."
    at_least = size_text(float(Context(2, ROUND_FLOOR).create_decimal(bound)))
    words = view.design.words
    sure = confidence(view) if words.is_bound_proved else f"about {percent(view.alpha)}"
    return f"With {sure} confidence, {words.bound(at_least)}."


def _shifts(view: View, table: pd.DataFrame) -> str:
    """Return a few of the shifts that would have been shown, as in "2 over 30 points"."""
    found = table[np.isfinite(table["height"])]
    easier = found[found["height"] <= found["height"].cummin()]  # than every narrower shift
    if easier.empty:
        return ""
    named = easier.iloc[sorted({0, len(easier) // 2, len(easier) - 1}, reverse=True)]
    phrases = [
        f"{size_text(row.height)} over {_extent(view, row.n_points, row.width)}"
        for row in named.itertuples()
    ]
    return listed(phrases, "or")


def _detectable_text(view: View, table: pd.DataFrame) -> str:
    words, found = view.design.words, table[np.isfinite(table["height"])]
    if not (shifts := _shifts(view, table)):
        return f"These data could not have shown a {words.shift} of any height or width reliably."
    text = "Four times in five, these data would have shown a "
    text += f"{words.shift_of_the_truth} of about {shifts}."
    missed = table["n_points"][table["n_points"] < found["n_points"].min()]
    if len(missed):
        text += (
            f" A run of {counted(missed.max(), 'point')} or fewer is often missed, however far off."
        )
    return f"{text} Smaller deviations may be there."


def _extent(view: View, points: int, width: Any) -> str:
    if points >= len(view.design):
        return "the whole range"
    return counted(points, "point") + (f" (a width of {width_text(width)})" if width else "")


def width_text(width: Any) -> str:
    """Return a width in x, with a unit if it is a duration.

    >>> width_text(pd.Timedelta(hours=31)), width_text(0.3219)
    ('31 hours', '0.322')
    """
    if not isinstance(width, pd.Timedelta):
        return f"{float(f'{width:.3g}'):,.10g}"
    seconds = width / pd.Timedelta(seconds=1)
    name = next((name for name, unit in _UNITS.items() if seconds >= 2 * unit), "seconds")
    return f"{size_text(seconds / _UNITS[name])} {name}"
