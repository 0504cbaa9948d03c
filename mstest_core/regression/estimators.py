"""The predictions of somebody's model, through its `predict`. No such library is imported."""

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mstest_core.errors import InputError, first_few, printable, quoted

_INTERCEPTS = ("const", "Intercept")


class Predicted(NamedTuple):
    values: Any
    event: Any = None  # of a classifier: the class whose probability they are


def is_a_model(prediction: Any) -> bool:
    return callable(getattr(prediction, "predict", None))


def predicted_by(
    model: Any, table: pd.DataFrame, predictors: list[Any], y: str | None
) -> Predicted:
    """Return the model's predictions. One that knows no names is given these predictors.

    `y` is the column of the outcomes, if they were given by name.
    """
    _check_statsmodels(getattr(model, "model", None), y)
    inputs, classes = _inputs_of(model, table, predictors), getattr(model, "classes_", None)
    if classes is not None and (len(classes) != 2 or not hasattr(model, "predict_proba")):
        raise InputError(
            "Only a classifier with two classes and predict_proba can be checked. Give one class "
            "as a yes/no outcome, with its probabilities as the prediction."
        )
    try:
        if classes is None:
            values = model.predict(inputs)
            is_aligned = isinstance(values, pd.Series) and len(values) == len(table)
            return Predicted(values.to_numpy() if is_aligned else values)
        return Predicted(np.asarray(model.predict_proba(inputs))[:, 1], classes[1])
    except Exception as error:
        cause = printable(str(error))[:300].rstrip(".")
        raise InputError(
            f"The model's predict failed with {type(error).__name__}: {cause}. Call it yourself, "
            "and give its values as the prediction."
        ) from error


def _check_statsmodels(inner: Any, y: str | None) -> None:
    """Refuse a model whose `predict` would answer, in silence, on another scale than that of y."""
    for name in ("exposure", "offset"):
        if getattr(inner, name, None) is not None:
            raise InputError(
                f"The model has an {name}, which its predict leaves out unless it is given. Call "
                f"predict(table, {name}=...) yourself, and give its values as the prediction."
            )
    outcome = str(getattr(inner, "endog_names", y))
    if y and re.search(rf"\W{re.escape(y)}\W", outcome) and not re.fullmatch(r"Q\(.*\)", outcome):
        raise InputError(
            f"The model predicts {quoted(outcome, 80)}, and not {quoted(y)} itself. Give those "
            "values as y."
        )


def was_fitted_to(model: Any, y: Any) -> bool:
    """Return whether a statsmodels result was fitted to just these outcomes."""
    fitted_to = getattr(getattr(model, "model", None), "endog", None)
    return fitted_to is not None and np.array_equal(fitted_to, y)


def _inputs_of(model: Any, table: pd.DataFrame, predictors: list[Any]) -> Any:
    if (names := getattr(model, "feature_names_in_", None)) is not None:
        return _named(table, list(names))
    if (names := getattr(inner := getattr(model, "model", None), "exog_names", None)) is not None:
        if getattr(inner, "formula", None) is not None:
            return table
        intercepts = {name: 1.0 for name in names if name in _INTERCEPTS and name not in table}
        if hasattr(getattr(getattr(inner, "data", None), "orig_exog", None), "columns"):
            return _named(table.assign(**intercepts), list(names))
        values = table[predictors].to_numpy()
        return np.insert(values, names.index("const"), 1, axis=1) if "const" in names else values
    if (count := getattr(model, "n_features_in_", None)) is None:
        return table[predictors]
    if count != len(predictors):
        raise InputError(
            f"The model takes {count} columns and knows no names, but there are {len(predictors)} "
            "predictors. Call its predict yourself, and give the values as the prediction."
        )
    return table[predictors].to_numpy()


def _named(table: pd.DataFrame, names: list[Any]) -> pd.DataFrame:
    if missing := [name for name in names if name not in table]:
        raise InputError(
            f"The model needs {first_few(map(quoted, missing), 6)}, which the table lacks."
        )
    return table[names]
