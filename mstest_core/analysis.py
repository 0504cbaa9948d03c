"""A test of a file's columns: the one path from table to result, for the page and the command."""

from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from mstest_core.curves.fitted import Fitted
from mstest_core.errors import InputError, quoted
from mstest_core.inference.multiscale import multiscale_test
from mstest_core.inference.result import with_row_notes
from mstest_core.inference.rows import TooFewPoints
from mstest_core.inference.surface import multiscale_test_2d
from mstest_core.scan.pool import Progress
from mstest_core.tables import matrix, selection
from mstest_core.tables.options import ReadOptions
from mstest_core.tables.table import Table


@dataclass(frozen=True)
class Request:
    """All that is needed to get the same result again."""

    file: str
    reading: ReadOptions
    x: str | None  # None for the row number
    y: str
    null: float | str | Fitted = 0.0
    null_column: str | None = None
    options: dict[str, Any] = field(default_factory=dict)  # further arguments of the test
    x2: str | None = None  # a surface's second coordinate
    matrix: bool = False  # the file is a matrix, and the columns are those of `matrix.melted`

    @property
    def is_surface(self) -> bool:
        return self.x2 is not None

    @property
    def columns(self) -> list[str]:
        return list(
            dict.fromkeys(n for n in (self.x, self.x2, self.y, self.null_column) if n is not None)
        )


@dataclass(frozen=True)
class Analysis:
    request: Request
    result: Any  # a Result, or for a surface a SurfaceResult
    account: list[str]  # how the file was understood

    def at(self, alpha: float) -> "Analysis":
        request = replace(self.request, options={**self.request.options, "alpha": alpha})
        return replace(self, request=request, result=self.result.at(alpha))

    @property
    def settings(self) -> dict[str, Any]:
        request = self.request
        return {
            "file": request.file,
            "x": [request.x, request.x2] if request.is_surface else request.x,
            "y": request.y,
            "null_column": request.null_column,
            **request.reading.given(),
            **self.result.settings,
        }


MATRIX: dict[str, Any] = {"x": "column", "x2": "row", "y": "value", "matrix": True}
"""The columns of a request for a matrix."""


def analyse(table: Table, request: Request, progress: Progress | None = None) -> Analysis:
    null: Any = request.null
    if request.matrix:
        if request.null_column:
            raise InputError("A matrix has no reference column. Choose another reference.")
        cells, left_out = matrix.melted(table)
        x, y, account = cells[["column", "row"]], cells["value"], table.account
    else:
        x, y = _x_of(table, request), selection.values_of(table, request.y)
        null = selection.values_of(table, request.null_column) if request.null_column else null
        left_out = selection.rows_left_out(table, request.columns)
        account = selection.readings(table, request.columns)
    test: Any = multiscale_test_2d if request.is_surface else multiscale_test
    try:
        result = test(x, y, null=null, progress=progress, **request.options)
    except TooFewPoints as error:
        raise InputError(" ".join([str(error), *left_out])) from error
    return Analysis(request, with_row_notes(result, left_out), account)


def _x_of(table: Table, request: Request) -> Any:
    chosen = [request.x, request.y, *[request.x2] * request.is_surface]
    if twice := [name for name in chosen if chosen.count(name) > 1]:
        raise InputError(f"Two of x and y are both {quoted(twice[0])}. Choose different columns.")
    if request.is_surface:
        return pd.concat(
            [matrix.coordinate(table, name) for name in (request.x, request.x2)], axis=1
        )
    return selection.values_of(table, request.x, dates_allowed=True)


def warm_up() -> None:
    """Load the compiled engines, or compile them if this computer has not yet."""
    x = list(range(40))
    y = [value * value % 7 + value for value in x]
    repr(multiscale_test(x, y))
    repr(multiscale_test(x, y, null=Fitted("linear"), n_resamples=9))
