"""`Fitted`: the request for a reference curve that is estimated from the data."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from numbers import Real
from typing import Any

from mstest_core.curves.formula import parse
from mstest_core.curves.models import NAMES, named_model
from mstest_core.errors import InputError, quoted

MAX_PARAMETERS = 20


@dataclass(frozen=True, repr=False)
class Fitted:
    """A reference curve to be fitted: pass it as `null`. The result is then approximate.

    Parameters
    ----------
    model
        A name: ``"constant"``, ``"linear"``, ``"poly:N"``, ``"broken-line"``, ``"exponential"``,
        ``"decay"``, ``"power"``, ``"gaussian"``, ``"gompertz"`` or ``"logistic"``; or for doses,
        ``"michaelis-menten"``, ``"4pl"`` or ``"5pl"``. Or a formula in x whose other names are its
        parameters.
    start
        Starting values for some or all of a formula's parameters. The others are searched for. If
        they end far worse than a searched start, that is used, and a note says so.
    loss
        ``"huber"`` resists outliers. ``"squares"`` is least squares; under heavy tails it makes
        the test reject too often.
    fixed
        Values at which to hold some parameters, as in ``{"bottom": 0}``.

    Examples
    --------
    >>> Fitted("a*exp(-b*x)", start={"b": 0.1})
    Fitted('a*exp(-b*x)', start={'b': 0.1})
    """

    model: str
    _: KW_ONLY
    start: Mapping[str, float] | None = None
    loss: str = "huber"
    fixed: Mapping[str, float] | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.model, str):
            raise InputError(f"The model must be a formula, as text, or one of {NAMES}.")
        if self.loss not in ("huber", "squares"):
            raise InputError(f"There is no loss {quoted(self.loss)}. Choose huber or squares.")
        model = named_model(self.model)
        names = model.parameters if model else _parameters_of(self.model)
        if self.model.strip().lower() == "plane":
            names = ("intercept", "slope1", "slope2")
        fixed = _checked(self.fixed, "fixed value", names)
        if fixed and set(names) <= set(fixed):
            raise InputError("Every parameter is fixed. Leave one free, or use a fixed reference.")
        start = _checked(self.start, "starting value", () if model else names)
        start = {name: value for name, value in start.items() if name not in fixed}
        object.__setattr__(self, "start", start or None)
        object.__setattr__(self, "fixed", fixed or None)

    def __repr__(self) -> str:
        given = {"start": self.start, "loss": self.loss.replace("huber", ""), "fixed": self.fixed}
        more = "".join(f", {name}={value!r}" for name, value in given.items() if value)
        return f"Fitted({self.model!r}{more})"


def _checked(values: Any, noun: str, names: tuple[str, ...]) -> dict[str, float]:
    if not isinstance(values or {}, Mapping):
        raise InputError(f"Give {noun}s by name, as in {{'a': 1}}.")
    for name, value in (values or {}).items():
        if name not in names:
            known = f"Its parameters are {', '.join(names)}." if names else "It starts itself."
            raise InputError(f"The model takes no {noun} for {quoted(name)}. {known}")
        if not isinstance(value, Real) or not math.isfinite(value):
            raise InputError(f"The {noun} of {name} must be a finite number.")
    return {name: float(value) for name, value in (values or {}).items()}


def _parameters_of(text: str) -> tuple[str, ...]:
    formula = parse(text, ("x", "x1", "x2"), parameters=True)
    if not {"x", "x1", "x2"} & set(formula.steps) and text != "level" and len(text) > 2:
        raise InputError(f"There is no model {quoted(text)}. Choose {NAMES}, or write a formula.")
    if not formula.parameters:
        raise InputError(
            "The formula has no parameter to fit. Put a name in place of a number, as in a*x "
            "(e and pi are constants), or use it as a fixed reference."
        )
    if len(formula.parameters) > MAX_PARAMETERS:
        raise InputError(f"The formula has more than {MAX_PARAMETERS} parameters. Simplify it.")
    return formula.parameters


def parse_values(text: str) -> dict[str, float]:
    """Starting or fixed values as people type them.

    >>> parse_values("a = 1, b=-2e-3")
    {'a': 1.0, 'b': -0.002}
    """
    pairs = [item.partition("=") for item in text.replace(";", ",").split(",") if item.strip()]
    try:
        return {name.strip(): float(value.replace("−", "-")) for name, _, value in pairs}
    except ValueError:
        raise InputError(
            f"The values {quoted(text)} cannot be read. Write them as in a=1, b=0.5."
        ) from None
