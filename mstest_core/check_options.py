"""The options of a model's check. Like `options.py`, it loads no numerical library."""

from dataclasses import dataclass
from typing import Any

from mstest_core.declaring import Declared, option, redeclared
from mstest_core.errors import InputError, quoted
from mstest_core.options import TEST

COLUMN_OPTIONS = ("residual", "lower", "upper")  # in an analysis, each holds a column's name


def _share(given: Any) -> float | None:
    """Return a number between 0 and 1, which may be written as a percentage, or else None."""
    text = str(given).strip()
    try:
        share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        return None
    return share if 0 < share < 1 else None


def _target(target: Any) -> str | float:
    if (word := str(target).strip().lower()) in ("mean", "median"):
        return word
    if (share := _share(target)) is None:
        raise InputError(
            f"The target is 'mean', 'median' or a quantile such as 0.9, not {quoted(target)}."
        )
    return share


def _coverage(coverage: Any) -> float:
    if (share := _share(coverage)) is None:
        raise InputError(f"The coverage is a share such as 0.9 or 90%, not {quoted(coverage)}.")
    return share


def _yes_or_no(given: Any) -> str:
    word = str(given).strip().lower()
    return {"true": "yes", "false": "no"}.get(word, word)


@dataclass(frozen=True)
class CheckOptions(Declared):
    target: str | float = option(
        str, "mean", "It predicts",
        "What the predictions are meant to be: the mean, the median, or a quantile such as 0.9.",
        check=_target, metavar="WHAT", folded=False,
    )  # fmt: skip
    residual: Any = option(
        str, None, "Residual", "In place of the predictions: the outcome minus the prediction.",
        metavar="COLUMN",
    )  # fmt: skip
    lower: Any = option(
        str, None, "Lower end", "The lower end of each prediction interval.", metavar="COLUMN"
    )
    upper: Any = option(
        str, None, "Upper end", "The upper end of each prediction interval.", metavar="COLUMN"
    )
    coverage: float | None = option(
        str, None, "Coverage", "The share of outcomes that the intervals should hold, as in 90%.",
        check=_coverage, metavar="SHARE", absent="As in 90%", folded=False,
    )  # fmt: skip
    held_out: str | None = option(
        str, None, "These rows were",
        "Whether these rows were kept out of the model's fit. Only then can the check be exact.",
        check=_yes_or_no, choices={"yes": "Held out", "no": "Used to fit the model"},
        absent="Not said", folded=False,
    )  # fmt: skip
    tolerance: Any = redeclared(
        TEST["tolerance"],
        help="Report only where the model is further off than this: a distance in the unit of the "
        "outcome, or a percentage of the prediction, as in 5%.",
        folded=False,
    )
    method: str | None = option(
        str, None, "Method",
        "For the mean. By default it follows from the outcome: numbers, yes/no, or counts.",
        check=lambda name: str(name).strip().lower(),
        choices={
            "bootstrap": "Numbers (bootstrap)",
            "signed-rank": "Signed ranks (symmetric errors)",
            "binomial": "Yes/no outcomes (binomial)",
            "poisson": "Counts (Poisson)",
        },
    )  # fmt: skip
    n_resamples: int = redeclared(TEST["n_resamples"])
    seed: int = redeclared(TEST["seed"])
    alpha: float = redeclared(TEST["alpha"])

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.has_intervals and self.coverage is None:
            raise InputError(
                "Say what share of the outcomes the intervals should hold: give the coverage, "
                "such as 0.9."
            )
        if self.coverage is not None and not self.has_intervals:
            raise InputError("A coverage needs intervals. Give their lower and upper ends.")
        if self.has_intervals and self.target != "mean":
            raise InputError("Intervals are checked for their coverage. Leave out the target.")
        is_of_coins = self.has_intervals or self.target != "mean"
        if self.method and is_of_coins and (self.method, self.target) != ("signed-rank", "median"):
            raise InputError(
                "A quantile and an interval have a test of their own. Leave out the method."
            )

    @property
    def has_intervals(self) -> bool:
        return self.lower is not None or self.upper is not None


CHECK = CheckOptions.declared()
