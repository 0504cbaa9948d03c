"""`Fitted`: the request for a reference curve that is estimated from the data."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from numbers import Real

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
        ``"constant"``, ``"linear"``, ``"poly:N"``, ``"exponential"``, ``"power"``,
        ``"michaelis-menten"``, ``"logistic"`` or ``"dose-response"``; or a formula in x whose
        other names are its parameters.
    start
        Starting values for some or all of a formula's parameters. The others are searched for.
    loss
        ``"huber"`` resists outliers. ``"squares"`` is least squares; under heavy tails it makes
        the test reject too often.

    Examples
    --------
    >>> Fitted("a*exp(-b*x)", start={"b": 0.1})
    Fitted('a*exp(-b*x)', start={'b': 0.1})
    """

    model: str
    _: KW_ONLY
    start: Mapping[str, float] | None = None
    loss: str = "huber"

    def __post_init__(self) -> None:
        if not isinstance(self.model, str):
            raise InputError(f"The model must be a formula, as text, or one of {NAMES}.")
        if self.loss not in ("huber", "squares"):
            raise InputError(f"There is no loss {quoted(self.loss)}. Choose huber or squares.")
        if not isinstance(self.start or {}, Mapping):
            raise InputError("Give starting values by name, as in start={'a': 1}.")
        names = () if named_model(self.model) else _parameters_of(self.model)
        for name, value in (self.start or {}).items():
            if name not in names:
                known = f"Its parameters are {', '.join(names)}." if names else "It starts itself."
                raise InputError(f"The model takes no starting value for {quoted(name)}. {known}")
            if not isinstance(value, Real) or not math.isfinite(value):
                raise InputError(f"The starting value of {name} must be a finite number.")
        start = {name: float(value) for name, value in (self.start or {}).items()}
        object.__setattr__(self, "start", start or None)

    def __repr__(self) -> str:
        start = f", start={self.start}" if self.start else ""
        loss = "" if self.loss == "huber" else f", loss={self.loss!r}"
        return f"Fitted({self.model!r}{start}{loss})"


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


def parse_start(text: str) -> dict[str, float]:
    """Starting values as people type them.

    >>> parse_start("a = 1, b=-2e-3")
    {'a': 1.0, 'b': -0.002}
    """
    pairs = [item.partition("=") for item in text.replace(";", ",").split(",") if item.strip()]
    try:
        return {name.strip(): float(value.replace("−", "-")) for name, _, value in pairs}
    except ValueError:
        raise InputError(
            f"The starting values {quoted(text)} cannot be read. Write them as in a=1, b=0.5."
        ) from None
