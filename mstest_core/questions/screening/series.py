"""A long or a wide table into its series. What is wrong with one series stays with that one."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats, Ints
from mstest_core.errors import InputError, counted, quoted
from mstest_core.notes import Note
from mstest_core.sample.inputs import as_axis, as_numbers, as_readings, plain
from mstest_core.tables.values.outcomes import holds_outcomes

MAX_SERIES = 10_000
UNNAMED = "(no name)"


@dataclass(frozen=True, eq=False)
class Series:
    """Complete rows only, sorted by x and y."""

    name: Any
    x: pd.Index
    origin: Any  # the earliest x, from which a formula counts days
    y: Floats
    reference: Floats | None  # or the weights of a fit
    sizes: Floats | None = None  # the exposure or the trials
    notes: tuple[str, ...] = ()
    error: str = ""
    is_relative: bool = False  # the others have been subtracted
    doubts: tuple[Note, ...] = ()  # that only showed before
    limits: Ints | None = None  # as in `Residuals`


def split_series(table: Any, x: Any, y: Any, by: Any, reference: Any, sizes: Any) -> list[Series]:
    """Return the table's series, sorted by name.

    `reference` and `sizes` are None or have a value for each row; `sizes` may name a column.
    """
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"The table must be a pandas DataFrame, not a {type(table).__name__}.")
    if isinstance(sizes, str):
        _check_column(table, sizes)
        sizes = table[sizes]
    for column, nouns in ((reference, "references or weights"), (sizes, "exposures or trials")):
        if column is not None and len(column) != len(table):
            raise InputError(f"There are {len(column):,} {nouns} for {len(table):,} rows.")
    names = _y_names(
        table, x, y, by, [getattr(column, "name", None) for column in (reference, sizes)]
    )
    groups: dict[Any, Any] = dict.fromkeys(names, np.arange(len(table)))
    if by is not None:
        labels = plain(table[by]).reset_index(drop=True)
        groups = dict(labels.groupby(labels, observed=True).indices)
        if (unnamed := labels.isna()).any():
            groups[UNNAMED] = np.flatnonzero(unnamed)
    if not 0 < len(groups) <= MAX_SERIES:
        raise InputError(f"There are {len(groups):,} series; there must be 1 to {MAX_SERIES:,}.")

    columns = {name: plain(table[name]).to_numpy() for name in names}
    given = {
        name: plain(pd.Series(column)).to_numpy()
        for name, column in (("reference", reference), ("sizes", sizes))
        if column is not None
    }
    xs = None if x is None else _axis_or_raw(plain(table[x]))
    try:
        order = sorted(groups)
    except TypeError:
        order = sorted(groups, key=str)
    return [
        _one(name, groups[name], xs, columns[name if by is None else names[0]], given)
        for name in order
    ]


def _y_names(table: pd.DataFrame, x: Any, y: Any, by: Any, taken: list[Any]) -> list[Any]:
    numeric = [name for name in table.select_dtypes("number") if name not in (x, by, *taken)]
    if y is None and not numeric:
        others = (column for name, column in table.items() if name not in (x, by))
        numeric = [
            column.name for column in others if column.dtype.kind == "b" or holds_outcomes(column)
        ]
    names = numeric if y is None else list(y) if pd.api.types.is_list_like(y) else [y]
    for name in (x, by, *names):
        if name is not None:
            _check_column(table, name)
    if by is not None and len(names) != 1:
        raise InputError("In a long table, y must name one column of values.")
    return names


def _check_column(table: pd.DataFrame, name: Any) -> None:
    if name not in table or isinstance(table[name], pd.DataFrame):
        listed = ", ".join(map(quoted, table.columns[:12]))
        raise InputError(f"There is no one column {quoted(name)}. The columns are {listed}.")


def _axis_or_raw(column: pd.Series) -> pd.Index:
    """Return the column as x; or as it is if a cell spoils it,
    for each series to convert its own.
    """
    try:
        return pd.Index(as_axis(column))
    except InputError:
        return pd.Index(column, dtype=object)


def _are_plain(values: Any) -> bool:
    return values.dtype == np.float64 and not np.isinf(values).any()


def _floats(values: Any, name: str) -> Floats:
    return values if _are_plain(values) else as_numbers(values, name)


def _one(name: Any, rows: Any, xs: pd.Index | None, ys: Any, given: dict[str, Any]) -> Series:
    try:
        x = pd.Index(np.arange(1, len(rows) + 1)) if xs is None else xs.take(rows)
        x = pd.Index(as_axis(x)) if x.dtype == object else x
        y, limits = (ys[rows], None) if _are_plain(ys[rows]) else as_readings(ys[rows])
        more = {key: _floats(column[rows], f"The {key}") for key, column in given.items()}
    except InputError as error:
        return Series(name, pd.Index([]), None, np.empty(0), None, error=str(error))
    keys = np.stack((*more.values(), y))
    kept = np.flatnonzero(~(x.isna() | np.isnan(keys).any(axis=0)))
    place = x.asi8[kept] if x.dtype.kind in "Mm" else x.take(kept).to_numpy()
    kept = kept[np.lexsort((*keys[:, kept], place))]
    missing = len(rows) - len(kept)
    return Series(
        name,
        x.take(kept),
        x.min() if x.dtype.kind == "M" else None,
        y[kept],
        more["reference"][kept] if "reference" in more else None,
        more["sizes"][kept] if "sizes" in more else None,
        (f"Left out {counted(missing, 'row')} with a missing value.",) if missing else (),
        "" if len(kept) > 1 else f"There are too few points: {counted(len(kept), 'complete row')}.",
        limits=limits[kept].astype(np.int64) if limits is not None and limits[kept].any() else None,
    )
