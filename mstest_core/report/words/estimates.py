"""A fit and its parameters, for people."""

import pandas as pd

from mstest_core.labels import estimate_texts
from mstest_core.report.words.verdict import percent
from mstest_core.results.localizing import fails
from mstest_core.results.view import View

_LOSSES = {"huber": "Huber", "squares": "Least-squares", "likelihood": "Maximum-likelihood"}


def fit_line(view: View) -> str:
    """Return the fitted equation; nothing for a fixed curve, or a fit that a limit has biased."""
    fit = view.design.fit
    if not fit or not view.method.can_use(view.design):
        return ""
    loss = _LOSSES[view.settings["loss"]]
    where = " to the rest" if view.localized else on_text(view)
    equation = fit.label if fit.undetermined else f"{view.design.words.modelled} = {fit.label}"
    line = f"{loss} fit{where}: {equation}."
    if view.localized and view.design.shape == "curve":
        line += " If the departure sets in gradually, the parameters are further off than stated."
    if fails(view):
        line += " It does not fit, so its parameters are only a summary."
    return line


def on_text(view: View) -> str:
    return f" on x within {view.settings['on']}" if "on" in view.settings else ""


def estimates_table(view: View) -> pd.DataFrame:
    """Return the parameters as text. The table is empty for a fixed curve."""
    fit, rows = view.design.residuals.fit, []
    for name, *numbers in view.estimates.itertuples():
        value, interval = estimate_texts(*numbers)
        if fit and name in (fit.request.fixed or ()):
            interval = "fixed"
        rows.append((name, value, interval))
    return pd.DataFrame(rows, columns=["Parameter", "Value", f"{percent(view.alpha)} interval"])
