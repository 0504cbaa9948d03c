"""Which method goes with which resampling, on curves and on surfaces.

The names are the keys of `methods.STATISTICS` and `resampling.RESAMPLINGS`. This file loads no
numerical library, so that `--help` is quick. Every combination also takes a fitted reference.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from mstest_core.errors import InputError


class Scheme(NamedTuple):
    """What is scored and what is resampled, by their names."""

    method: str
    resampling: str


class Row(NamedTuple):
    label: str
    curve: Sequence[str]  # the resamplings; the first is used unless an option asks for another
    surface: Sequence[str]
    takes: Sequence[str] = ()  # options that are this method's own

    @property
    def counts(self) -> bool:
        """Whether y is a number of events. Every point of a set then has the same weight."""
        return "dispersion" in self.takes


_SIMULATED = ["simulation"], ["simulation"]
METHODS = {
    "signed-rank": Row("Signed ranks (symmetric errors)", ["flips", "blocks"], ["flips"]),
    "combined": Row("Combined (also short excursions)", ["flips", "blocks"], ["flips"]),
    "sign": Row("Signs (skewed errors)", ["flips", "blocks"], ["flips"]),
    "gaussian": Row("Gaussian (for comparison)", ["normal"], ["normal"], takes=["sigma"]),
    "poisson": Row("Counts (Poisson)", *_SIMULATED, takes=["exposure", "dispersion"]),
    "binomial": Row("Yes/no outcomes (binomial)", *_SIMULATED, takes=["trials", "dispersion"]),
}
OF_ERRORS = [name for name, row in METHODS.items() if not row.counts]
SIZES = ("exposure", "trials")  # options that may have a value for each row
METHOD_OF_SIZES = {"exposure": "poisson", "trials": "binomial"}
OF_COUNTS = (*SIZES, "dispersion")
ASKED_BY = {"block": "blocks"}  # an option that is not at its default asks for this resampling
OF_POINTS = ["method", *ASKED_BY, *(name for row in METHODS.values() for name in row.takes)]


def offers(method: str, shape: str, option: str) -> bool:
    """Return whether the option can be used with this method on a "curve" or a "surface"."""
    row = METHODS[method]
    if option == "log_x":
        return shape == "curve"
    if option in ASKED_BY:
        return ASKED_BY[option] in getattr(row, shape)
    return option in row.takes or not any(option in other.takes for other in METHODS.values())


def resampling_for(method: str, shape: str, used: Mapping[str, Any]) -> str:
    """Return the name of the resampling that the options ask for.

    `used` are the options that are not at their default. A refusal names what is nearest.
    """
    able = [name for name, row in METHODS.items() if getattr(row, shape)]
    if method not in able:
        raise InputError(f"The {method} method tests no {shape}. Use the {able[0]} method.")
    for option in (name for name in used if not offers(method, shape, name)):
        what, other = ASKED_BY.get(option, option), [n for n in able if offers(n, shape, option)]
        raise InputError(
            f"The {method} method has no {what}. Use the {other[0]} method, or leave out {option}."
            if other
            else f"A {shape} has no {what}. Use the {method} method without {option}."
        )
    asked = [ASKED_BY[name] for name in used if name in ASKED_BY]
    return str([*asked, *getattr(METHODS[method], shape)][0])


def switch(method: str, to: str) -> dict[str, Any]:
    """Return the arguments that change the method, and drop the options that were its own."""
    dropped = (name for name in METHODS[method].takes if name not in METHODS[to].takes)
    return {} if method == to else {"method": to, **dict.fromkeys(dropped)}
