"""A fit and its parameters, for people."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from mstest_core.checks.fit import unreached
from mstest_core.curves.models import named_model
from mstest_core.designs.subjects import OWN_LEVELS
from mstest_core.labels import estimate_texts, percent, x_text
from mstest_core.notation import base_of_logarithm, unit_in, with_unit
from mstest_core.results.localizing import barely_fails, fails
from mstest_core.results.view import View
from mstest_core.sample.coordinate import Coordinate

_ALONG_X = ("EC50", "Km", "knot", "centre", "midpoint", "inflection")  # parameters that are places
_WIDTHS = (
    "sd",
    "half_life_fast",
    "half_life_slow",
    "half_life_absorption",
    "half_life_elimination",
)
_LOSSES = {"huber": "Robust", "squares": "Least-squares", "likelihood": "Maximum-likelihood"}


def fit_line(view: View) -> str:
    """Return the fitted equation; nothing for a fixed curve, or a fit that a limit has biased."""
    fit = view.design.fit
    if not fit or not view.method.can_use(view.design):
        return ""
    loss = _LOSSES[view.settings["loss"]]
    where = " to the rest" if view.localized else on_text(view)
    equation = fit.label if fit.undetermined else f"{view.design.words.modelled} = {fit.label}"
    line = f"{loss} fit{where}: {equation}."
    if fit.request.own_levels:
        line += f" {OWN_LEVELS}"
    if view.localized and view.design.shape == "curve" and len(fit.parameters) > 1:
        line += " A gradual departure may still bias it."
    if fails(view) and not barely_fails(view):
        line += " It does not fit, so its parameters are only a summary."
    return line


def on_text(view: View) -> str:
    return f" on x within {view.settings['on']}" if "on" in view.settings else ""


def estimates_table(view: View) -> pd.DataFrame:
    """Return the parameters as text. The table is empty for a fixed curve."""
    fit, rows = view.design.residuals.fit, []
    for name, *numbers in view.estimates.itertuples():
        value, interval = _texts(view, name, numbers)
        if fit and name in (fit.request.fixed or ()):
            interval = "fixed"
        rows.append((name, value, interval))
    return pd.DataFrame(rows, columns=["Parameter", "Value", f"{percent(view.alpha)} interval"])


def _texts(view: View, name: str, numbers: Sequence[float]) -> tuple[str, str]:
    """Return a parameter and its interval. One that is measured along x is written as x is."""
    value, interval = estimate_texts(*numbers)
    fit, x = view.design.fit, view.design.x
    is_named = fit and named_model(fit.request.model)
    if not is_named or name not in (*_ALONG_X, *_WIDTHS) or math.isnan(numbers[0]):
        return value, interval
    if x.values.dtype.kind not in "Mm":
        return with_unit(value, x.notation.unit), interval
    if fit and name in _ALONG_X and (moments := _moments(x, numbers, fit.parameters.get("x0", 0))):
        return moments[0], f"{moments[1]} to {moments[2]}" if interval else ""
    return f"{value} {'days' if x.values.dtype.kind == 'M' else 's'}", interval


def _moments(x: Coordinate, numbers: Sequence[float], shift: float) -> list[str]:
    """Return these days or seconds as dates or times, or nothing if one is far beyond the data."""
    reach = x.argument.max() - x.argument.min()
    if not all(abs(number + shift - x.argument.mean()) < 3 * reach for number in numbers):
        return []
    if x.values.dtype.kind == "m":
        return [x_text(pd.Timedelta(seconds=number + shift).round("s")) for number in numbers]
    step = "D" if reach > 30 else "min"
    moments = (x.origin.tz_localize(None) + pd.Timedelta(days=n + shift) for n in numbers)
    return [x_text(moment.round(step)) for moment in moments]


def half_effect(view: View) -> str:
    """Return the sentence on the EC50, which is what a dose-response curve is fitted for."""
    fit, table, x = view.design.fit, view.estimates, view.design.x
    base = base_of_logarithm(x.name) if "midpoint" in table.index else None
    name = "midpoint" if base else "EC50"
    if not fit or name not in table.index or name in (fit.request.fixed or ()):
        return ""
    numbers = table.loc[name].to_numpy()
    if base:
        with np.errstate(over="ignore"):
            numbers = base**numbers
    value, interval = estimate_texts(*numbers)
    if not interval:
        return "These doses do not determine the EC50."
    value = with_unit(value, unit_in(x.name))
    if plateaus := unreached(fit, x.name):
        return f"The doses stop short of the {plateaus[0]}, so the EC50 of {value} is a guess."
    opening = "Where the curve holds, the" if view.localized else "The"
    return f"{opening} EC50 is {value} ({percent(view.alpha)} interval: {interval})."
