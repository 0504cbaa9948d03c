"""A caller's table and its columns, and which of them can be predictors."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_hashable

from mstest_core.arrays import Floats, Ints
from mstest_core.errors import InputError, counted, first_few, folded, printable, quoted
from mstest_core.labels import some_of
from mstest_core.notes import Note, RowsRemark
from mstest_core.regression.predictors import POOLED, Predictor
from mstest_core.sample.inputs import as_axis, as_labels, name_of, plain
from mstest_core.tables.names import RESIDUAL_NAME, ROW_ID_NAME

MOST_PREDICTORS = 100
_SAMPLED = 5000  # rows, on which a column is compared with the outcome
_ALONG_A_SCALE = ("integer", "floating", "mixed-integer-float", "decimal", "date", "datetime")


def as_frame(table: Any) -> pd.DataFrame:
    """Return a pandas table for one of pandas, Polars or Arrow, or for a dict of columns."""
    if not isinstance(table, pd.DataFrame) and hasattr(table, "to_pandas"):
        table = table.to_pandas()
    elif isinstance(table, Mapping):
        try:
            table = pd.DataFrame(table)
        except ValueError as error:
            raise InputError(f"These columns make no table: {error}.") from None
    if not isinstance(table, pd.DataFrame):
        raise InputError(
            f"The table must be a pandas or Polars DataFrame, not {type(table).__name__}."
        )
    if len(twice := table.columns[table.columns.map(str).duplicated()]):
        raise InputError(f"The table has two columns named {quoted(twice[0])}. Rename one.")
    return table


def is_a_name(table: pd.DataFrame, given: Any) -> bool:
    return isinstance(given, str) or (isinstance(given, int) and given in table.columns)


def column_of(table: pd.DataFrame, given: Any, role: str) -> pd.Series:
    """Return the column of this name, or these values once they are known to match the rows."""
    if is_a_name(table, given):
        if given not in table.columns:
            names = list(map(str, table.columns))
            close = [
                f" Did you mean {quoted(name)}?" for name in get_close_matches(given, names, 1)
            ]
            raise InputError(
                f"There is no column {quoted(given)}.{''.join(close)} The columns are "
                f"{first_few(map(quoted, names), 12)}."
            )
        return table[given].reset_index(drop=True)
    if isinstance(given, int | float) and role != "y":
        return pd.Series(np.full(len(table), float(given)))
    values = as_labels(given, role)
    if len(values) != len(table):
        raise InputError(
            f"The table has {counted(len(table), 'row')}, but {role} has "
            f"{counted(len(values), 'value')}. Give one for each row."
        )
    if isinstance(given, pd.Series | pd.DataFrame) and not given.index.equals(table.index):
        raise InputError(
            f"The index of {role} is not that of the table, so their rows may not match. Align "
            "them, or give its values with .to_numpy() if they are in the table's order."
        )
    return values


def predictors_among(
    table: pd.DataFrame,
    names: list[Any],
    are_chosen: bool,
    places: Ints,
    outcomes: Mapping[str, Floats],
) -> tuple[list[Predictor], list[Note]]:
    """Return the predictors in these rows, and notes on the columns that are none.

    `outcomes` holds "the outcome" and any "the residual". If the user has not chosen the columns,
    those are left out that only identify a row or give the outcome away.
    """
    predictors, left_out = [], dict[str, list[str]]()
    for name in names:
        values = column_of(table, name, "a predictor")
        if not are_chosen and values.dtype == object and not all(map(is_hashable, values[:1000])):
            left_out.setdefault("lists in place of values", []).append(str(name))
            continue
        values = _typed(values, name)
        values = values if len(places) == len(values) else values.iloc[places]
        predictor = Predictor(printable(str(name)), values.reset_index(drop=True))
        copied = next((what for what, y in outcomes.items() if _is_a_copy(predictor, y)), None)
        if copied and are_chosen:
            raise InputError(
                f"The predictor {quoted(name)} is {copied} itself, along which every model looks "
                "wrong. Leave it out."
            )
        reason = f"the same as {copied}" if copied else _reason_against(predictor, are_chosen)
        if reason:
            left_out.setdefault(reason, []).append(predictor.name)
        else:
            predictors.append(predictor)
        if len(predictors) > MOST_PREDICTORS:
            raise InputError(
                f"At most {MOST_PREDICTORS} predictors can be searched, and there are "
                f"{len(names):,} columns. Name those that matter."
            )
    texts = [f"{some_of(found)} ({reason})" for reason, found in left_out.items()]
    return predictors, [
        RowsRemark(f"Not taken as predictors: {'; '.join(texts)}.")
    ] if texts else []


def name_in(table: pd.DataFrame, given: Any) -> Any:
    """Return the name of the column that this argument names or is, or else None.

    Values that were computed from a column often keep its name, without being that column.
    """
    if is_a_name(table, given):
        return given
    name = getattr(given, "name", None)
    if not is_a_name(table, name) or name not in table.columns or len(given) != len(table):
        return None
    return name if pd.Series(np.asarray(given)).equals(pd.Series(table[name].to_numpy())) else None


def _typed(values: pd.Series, name: Any) -> pd.Series:
    """Return numbers and times in their own types, and anything else as labels."""
    values = plain(values)
    if values.dtype.kind in "Mm" or isinstance(values.dtype, pd.PeriodDtype):
        return as_axis(values)
    if values.dtype.kind in "iuf":
        return as_axis(values, quoted(name)) if _needs_checking(values) else values
    if values.dtype == object and pd.api.types.infer_dtype(values) in _ALONG_A_SCALE:
        return as_axis(values, quoted(name))
    if (
        pd.api.types.is_string_dtype(values)
        and values.dropna()[:50].str.match(r"\d{4}-\d\d-\d\d").all()
    ):
        try:
            return as_axis(values)
        except InputError:  # they only begin like dates
            return values
    return as_labels(values, quoted(name_of(values, "A predictor")))


def _needs_checking(values: pd.Series) -> bool:
    return values.dtype != np.float64 or bool(np.isinf(values).any())


def _reason_against(predictor: Predictor, is_chosen: bool) -> str:
    """Return why a column is no predictor, or nothing."""
    if predictor.values.isna().all():
        return "empty"
    bins = predictor.bins
    if bins.categories == [POOLED]:
        return "too many different labels"
    if len(bins) == 1:
        return "constant"
    if is_chosen:
        return ""
    if is_an_id(predictor.name) and len(bins) > 12:
        return "an identifier"
    return (
        "named like an error of the model"
        if RESIDUAL_NAME.fullmatch(folded(predictor.name))
        else ""
    )


def is_an_id(name: str) -> bool:
    return bool(ROW_ID_NAME.fullmatch(folded(name)) or re.search(r"[a-z](ID|Id)$", name))


def _is_a_copy(predictor: Predictor, y: Floats) -> bool:
    """Return whether the predictor is y in another unit, in other words, or through a logarithm."""
    some = slice(None, None, 1 + len(y) // _SAMPLED)
    y, values = y[some], predictor.values[some]
    if not np.ptp(y) or values.isna().any():
        return False
    if not predictor.is_ordered:
        pairs = pd.DataFrame({"y": y, "label": pd.factorize(values)[0]})
        return (
            len(pairs.drop_duplicates()) == pairs["y"].nunique() == pairs["label"].nunique() <= 10
        )
    numbers = Predictor("", values).numbers
    pairs = [(numbers, y)]
    if numbers.min() > 0:
        pairs.append((np.log(numbers), y))
    if y.min() > 0:
        pairs.append((numbers, np.log(y)))
    return any(np.ptp(a) and abs(np.corrcoef(a, b)[0, 1]) > 1 - 1e-9 for a, b in pairs)
