"""A question asked of a file's columns: the one path from table to view, for page and command."""

from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import pandas as pd

from mstest_core.curves.fitted import Fitted
from mstest_core.errors import InputError, quoted
from mstest_core.notes import Note
from mstest_core.questions.curve import multiscale_test
from mstest_core.questions.surface import multiscale_test_2d
from mstest_core.results.result import view_of
from mstest_core.results.view import View
from mstest_core.sample.rows import TooFewPoints
from mstest_core.scan.pool import Progress
from mstest_core.tables import matrix, selection
from mstest_core.tables.table import Table


@dataclass(frozen=True)
class Request:
    """All that is needed to get the same result again."""

    file: str
    table: Table = field(compare=False, repr=False)
    x: tuple[str | None, ...]  # None for the row number
    y: str
    null: float | str | Fitted = 0.0
    null_column: str | None = None
    options: dict[str, Any] = field(default_factory=dict)  # further arguments of the test
    test: ClassVar[Any] = staticmethod(multiscale_test)
    reader: ClassVar = "read_table"  # the public function that gives the same columns

    @property
    def columns(self) -> list[str]:
        """Those of the file that are used."""
        return [n for n in dict.fromkeys((*self.x, self.y, self.null_column)) if n is not None]

    @property
    def x_key(self) -> str | list[str | None] | None:
        """What takes x from the reader's DataFrame."""
        return list(self.x) if self.x[1:] else self.x[0]

    @property
    def flags(self) -> dict[str, Any]:
        """The command's way to choose the columns."""
        return {"x": [name or selection.ROW_NUMBER for name in self.x], "y": self.y}

    @property
    def account(self) -> list[str]:
        """How the file was understood."""
        return selection.readings(self.table, self.columns)

    def settings(self, view: View) -> dict[str, Any]:
        own = {"file": self.file, "x": self.x_key, "y": self.y, "null_column": self.null_column}
        return own | self.table.options.given() | view.settings

    def run(self, progress: Progress | None = None) -> View:
        """The test's own count of incomplete rows gives way to the reasons that the file shows."""
        x, y, null, left_out = self._data()
        try:
            view = view_of(self.test(x, y, null=null, progress=progress, **self.options))
        except TooFewPoints as error:
            raise InputError(" ".join([str(error), *left_out])) from error
        others = (note for note in view.settled if note.topic != "rows")
        return replace(view, settled=(*(Note("rows", text) for text in left_out), *others))

    def _data(self) -> tuple[Any, pd.Series, Any, list[str]]:
        table, chosen = self.table, [*self.x, self.y]
        if twice := [name for name in chosen if chosen.count(name) > 1]:
            raise InputError(
                f"Two of x and y are both {quoted(twice[0])}. Choose different columns."
            )
        x, y = self._x(), selection.values_of(table, self.y)
        null = selection.values_of(table, self.null_column) if self.null_column else self.null
        return x, y, null, selection.rows_left_out(table, self.columns)

    def _x(self) -> Any:
        return selection.values_of(self.table, self.x[0], dates_allowed=True)


class SurfaceRequest(Request):
    test, reader = staticmethod(multiscale_test_2d), "read_surface"

    def _x(self) -> Any:
        return pd.concat([matrix.coordinate(self.table, name) for name in self.x], axis=1)


@dataclass(frozen=True)
class MatrixRequest(SurfaceRequest):
    """Its columns are not the file's, but those of `matrix.melted`."""

    x: tuple[str | None, ...] = ("column", "row")
    y: str = "value"
    columns: ClassVar[list[str]] = []
    flags: ClassVar[dict[str, Any]] = {"matrix": True}

    @property
    def account(self) -> list[str]:
        return self.table.account

    def _data(self) -> tuple[Any, pd.Series, Any, list[str]]:
        if self.null_column:
            raise InputError("A matrix has no reference column. Choose another reference.")
        cells, left_out = matrix.melted(self.table)
        return cells[self.x_key], cells[self.y], self.null, left_out
