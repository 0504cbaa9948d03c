"""From a caller's arguments to the rows of a check. What cannot be used is refused by its cause."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats, Ints
from mstest_core.check_options import CheckOptions
from mstest_core.environment import MAX_POINTS
from mstest_core.errors import InputError, counted, printable, quoted
from mstest_core.notes import Note, RowsRemark
from mstest_core.regression import estimators
from mstest_core.regression.columns import (
    column_of,
    is_a_name,
    name_in,
    predictors_among,
)
from mstest_core.regression.fitting import Regression
from mstest_core.regression.links import IDENTITY, LOGARITHM, LOGIT
from mstest_core.regression.predictors import Predictor
from mstest_core.regression.rows import Rows
from mstest_core.regression.terms import term_named
from mstest_core.sample.inputs import as_numbers, as_values, name_of

FEWEST_ROWS = 20
PREDICTION = "the prediction"
_LOW_COUNT = 30  # higher ones are served as well by the bootstrap
_LARGEST = 1e15  # squares are added in single precision


class LeftOutRows(RowsRemark):
    """A remark on the rows that have no outcome, no prediction or no subject."""


def rows_of(
    table: pd.DataFrame,
    y: Any,
    prediction: Any,
    predictors: Any,
    subject: Any,
    terms: Sequence[Any],
    options: CheckOptions,
) -> Rows:
    """Return the complete rows. Without a prediction, a regression is fitted to them."""
    if len(table) > MAX_POINTS:
        raise InputError(
            f"At most {MAX_POINTS:,} rows can be checked, and there are {len(table):,}."
        )
    roles = [y, prediction, subject, options.residual, options.lower, options.upper]
    names = _names(table, predictors, roles)
    model = prediction if estimators.is_a_model(prediction) else None
    given, outcome = _numbers(table, y, prediction, names, options)
    labels = None if subject is None else column_of(table, subject, "the subject")
    places, notes = _complete(given, labels)
    given = {role: values[places] for role, values in given.items()}
    observed, predicted = given["y"], _prediction_in(given)
    outcomes = {"the outcome": observed}
    if "prediction" in given and np.ptp(given["prediction"]):
        outcomes["the residual"] = observed - given["prediction"]
    found, of_columns = predictors_among(table, names, predictors is not None, places, outcomes)
    phases = [phase for predictor in found for phase in predictor.phases()]
    method, regression = _method(observed, predicted, options), None
    if predicted is None:
        regression = _regression(observed, found, phases, method, terms)
        predicted = regression.predictions
    elif terms:
        raise InputError("Terms are added only to a model that is fitted here. Leave them out.")
    _check_errors(observed, predicted, options)
    were_fitted = regression is None and _were_fitted(observed, predicted, model, options)
    name = str(prediction) if is_a_name(table, prediction) else PREDICTION
    searched = {predictor.name for predictor in found}
    return Rows(
        places,
        outcome,
        observed,
        Predictor(name, pd.Series(predicted)),
        [*found, *phases],
        method,
        given.get("lower"),
        given.get("upper"),
        _margins(table, options.tolerance, places, predicted),
        None if labels is None else _subjects(labels.iloc[places]),
        regression,
        were_fitted,
        (*notes, *of_columns),
        {str(name): table[name] for name in names if name not in searched},
    )


def _names(table: pd.DataFrame, predictors: Any, roles: list[Any]) -> list[Any]:
    if predictors is None:
        taken = {name_in(table, given) for given in roles}
        return [name for name in table.columns if name not in taken]
    names = [predictors] if is_a_name(table, predictors) else list(predictors)
    for name in names:
        if not is_a_name(table, name):
            raise InputError(f"The predictors are names of columns, and {quoted(name)} is none.")
        column_of(table, name, "a predictor")
    prediction = roles[1] if is_a_name(table, roles[1]) else None  # it is searched anyway
    return [name for name in dict.fromkeys(names) if name != prediction]


def _numbers(
    table: pd.DataFrame, y: Any, prediction: Any, names: list[Any], options: CheckOptions
) -> tuple[dict[str, Floats], str]:
    """Return those of y, the prediction and the intervals' ends that there are, and y's name."""
    if options.residual is not None and prediction is not None:
        raise InputError("Give the prediction or the residual, not both.")
    if y is None and options.residual is None:
        raise InputError("Name the outcome, y.")
    outcomes = column_of(table, options.residual if y is None else y, "y")
    is_misnamed = y is not None and outcomes.name in names and name_in(table, y) is None
    name = "y" if is_misnamed else name_of(outcomes, "y")
    if estimators.is_a_model(prediction):
        prediction, event = estimators.predicted_by(
            prediction, table, names, y if isinstance(y, str) else None
        )
        if event is not None:
            outcomes = (outcomes == event).astype(float).where(outcomes.notna())
            name = name if event == 1 else f"{name} = {printable(str(event))}"
    given = {"y": as_values(outcomes)}
    others = {"prediction": prediction, "lower": options.lower, "upper": options.upper}
    for role, values in (others | {"residual": options.residual}).items():
        if values is not None:
            given[role] = as_numbers(column_of(table, values, f"the {role}"), f"The {role}")
    if "residual" in given:
        given["prediction"] = given["y"] - given.pop("residual")
    return given, name


def _complete(given: dict[str, Floats], labels: pd.Series | None) -> tuple[Ints, list[Note]]:
    """Return the rows in which nothing but a predictor is missing, and a note on the others."""
    lacking = {role: np.isnan(values) for role, values in given.items()}
    if labels is not None:
        lacking["subject"] = labels.isna().to_numpy()
    places = np.flatnonzero(~np.logical_or.reduce(list(lacking.values())))
    if len(places) < FEWEST_ROWS:
        raise InputError(
            f"A check needs at least {FEWEST_ROWS} complete rows, and there are {len(places)}."
        )
    if not (n_left_out := len(given["y"]) - len(places)):
        return places, []
    roles = " or ".join(role for role, rows in lacking.items() if rows.any())
    return places, [LeftOutRows(f"Left out {counted(n_left_out, 'row')} with no {roles}.")]


def _prediction_in(given: dict[str, Floats]) -> Floats | None:
    """Return the predictions; for intervals without any, their middle or their one end."""
    ends = [given[end] for end in ("lower", "upper") if end in given]
    if len(ends) == 2 and (n_turned := int(np.sum(ends[0] > ends[1]))):
        raise InputError(
            f"In {counted(n_turned, 'row')} the lower end lies above the upper one. Check which "
            "column is which."
        )
    return given.get("prediction", np.mean(ends, axis=0) if ends else None)


def _method(y: Floats, predicted: Floats | None, options: CheckOptions) -> str | None:
    """Return the method for the mean, once outcomes and predictions are known to suit it."""
    if options.has_intervals or (options.target != "mean" and not options.method):
        return None
    is_yes_or_no, are_counts = np.isin(y, (0, 1)).all(), y.min() >= 0 and not (y % 1).any()
    method = options.method or "bootstrap"
    if not options.method and is_yes_or_no:
        method = "binomial"
    elif not options.method and are_counts and _are_like_counts(y, predicted):
        method = "poisson"
    if method == "binomial" and not is_yes_or_no:
        raise InputError("The binomial method needs outcomes that are 0 or 1, or yes or no.")
    if method == "poisson" and not are_counts:
        raise InputError("The Poisson method needs outcomes that are whole numbers, 0 or more.")
    if predicted is None or method not in ("binomial", "poisson"):
        return method
    low, high = predicted.min(), predicted.max()
    if method == "binomial" and not 0 <= low <= high <= 1:
        raise InputError(
            f"Probabilities lie between 0 and 1, but the predictions run from {low:.4g} to "
            f"{high:.4g}. Convert percentages and log odds first, or use the bootstrap method."
        )
    if method == "binomial" and np.isin(predicted, (0, 1)).all():
        raise InputError("The predictions are classes, all 0 or 1. Give their probabilities.")
    if low < 0:
        raise InputError(f"An expected count cannot be negative, but one prediction is {low:.4g}.")
    return method


def _are_like_counts(y: Floats, predicted: Floats | None) -> bool:
    """Return whether whole numbers are low, and reach down to zero or scatter as counts would."""
    if np.median(y) > _LOW_COUNT or (predicted is not None and predicted.min() <= 0):
        return False
    if y.min() == 0 or predicted is None:
        return bool(y.min() == 0)
    return bool(0.8 < np.sum((y - predicted) ** 2) / predicted.sum() < 1.25)


def _regression(
    y: Floats,
    predictors: list[Predictor],
    phases: list[Predictor],
    method: str | None,
    terms: Sequence[Any],
) -> Regression:
    """Return the fit to the predictors. A date's `phases` enter it only through a term."""
    if method is None:
        raise InputError(
            "Only a model of the mean is fitted here. To check a quantile, give its predictions."
        )
    if method == "signed-rank":
        raise InputError(
            "Signed ranks need predictions that were made beforehand. For a regression that is "
            "fitted here, leave out the method."
        )
    if not predictors:
        raise InputError("There is no predictor to fit a model to. Name some, or give predictions.")
    if not np.ptp(y):
        raise InputError(f"The outcome is {y[0]:g} in every row, so there is nothing to fit.")
    link = {"binomial": LOGIT, "poisson": LOGARITHM}.get(method, IDENTITY)
    added = dict.fromkeys(term_named(term, predictors + phases) for term in terms)
    return Regression.of(y, predictors, link, list(added))


def _check_errors(y: Floats, predicted: Floats, options: CheckOptions) -> None:
    if options.has_intervals:
        return
    largest = np.abs(y - predicted).max()
    if largest <= 1e-7 * np.ptp(y) + 1e-14 * np.abs(y).max():
        raise InputError(
            "The predictions equal the outcome in every row, so there are no errors to check. Is "
            "the outcome among the model's inputs?"
        )
    if not 1 / _LARGEST < largest < _LARGEST:
        raise InputError(
            "These errors cannot be squared and added. Give the outcome in another unit."
        )


def _were_fitted(y: Floats, predicted: Floats, model: Any, options: CheckOptions) -> bool:
    """Return whether the model has seen these rows. A fit leaves residuals that add up to zero."""
    if estimators.was_fitted_to(model, y):
        return True
    if options.held_out or options.has_intervals:
        return options.held_out == "no"
    residuals = y - predicted
    return bool(abs(residuals.sum()) < 1e-3 * np.sqrt(residuals @ residuals))


def _margins(table: pd.DataFrame, tolerance: Any, places: Ints, predicted: Floats) -> Floats | None:
    if tolerance is None:
        return None
    if isinstance(tolerance, str):
        return np.abs(predicted) * float(tolerance.removesuffix("%")) / 100
    margins = as_numbers(column_of(table, tolerance, "the tolerance"), "The tolerance")[places]
    if not (margins >= 0).all():
        raise InputError("The tolerance must be 0 or more in every row.")
    return margins


def _subjects(labels: pd.Series) -> Ints:
    codes = pd.factorize(labels)[0]
    if not codes.any():
        raise InputError("All rows are of one subject. Leave out the subject, or add others.")
    return np.asarray(codes)
