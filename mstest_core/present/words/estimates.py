"""A fit and its parameters, for people."""

import math

import pandas as pd

from mstest_core.present.words.verdict import confidence, truth_noun
from mstest_core.results.localizing import fails
from mstest_core.results.view import View

_LOSSES = {"huber": "Huber", "squares": "Least-squares", "likelihood": "Maximum-likelihood"}


def fit_lines(view: View) -> list[str]:
    """The fitted equation; nothing for a fixed curve."""
    if not (fit := view.sample.residuals.fit):
        return []
    loss = _LOSSES[view.settings["loss"]]
    where = " where the model holds" if view.localized else on_text(view)
    left = truth_noun(view) if view.sample.counts else "y"
    line = f"{loss} fit{where}: {f'{left} = ' * (not fit.undetermined)}{fit.label}."
    if view.localized:
        line += " If the departure sets in gradually, the parameters are further off than stated."
    return [line + " It does not fit, so its parameters are only a summary." * fails(view)]


def on_text(view: View) -> str:
    return f" on x within {view.settings['on']}" if "on" in view.settings else ""


def estimates_table(view: View) -> pd.DataFrame:
    """As text. It is empty for a fixed curve."""
    fit, rows = view.sample.residuals.fit, []
    for name, *numbers in view.estimates.itertuples():
        value, interval = estimate_texts(*numbers)
        if fit and name in (fit.request.fixed or ()):
            interval = "fixed"
        rows.append((name, value, interval))
    level = confidence(view).removeprefix("about ")
    return pd.DataFrame(rows, columns=["Parameter", "Value", f"{level} interval"])


def estimate_texts(value: float, lower: float, upper: float) -> tuple[str, str]:
    """With two digits of the distance to the nearer end, and at least three in all.

    >>> estimate_texts(1942.5281, 1940.13, 1944.92), estimate_texts(0.0412, 0.0077, math.inf)
    (('1942.5', '1940.1 to 1944.9'), ('0.0412', '0.0077 or more'))
    """
    if math.isnan(value):
        return "not determined", ""
    if not (near := min(value - lower, upper - value)) > 0:
        return f"{value:.12g}", ""
    if math.isinf(near):
        return f"{value:.3g}", "unbounded"

    def text(number: float) -> str:
        digits = 2 + math.floor(math.log10(abs(number) or near)) - math.floor(math.log10(near))
        return f"{float(f'{number:.{min(max(digits, 3), 12)}g}'):.12g}"

    if math.isinf(upper) or math.isinf(lower):
        return text(value), f"{text(lower)} or more" if upper > 1e308 else f"{text(upper)} or less"
    return text(value), f"{text(lower)} to {text(upper)}"
