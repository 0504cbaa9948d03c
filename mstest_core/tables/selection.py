"""Columns taken from a table for a test, with the reason for every row that cannot be used."""

import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd

from mstest_core.arrays import Bools
from mstest_core.errors import InputError, counted, quoted
from mstest_core.tables.options import ReadOptions
from mstest_core.tables.reader import Source, load, read
from mstest_core.tables.table import Table
from mstest_core.tables.values.cells import shown

ROW_NUMBER = "row number"


def values_of(table: Table, name: str | None, dates_allowed: bool = False) -> pd.Series:
    """A column of numbers under its axis label, or for None the row numbers."""
    if name is None:
        return pd.Series(np.arange(1, len(table) + 1), name=ROW_NUMBER)
    name = table.resolve(name)
    kind = table.kinds[name]
    if kind == "text" or (kind == "date" and not dates_allowed):
        example = next((cell for cell in table.cells[name][:1000].to_pylist() if cell), "")
        raise InputError(
            f"Column {quoted(name)} holds {'text' if kind == 'text' else 'dates'} such as "
            f"{quoted(shown(str(example)))}, where numbers are needed. Choose another column."
        )
    values = table.column(name).values
    if values.dtype.kind == "f" and len(rows := np.flatnonzero(np.isinf(values))):
        raise InputError(
            f"Column {quoted(name)} is infinite in {counted(len(rows), 'row')}, first on "
            f"{table.place} {table.lines[rows[0]]}. Correct or remove what is infinite."
        )
    return values.rename(table.label(name))


def _cautions(table: Table, names: Sequence[str]) -> list[str]:
    return table.cautions + [text for name in names for text in table.column(name).cautions]


def rows_left_out(table: Table, names: Sequence[str]) -> list[str]:
    """Why rows lack a value in these columns. Each row is counted once."""
    names = list(dict.fromkeys(map(table.resolve, names)))
    notes, counted_already = _cautions(table, names), np.zeros(len(table), bool)
    for name in names:
        if (rows := table.column(name).unreadable & ~counted_already).any():
            notes.append(f"Left out {_unreadable(table, name, rows)}")
            counted_already |= rows
    for name in names:
        if (rows := table.column(name).values.isna().to_numpy() & ~counted_already).any():
            notes.append(
                f"Left out {counted(rows.sum(), 'row')} where {quoted(name)} is missing "
                f"(first: {table.place} {table.lines[rows.argmax()]})."
            )
            counted_already |= rows
    return notes


def unreadable_cells(table: Table, names: Sequence[str]) -> list[str]:
    """The table's cautions, and for each of these columns the cells that hold no value."""
    return _cautions(table, names) + [
        f"No value in {_unreadable(table, name, table.column(name).unreadable)}"
        for name in map(table.resolve, names)
        if table.column(name).unreadable.any()
    ]


def readings(table: Table, names: Sequence[str]) -> list[str]:
    """How the file and these columns were understood."""
    resolved = dict.fromkeys(map(table.resolve, names))
    account = table.account + [f"{quoted(n)} read as {table.column(n).reading}." for n in resolved]
    if unused := [quoted(name) for name in table.named("number") if name not in resolved]:
        account.append(f"Numbers not used: {', '.join(unused[:6])}{', …' * (len(unused) > 6)}.")
    return account


def _unreadable(table: Table, name: str, rows: Bools) -> str:
    cells = [shown(cell) for cell in table.cells[name].filter(rows).unique()[:50].to_pylist()]
    wanted = "a date" if table.kinds[name] == "date" else "a number"
    text = (
        f"{counted(rows.sum(), 'row')} where {quoted(name)} is not {wanted}, such as "
        f"{', '.join(map(quoted, cells[:3]))} (first: {table.place} {table.lines[rows.argmax()]})."
    )
    if any(cell.startswith(("<", ">", "≤", "≥")) for cell in cells):
        text += (
            " Values beyond a detection limit are not missing at random: without them the rest "
            "lean the other way, which can look like a deviation."
        )
    return text


def warn(messages: Sequence[str]) -> None:
    """For a script, in the name of its own line."""
    for message in messages:
        warnings.warn(message, stacklevel=3)


def read_table(
    source: Source,
    columns: Sequence[str] | None = None,
    *,
    sheet: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    header: int | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read a file as the dashboard and the command do.

    Parameters
    ----------
    source
        A path, an open file or bytes: text, xlsx, xls, ods, Parquet or JSON.
    columns
        The columns to read, matched regardless of case. All by default.
    sheet, separator, decimal, header, date_order, encoding
        Found from the file unless given. `header` is a line number from 1, or 0 for no header.

    Returns
    -------
    A DataFrame indexed by row number from 1. A cell that should hold a number or a date and does
    not is missing there, and is reported in a warning.

    Raises
    ------
    InputError
        If the file cannot be read, or can be read in two ways.

    Examples
    --------
    >>> read_table(b"Run 7\\nt;mass\\n1;2,5\\n2;n/a\\n")["mass"].tolist()
    [2.5, nan]
    """
    options = ReadOptions.among(locals())
    table = read(load(source), options)
    names = table.names if columns is None else list(columns)
    warn(unreadable_cells(table, names))
    frame = pd.DataFrame({name: table.column(name).values for name in names})
    return frame.set_axis(pd.RangeIndex(1, len(frame) + 1, name=ROW_NUMBER))
