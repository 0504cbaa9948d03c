"""A fit and its parameters, for people."""

import pandas as pd

from mstest_core.labels import estimate_texts
from mstest_core.present.words.verdict import confidence, truth_noun
from mstest_core.results.localizing import fails
from mstest_core.results.view import View

_LOSSES = {"huber": "Huber", "squares": "Least-squares", "likelihood": "Maximum-likelihood"}


def fit_lines(view: View) -> list[str]:
    """The fitted equation; nothing for a fixed curve, or for a fit that a limit has biased."""
    if not (fit := view.sample.residuals.fit) or not view.method.can_use(view.sample):
        return []
    loss = _LOSSES[view.settings["loss"]]
    where = " to the rest" if view.localized else on_text(view)
    left = truth_noun(view) if view.sample.counts else "y"
    line = f"{loss} fit{where}: {f'{left} = ' * (not fit.undetermined)}{fit.label}."
    if view.localized and view.sample.shape == "curve":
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
