"""A test of a file's columns: the one path from table to result, for the page and the command."""

from dataclasses import dataclass, field, replace
from typing import Any

from mstest_core.errors import InputError, quoted
from mstest_core.inference.multiscale import multiscale_test
from mstest_core.inference.result import Result, with_row_notes
from mstest_core.inference.rows import TooFewPoints
from mstest_core.scan.pool import Progress
from mstest_core.tables import selection
from mstest_core.tables.options import ReadOptions
from mstest_core.tables.table import Table


@dataclass(frozen=True)
class Request:
    """All that is needed to get the same result again."""

    file: str
    reading: ReadOptions
    x: str | None  # None for the row number
    y: str
    null: float | str = 0.0
    null_column: str | None = None
    options: dict[str, Any] = field(default_factory=dict)  # further arguments of the test

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(n for n in (self.x, self.y, self.null_column) if n is not None))


@dataclass(frozen=True)
class Analysis:
    request: Request
    result: Result
    account: list[str]  # how the file was understood

    def at(self, alpha: float) -> "Analysis":
        request = replace(self.request, options={**self.request.options, "alpha": alpha})
        return replace(self, request=request, result=self.result.at(alpha))

    @property
    def settings(self) -> dict[str, Any]:
        request = self.request
        return {
            "file": request.file,
            "x": request.x,
            "y": request.y,
            "null_column": request.null_column,
            **request.reading.given(),
            **self.result.settings,
        }


def analyse(table: Table, request: Request, progress: Progress | None = None) -> Analysis:
    if request.x == request.y:
        raise InputError(f"x and y are both {quoted(request.y)}. Choose two different columns.")
    x = selection.values_of(table, request.x, dates_allowed=True)
    y = selection.values_of(table, request.y)
    null = selection.values_of(table, request.null_column) if request.null_column else request.null
    left_out = selection.rows_left_out(table, request.columns)
    try:
        result = multiscale_test(x, y, null=null, progress=progress, **request.options)
    except TooFewPoints as error:
        raise InputError(" ".join([str(error), *left_out])) from error
    account = selection.readings(table, request.columns)
    return Analysis(request, with_row_notes(result, left_out), account)


def warm_up() -> None:
    """Load the compiled engines, or compile them if this computer has not yet."""
    x = list(range(20))
    for kernel in ("epanechnikov", "triangular"):
        repr(multiscale_test(x, x, kernel=kernel))
