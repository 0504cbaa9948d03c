"""What a table's columns are taken for in a model's check. What is not named is guessed."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mstest_core.analysis import Analysis
from mstest_core.check_options import COLUMN_OPTIONS
from mstest_core.errors import InputError, first_few, folded, quoted
from mstest_core.questions.model_check.question import (
    CheckQuestion,
    are_percentages,
    frame_of,
    likely_ends,
)
from mstest_core.regression.columns import is_an_id, predictors_among
from mstest_core.sample.inputs import as_values
from mstest_core.tables.names import END_NAMES, FITTED_NAME, OUTCOME_NAME, RESIDUAL_NAME
from mstest_core.tables.selection import possible_ys, values_of, y_values
from mstest_core.tables.table import Table

_SAMPLED = 20_000  # rows, on which the predictors are chosen
_POOREST = 1.25  # a prediction's mean squared error, as a multiple of its outcome's variance


class GivenRoles(NamedTuple):
    """None leaves a role to the guess. An empty prediction asks for a regression."""

    y: str | None = None
    prediction: str | None = None
    predictors: Sequence[str] | None = None
    subject: str | None = None
    terms: Sequence[str] = ()


class NoOutcome(InputError):
    """Nothing says which column the model predicts."""

    def __init__(self, candidates: list[str]) -> None:
        names = first_few(map(quoted, candidates), 12) or "no column"
        super().__init__(f"Which column is the outcome? Name it as y. It could be {names}.")
        self.candidates = candidates


def check_question(
    file: str, table: Table, given: GivenRoles, options: dict[str, Any]
) -> CheckQuestion:
    """Return the question with every role settled."""
    named = {name: table.resolve(options[name]) for name in COLUMN_OPTIONS if options.get(name)}
    if options.get("coverage") and not named.keys() & END_NAMES:
        named |= likely_ends(table)
    y, prediction, subject = (
        table.resolve(name) if name else name for name in (given.y, given.prediction, given.subject)
    )
    like_predictions = [name for name in _like_predictions(table) if name != y]
    if prediction is None and "residual" not in named:
        prediction = next(iter(like_predictions), None)
        if given.terms:  # these are added to a regression
            prediction = None
        elif not (prediction or named):
            named |= _likely_residual(table)
    aside = {prediction, subject, *named.values(), *likely_ends(table).values(), *like_predictions}
    y = y or _likely_outcome(table, prediction or None, named, aside)
    if given.predictors is None:
        predictors = _likely_predictors(table, y, prediction or None, {y, *aside})
    else:
        others = (prediction, subject)
        predictors = [name for name in _resolved(table, given.predictors) if name not in others]
    analysis = Analysis(
        "check",
        file,
        table.options,
        tuple(predictors),
        (y,),
        null_column=prediction or None,
        subject=subject or None,
        terms=tuple(term.strip() for terms in given.terms for term in _parts(table, terms)),
    )
    return CheckQuestion(analysis, table).with_options(options | named)


def has_a_model(table: Table) -> bool:
    """Return whether the table seems to hold a model's output, and predictors beside it."""
    return len(table.names) > 3 and bool(_like_predictions(table) or _likely_residual(table))


def _resolved(table: Table, names: Sequence[str]) -> list[str]:
    """Return the columns as the table spells them. One entry may list several, with commas."""
    parts = (part.strip() for name in names for part in _parts(table, name))
    return list(dict.fromkeys(map(table.resolve, parts)))


def _parts(table: Table, text: str) -> list[str]:
    """Return the text cut at its commas, unless they are those of a column's name."""
    return [text] if any("," in name and name in text for name in table.names) else text.split(",")


def _like_predictions(table: Table) -> list[str]:
    ends = likely_ends(table).values()
    names = (name for name in table.named("number") if name not in ends)
    found = (name for name in names if not RESIDUAL_NAME.fullmatch(folded(name)))
    found = (name for name in found if FITTED_NAME.search(folded(name)))
    return sorted(found, key=lambda name: len(table.cells[name][:2000].unique()) <= 2)


def _likely_residual(table: Table) -> dict[str, str]:
    names = (name for name in table.named("number") if "resid" in folded(name))
    found = (name for name in names if RESIDUAL_NAME.fullmatch(folded(name)))
    return {"residual": name} if (name := next(found, None)) else {}


def _likely_outcome(
    table: Table, prediction: str | None, named: dict[str, str], aside: set[str | None]
) -> str:
    """Return the column that is named like an outcome, or else the one that the model is near."""
    candidates = [name for name in possible_ys(table) if name not in aside and not is_an_id(name)]
    by_name = [name for name in candidates if OUTCOME_NAME.fullmatch(folded(name))]
    if "residual" in named:
        return named["residual"]
    model = [prediction] if prediction else list(named.values())
    if model:
        predicted = np.mean([_numbers(values_of(table, name)) for name in model], axis=0)
        percent = 100 if are_percentages(pd.Series(predicted)) else 1
        misfits = {name: _misfit(table, name, predicted, percent) for name in candidates}
        close = [name for name in candidates if misfits[name] < _POOREST]
        if len(close := [name for name in close if name in by_name] or close) == 1:
            return close[0]
        candidates = close or candidates
    if len(by_name) == 1:
        return by_name[0]
    raise NoOutcome(candidates)


def _numbers(values: pd.Series) -> Any:
    return values.to_numpy(float, na_value=np.nan)


def _misfit(table: Table, name: str, predicted: Any, percent: int) -> float:
    """Return the mean squared error of the predictions, as a multiple of this column's variance."""
    try:
        y = pd.Series(as_values(y_values(table, name)))
    except InputError:  # its event is not known, or it is no outcome at all
        return np.inf
    errors = y - predicted / (percent if y.dropna().isin((0, 1)).all() else 1)
    return float((errors**2).mean() / y.var()) if y.var() > 0 else np.inf


def _likely_predictors(
    table: Table, y: str, prediction: str | None, taken: set[str | None]
) -> list[str]:
    parts = {part for parts in table.joined.values() for part in parts}
    names = [name for name in table.names if name not in taken and name not in parts]
    outcomes = {"the outcome": as_values(y_values(table, y))}
    if prediction:
        residuals = outcomes["the outcome"] - _numbers(values_of(table, prediction))
        outcomes["the residual"] = residuals
    places = np.flatnonzero(~np.isnan(sum(outcomes.values())))
    if not len(places := places[:: 1 + len(places) // _SAMPLED]):
        return names
    outcomes = {what: values[places] for what, values in outcomes.items()}
    kept = predictors_among(frame_of(table, names), names, False, places, outcomes)[0]
    return [name for name in names if any(predictor.name == name for predictor in kept)]
