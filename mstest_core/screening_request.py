"""A screen of a file's columns: the one path from table to answer, for the page and the command."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import pandas as pd

from mstest_core.errors import InputError
from mstest_core.scan.pool import Progress
from mstest_core.studies.screening import screen
from mstest_core.studies.series import UNNAMED
from mstest_core.tables import selection
from mstest_core.tables.choice import is_id
from mstest_core.tables.table import Table


@dataclass(frozen=True, eq=False)
class Screened:
    table: pd.DataFrame  # as `screen` returns it
    options: dict[str, Any]
    notes: list[str]
    data: pd.DataFrame  # the columns that were used

    @property
    def x(self) -> pd.Series:
        if self.options["x"] is None:
            by = self.options["by"]
            longest = len(self.data) if by is None else self.data[by].value_counts().max()
            return pd.Series([1, longest], name=selection.ROW_NUMBER)
        return self.data[self.options["x"]]

    def one_series(self, name: Any) -> pd.DataFrame:
        """Its x, its y and, if there is one, its reference column."""
        x, y, by, reference = (self.options[key] for key in ("x", "y", "by", "null_column"))
        rows = self.data if by is None else self.data[self.data[by] == name]
        if x is None:
            x = selection.ROW_NUMBER
            rows = rows.assign(**{x: range(1, len(rows) + 1)})
        return rows[
            list(dict.fromkeys([x, name if by is None else y[0], *[reference] * bool(reference)]))
        ]


def likely_series(table: Table, *others: str | None) -> list[str]:
    """The columns of a wide table that hold measurements."""
    return [
        n
        for n, kind in table.kinds.items()
        if kind == "number" and n not in others and not is_id(table, n)
    ]


def screen_file(
    table: Table,
    x: str | None,
    y: Sequence[str],
    by: str | None,
    null: Any = 0.0,
    null_column: str | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Screened:
    roles = [name for name in (x, *y, by) if name is not None]
    if len(set(roles)) < len(roles):
        raise InputError("One column was chosen twice. Choose different ones for x, y and series.")
    columns = {
        name: selection.values_of(table, name, name == x) for name in (x, null_column) if name
    }
    columns |= {name: table.column(name).values for name in y}  # what is wrong goes in its row
    notes = selection.unreadable_cells(table, list(columns))
    if by is not None:
        columns[by] = table.labels(by).fillna(UNNAMED)
    data = pd.DataFrame(columns)
    reference = data[null_column] if null_column else null
    found = screen(
        data, x=x, y=list(y), by=by, null=reference, executor=executor, progress=progress, **options
    )
    chosen = {"x": x, "y": list(y), "by": by, "null": null, "null_column": null_column}
    return Screened(found, chosen | options, notes, data)
