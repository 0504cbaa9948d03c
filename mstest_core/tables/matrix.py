"""A matrix, as a plate reader saves it, into one row for each cell."""

import re
from typing import Any

import numpy as np
import pandas as pd

from mstest_core.errors import InputError, counted, quoted
from mstest_core.tables.options import ReadOptions
from mstest_core.tables.reader import Source, load, read
from mstest_core.tables.selection import rows_left_out, values_of, warn
from mstest_core.tables.table import Table
from mstest_core.tables.values.cells import shown

_NUMBER = re.compile(r"-?[0-9]{1,15}(\.[0-9]+)?")
_LETTERS = re.compile(r"[A-Za-z]{1,2}")


def looks_like_matrix(table: Table) -> bool:
    """Numbered columns, or many columns of numbers after one of labels."""
    numeric = table.named("number")
    numbered = sum(bool(_NUMBER.fullmatch(name)) for name in numeric)
    return numbered >= 3 or (len(numeric) >= 8 and len(numeric) >= len(table.names) - 1)


def coordinate(table: Table, name: str | None) -> pd.Series:
    """A column of numbers or dates, or of row letters: A is 1, Z is 26 and AA is 27."""
    if name is None or table.kinds[table.resolve(name)] != "text":
        return values_of(table, name, dates_allowed=True)
    letters = table.column(name).values.str.upper()
    if not holds_letters(table, name):
        return values_of(table, name)  # which explains the refusal
    alphabet = [chr(code) for code in range(ord("A"), ord("Z") + 1)]
    every = alphabet + [first + second for first in alphabet for second in alphabet]
    return pd.Series(pd.Categorical(letters, every, ordered=True), name=table.resolve(name))


def holds_letters(table: Table, name: str) -> bool:
    values = table.column(name).values.dropna()
    return (
        values.dtype == "str"
        and len(values) > 0
        and bool(values.str.fullmatch(_LETTERS.pattern).all())
    )


def melted(table: Table) -> tuple[pd.DataFrame, list[str]]:
    """The columns "column", "row" and "value"; and the notes on cells without a value."""
    numeric = table.named("number")
    numbered = [name for name in numeric if _NUMBER.fullmatch(name)]
    nameless = all(name.startswith("Column ") for name in numeric)
    names = (
        numbered
        if len(numbered) > 1
        else numeric
        if nameless
        else [n for n in numeric if n != table.names[0]]
    )
    if len(names) < 2:
        raise InputError("A matrix needs two columns of numbers or more. Is this a long table?")
    place = table.names.index(names[0])
    rows = _row_labels(table, table.names[place - 1] if place else None)
    columns: Any = pd.Categorical(names, names, ordered=True)
    if names == numbered or nameless:
        columns = pd.to_numeric(pd.Series(names).str.removeprefix("Column ")).to_numpy()
    values = np.column_stack([values_of(table, n).to_numpy(float, na_value=np.nan) for n in names])
    row, column = np.divmod(np.arange(values.size), len(names))
    cells = pd.DataFrame(
        {"column": columns[column], "row": rows.array[row], "value": values.ravel()}
    )

    notes = list(table.cautions)
    odd = [
        shown(cell)
        for n in names
        for cell in table.cells[n].filter(table.column(n).unreadable).to_pylist()
    ]
    if odd:
        notes.append(
            f"Left out {counted(len(odd), 'cell')} without a number, such as {quoted(odd[0])}."
        )
    if len(again := rows.dropna()[rows.dropna().duplicated()]):
        notes.append(
            f"Row labels such as {quoted(again.iloc[0])} occur more than once, and were taken as "
            "repeats of the same cells. If the file holds several plates, test each by itself."
        )
    if missing := int(cells.isna().any(axis=1).sum()) - len(odd):
        notes.append(f"Left out {counted(missing, 'cell')} with a missing value or row label.")
    return cells, notes


def _row_labels(table: Table, name: str | None) -> pd.Series:
    if name is not None and table.column(name).values.count() < len(table) / 2:
        name = None  # not labels: a temperature beside the first row, say
    if name is None or table.kinds[name] != "text" or holds_letters(table, name):
        return coordinate(table, name)
    labels = table.column(name).values  # any other names count in the order of the file
    return pd.Series(pd.Categorical(labels, labels.dropna().unique(), ordered=True))


def read_surface(source: Source, columns: list[str] | None = None, **options: Any) -> pd.DataFrame:
    """Read a file for `multiscale_test_2d`, as the dashboard and the command do.

    Without `columns`, the file is a matrix with labelled rows and columns, and the answer has the
    columns "column", "row" and "value". With them it is a long table, whose row letters become
    ordered categories. The `options` are those of `read_table`.

    Examples
    --------
    >>> read_surface(b",1,2,3,4\\nA,5,3,1,9\\nB,2,2,7,1\\n").iloc[5].tolist()
    [np.int64(2), 'B', np.float64(2.0)]
    """
    table = read(load(source), ReadOptions(**options))
    if columns is None:
        cells, notes = melted(table)
        warn(notes)
        return cells
    warn(rows_left_out(table, columns))
    return pd.DataFrame({name: coordinate(table, name) for name in columns})
