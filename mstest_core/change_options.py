"""The options of a search for changes. Like `options.py`, it loads no numerical library."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Any

from mstest_core.declaring import Declared, option, redeclared
from mstest_core.errors import InputError, quoted
from mstest_core.options import SCREEN, TEST


def _number_or_word(given: Any) -> Any:
    if not isinstance(given, str):
        return given
    try:
        return float(given)
    except ValueError:
        return given.strip().lower()


def _quantity(of: Any) -> str:
    if of not in ("level", "spread"):
        raise InputError(
            f"Changes are sought of the 'level' or of the 'spread', not of {quoted(of)}."
        )
    return str(of)


def _period(period: Any) -> float | str:
    period = _number_or_word("none" if period is None else period)
    if period in ("auto", "none"):
        return str(period)
    if not (isinstance(period, Real) and 2 <= float(period) < math.inf):
        raise InputError(
            f"The period is a number of points from 2, 'auto' or 'none', not {quoted(period)}."
        )
    return int(float(period)) if float(period) % 1 == 0 else float(period)


def _correlation(correlation: Any) -> float | str:
    correlation = _number_or_word(correlation)
    if correlation == "auto":
        return "auto"
    if not (isinstance(correlation, Real) and 0 <= float(correlation) < 1):
        raise InputError(
            f"The correlation is 'auto', or a number from 0 to below 1, not {quoted(correlation)}."
        )
    return float(correlation)


@dataclass(frozen=True)
class ChangeOptions(Declared):
    of: str = option(  # type: ignore[assignment]
        str, "level", "Changes of", "What may have changed: the level, or the spread around it.",
        choices={"level": "The level", "spread": "The spread"}, check=_quantity, folded=False,
    )  # fmt: skip
    at: Any = option(
        str, None, "At a date that I know",
        "A date or an x that was chosen before seeing the data, such as that of a new rule. The "
        "answer is then the step there, with an interval.",
        check=lambda at: at, metavar="X", absent="Optional", folded=False,
    )  # fmt: skip
    period: float | str = option(
        str, "auto", "Cycle",
        "The length of a cycle to take out, in points, such as 12 for months. Or auto, or none.",
        check=_period, metavar="POINTS",
    )  # fmt: skip
    correlation: float | str = option(
        str, "auto", "Correlation of neighbours",
        "How much each error resembles the last: auto, or a number from 0 for independent errors.",
        check=_correlation, metavar="NUMBER",
    )  # fmt: skip
    exposure: Any = redeclared(TEST["exposure"], help="Each count's time, area or population.")
    trials: Any = redeclared(TEST["trials"], help="Out of how many each y is.")
    n_resamples: int = redeclared(TEST["n_resamples"])
    seed: int = redeclared(TEST["seed"])
    alpha: float = redeclared(TEST["alpha"])


def options_for_changes(**given: Any) -> ChangeOptions:
    """Return the options from values as a caller gives them. Their field `of` hides that method."""
    return ChangeOptions(**given)


CHANGES = ChangeOptions.declared()
SCREEN_OF_CHANGES = {name: one for name, one in CHANGES.items() if name != "at"} | {
    name: SCREEN[name] for name in ("n_resamples", "adjust")
}
