"""`Fitted`: the request for a reference curve that is estimated from the data."""

import math
import re
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_list_like

from mstest_core.curves.formula import parse
from mstest_core.curves.models import HEIGHTS, NAMES, named_model
from mstest_core.errors import InputError, quoted

MAX_PARAMETERS = 20
WEIGHTS = ("auto", "none", "1/x", "1/x^2", "1/y", "1/y^2")


@dataclass(frozen=True, repr=False)
class Fitted:
    """A reference curve to be fitted: pass it as `null`. The result is then approximate.

    Parameters
    ----------
    model
        A name: ``"constant"``, ``"linear"``, ``"poly:N"``, ``"broken-line"``, ``"exponential"``,
        ``"decay"``, ``"two-exponential"``, ``"bateman"``, ``"power"``, ``"gaussian"``,
        ``"gompertz"`` or ``"logistic"``; or for doses, ``"michaelis-menten"``, ``"4pl"`` or
        ``"5pl"``. Or a formula in x whose other names are its parameters.
    start
        Starting values for some or all of a formula's parameters. The others are searched for. If
        they end far worse than a searched start, that is used, and a note says so.
    loss
        ``"huber"`` resists outliers. ``"squares"`` is least squares; under heavy tails it makes
        the test reject too often.
    fixed
        Values at which to hold some parameters, as in ``{"bottom": 0}``.
    on
        Fit only where x lies in this range, as in ``(0, 50)``, and test all points against that
        curve. The ends are included, and None leaves one open. A list gives several ranges.
    weights
        ``"auto"`` follows a spread that grows with the fitted y, and is the same as ``"none"``
        where the spread is plainly even. Or ``"1/x"``, ``"1/x^2"``, ``"1/y"``, ``"1/y^2"``, or one
        weight for each point, in proportion to one over its variance. The default is ``"auto"``,
        but ``"none"`` for least squares and for the Gaussian method.
    own_levels
        With subjects: allow each a level of its own, and test only the course that they share.
        The fit is then by least squares, without weights. It needs a named model that can be
        lifted as a whole, such as ``"constant"`` or ``"linear"``.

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
    on: Any = None
    weights: Any = None
    own_levels: bool = False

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
        object.__setattr__(self, "on", _ranges(self.on))
        object.__setattr__(self, "weights", _weights(self.weights))
        if self.own_levels and not can_be_lifted(self):
            raise InputError(
                "To give each subject its own level, fit a named model that can be lifted as a "
                "whole, such as constant or linear, without weights and with its level free."
            )

    def __repr__(self) -> str:
        has_values = isinstance(self.weights, tuple)
        return as_call(self, f"<{len(self.weights):,} values>" if has_values else "")


def free_parameters(request: Fitted) -> list[str]:
    """Return the parameters of a curve that are not fixed."""
    model = named_model(request.model)
    names = model.parameters if model else _parameters_of(request.model)
    return [name for name in names if name not in (request.fixed or ())]


def can_be_lifted(request: Fitted) -> bool:
    """Return whether adding a number to the curve gives another curve of this fit."""
    model = named_model(request.model)
    heights = {*HEIGHTS} & {*(model.parameters if model else ())}
    return (
        bool(heights)
        and not heights & {*(request.fixed or ())}
        and request.weights in (None, "none")
    )


def weighting_of(request: Fitted) -> Any:
    """Return the name of the request's weights, or their values."""
    return request.weights or ("none" if request.loss == "squares" else "auto")


def weights_named(text: str) -> str | None:
    """Return the name of the weights that this text stands for, or None.

    >>> weights_named("1 / Y²"), weights_named("1/x**2"), weights_named("sd")
    ('1/y^2', '1/x^2', None)
    """
    name = re.sub(r"(\^|\*\*)?[2²]$", "^2", "".join(text.lower().split()))
    return name if name in WEIGHTS else None


def _weights(weights: Any) -> str | tuple[float, ...] | None:
    """Return the checked weights.

    Values become a tuple, so that the request stays immutable and can be compared.
    """
    if weights is None:
        return None
    advice = f"Choose {', '.join(WEIGHTS)}, or give a number for each point."
    if isinstance(weights, str):
        if not (name := weights_named(weights)):
            raise InputError(f"There are no weights {quoted(weights)}. {advice}")
        return name
    try:
        if np.ndim(weights) != 1 or not len(weights):
            raise ValueError
        values = pd.to_numeric(pd.Series(weights)).to_numpy(np.float64, na_value=np.nan)
    except (TypeError, ValueError):
        raise InputError(f"The weights must be one column of numbers. {advice}") from None
    if len(rows := np.flatnonzero((values <= 0) | np.isinf(values))):
        raise InputError(
            f"A weight must be finite and above 0, but data row {rows[0] + 1} has "
            f"{values[rows[0]]:g}. To leave a point out, leave its weight empty."
        )
    return tuple(values.tolist())


def _ranges(on: Any) -> Any:
    """Return the checked ranges: text as the command takes it, a pair of ends,
    or a tuple of pairs.
    """
    if on is None or isinstance(on, str):
        return (on or "").strip() or None

    def is_pair(candidate: Any) -> bool:
        return (
            is_list_like(candidate)
            and len(candidate) == 2
            and not any(map(is_list_like, candidate))
        )

    def plain(pair: Any) -> tuple[Any, ...]:
        return tuple(
            end.item() if isinstance(end, np.floating | np.integer) else end for end in pair
        )

    if is_pair(on := list(on) if is_list_like(on, allow_sets=False) else [on]):
        return plain(on)
    if not on or not all(map(is_pair, on)):
        raise InputError("Give the range to fit on as a pair such as (0, 50), or a list of pairs.")
    return tuple(map(plain, on))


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


def as_call(request: Fitted, weights: str = "") -> str:
    """Return the call that makes this request. `weights` are written in place of its own."""
    loss = None if request.loss == "huber" else request.loss
    given: dict[str, Any] = {
        "start": request.start,
        "loss": loss,
        "fixed": request.fixed,
        "on": request.on,
    }
    given["own_levels"] = request.own_levels
    written = [f"{name}={value!r}" for name, value in given.items() if value]
    if weights or request.weights:
        written.append(f"weights={weights or repr(request.weights)}")
    return f"Fitted({', '.join([repr(request.model), *written])})"
