"""Several models, each fitted and tested."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mstest_core.checks.limits import unusable_limits
from mstest_core.curves.fitted import Fitted, free_parameters
from mstest_core.curves.models import named_model
from mstest_core.designs.base import Design
from mstest_core.designs.points import Points
from mstest_core.errors import InputError
from mstest_core.results.view import View
from mstest_core.sample.decades import is_dilution
from mstest_core.scan.pool import Progress, silent, stage

USUAL = "usual"  # in a list of models, it stands for those that suit the data
_OF_ONE_SIGN = (
    "exponential",
    "power",
    "michaelis-menten",
    "gompertz",
    "two-exponential",
    "bateman",
)
_NARROWLY = 0.02  # a p-value
_TIME_UNIT = re.compile(r"[mµμn]?s|sec|min|h|hr|d|(second|minute|hour|day|week|month|year)s?")
_USUAL = (
    "constant", "linear", "exponential", "power", "michaelis-menten", "poly:2", "decay", "bateman",
    "gompertz", "two-exponential", "4pl", "logistic", "gaussian", "broken-line", "poly:3", "5pl",
)  # fmt: skip


class Tried(NamedTuple):
    null: Fitted
    view: View[Any] | None
    error: str = ""
    outdone: bool = False  # another model leaves far smaller residuals

    @property
    def n_parameters(self) -> int:
        return len(free_parameters(self.null))

    @property
    def passes(self) -> bool:
        """Nothing speaks against it."""
        view = self.view
        return view is not None and not (view.reject or view.misses_replicates or self.outdone)

    @property
    def fails_narrowly(self) -> bool:
        """Only the test speaks against it, and no more than it often does against a true model."""
        view = self.view
        if view is None or not view.reject or view.misses_replicates or self.outdone:
            return False
        return view.pvalue > _NARROWLY


def tried_models(
    design: Design,
    models: Iterable[str | Fitted] | None,
    usual: Fitted,
    run: Callable[[Fitted, Progress], View[Any]],
    progress: Progress | None,
) -> list[Tried]:
    """Return each model with its test, the simplest first.

    `usual` has the settings for models that are given as text.
    """
    names = [models] if isinstance(models, str | Fitted) else models
    asked: list[Fitted] = []
    for given in [USUAL] if names is None else names:
        for model in suitable(design) if given == USUAL else [given]:
            null = model if isinstance(model, Fitted) else replace(usual, model=model)
            asked += [] if null in asked else [null]
    if not asked:
        raise InputError("There is no model to compare. Name some, or give more distinct x values.")
    asked.sort(key=lambda null: len(free_parameters(null)))
    tried = []
    for done, null in enumerate(asked):
        watched = stage(progress or silent, done / len(asked), (done + 1) / len(asked))
        try:
            view = run(null, watched)
            if not view.method.can_use(view.design):
                raise InputError(unusable_limits(view.design, view.options.method).text)
            tried.append(Tried(null, view))
        except InputError as error:
            tried.append(Tried(null, None, str(error)))
    if all(one.error for one in tried):
        raise InputError(tried[0].error)
    return [one._replace(outdone=any(_outdoes(other, one) for other in tried)) for one in tried]


def _outdoes(other: Tried, one: Tried) -> bool:
    """Return whether the other fits far better, by their residual variances under one's weights.

    Signs cannot reject a constant on eight points of a steep line.
    """
    from scipy.special import fdtrc

    if not (one.view and other.view and (rival := other.view.design.curve)):
        return False
    design, r = one.view.design, one.view.design.residuals
    if not isinstance(design, Points):  # the other tests see how far off a point is
        return False
    if r.band is not None or one.view.settings["block"] > 1 or not r.signs.any():
        return False
    its, theirs = r.values / r.units, (r.y - rival.values(design.x.argument)) / r.units
    freedoms = [len(design) - each.n_parameters for each in (one, other)]
    with np.errstate(all="ignore"):
        ratio = (np.hypot.reduce(its) / np.hypot.reduce(theirs)) ** 2 * freedoms[1] / freedoms[0]
    return bool(fdtrc(*freedoms, ratio) < 0.001)


def suitable(design: Design) -> list[str]:
    """Return the models that can hold the data, and have two more x values than parameters.

    A course in time gets no dose-response curve, and only a decay or a hump gets two exponentials.
    """
    x, y = design.x.argument, design.residuals.y
    is_amount = design.x.values.dtype.kind != "M" and x.min() >= 0 and x.max() >= 3 * x.min()
    low, high = np.quantile(y, [0.02, 0.98])
    has_one_sign, distinct = min(-low, high) < 0.1 * (high - low), len(np.unique(x))

    is_in_time = design.x.is_time or bool(_TIME_UNIT.fullmatch(design.x.notation.unit))
    is_of_doses = is_dilution(design.x) and not is_in_time
    peak = np.argmax(pd.Series(np.abs(y)).groupby(x).median()) / distinct
    shapes = {"two-exponential": peak < 0.2, "bateman": 0 < peak < 0.7}

    def suits(name: str) -> bool:
        model = named_model(name)
        return bool(
            model
            and (is_amount or not model.from_zero)
            and (has_one_sign or name not in _OF_ONE_SIGN)
            and not (model.in_doses and is_in_time)
            and (name not in shapes or (shapes[name] and not is_of_doses))
            and distinct >= len(model.parameters) + 2
        )

    return list(filter(suits, _USUAL))


def table_of(tried: list[Tried]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "model": one.null.model,
            "n_parameters": one.n_parameters,
            "pvalue": one.view.pvalue if one.view else np.nan,
            "reject": one.view.reject if one.view else True,
            "doubts": ", ".join(topics_of(one)),
            "error": one.error,
        }
        for one in tried
    )


def topics_of(one: Tried) -> list[str]:
    topics = list(dict.fromkeys(doubt.topic for doubt in one.view.doubts)) if one.view else []
    return [*topics, "outdone"] if one.outdone else topics
