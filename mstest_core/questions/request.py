"""A question asked of a file's columns: the one path from table to view, for page and command."""

from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import pandas as pd

from mstest_core.curves.fitted import WEIGHTS, Fitted
from mstest_core.errors import InputError, counted, quoted
from mstest_core.inference.test import fitting_for
from mstest_core.notes import Note
from mstest_core.options import Options
from mstest_core.questions.curve import multiscale_test
from mstest_core.questions.models import Tried, tried_models
from mstest_core.questions.surface import multiscale_test_2d
from mstest_core.results.localizing import localized
from mstest_core.results.result import view_of
from mstest_core.results.view import View
from mstest_core.sample.curve import curve_sample
from mstest_core.sample.rows import TooFewPoints, with_per_point
from mstest_core.scan.pool import Progress
from mstest_core.tables import selection
from mstest_core.tables.choice import chosen_columns, plate_columns
from mstest_core.tables.options import ROW_NUMBER
from mstest_core.tables.shapes import matrix
from mstest_core.tables.shapes.parts import within
from mstest_core.tables.shapes.transposing import doubt_of_direction
from mstest_core.tables.table import Table


@dataclass(frozen=True)
class Request:
    """All that is needed to get the same result again."""

    file: str
    table: Table = field(compare=False, repr=False)
    x: tuple[str | None, ...]  # None for the row number
    y: tuple[str, ...]  # several are replicates, and pooled
    null: float | str | Fitted = 0.0
    null_column: str | None = None
    options: dict[str, Any] = field(default_factory=dict)  # further arguments of the test
    weights_column: str | None = None  # for a fitted `null`
    test: ClassVar[Any] = staticmethod(multiscale_test)
    reader: ClassVar = "read_table"  # the public function that gives the same columns

    @property
    def columns(self) -> list[str]:
        """Those of the file that are used."""
        names = (*self.x, *self.y, self.null_column, self.weights_column)
        return [name for name in dict.fromkeys(names) if name is not None]

    @property
    def x_key(self) -> str | list[str | None] | None:
        """What takes x from the reader's DataFrame."""
        return list(self.x) if self.x[1:] else self.x[0]

    @property
    def y_key(self) -> str | list[str]:
        return list(self.y) if self.y[1:] else self.y[0]

    @property
    def flags(self) -> dict[str, Any]:
        """The command's way to choose the columns."""
        return {"x": [name or ROW_NUMBER for name in self.x], "y": list(self.y)}

    @property
    def account(self) -> list[str]:
        """How the file was understood."""
        return selection.readings(self.table, self.columns)

    def settings(self, view: View) -> dict[str, Any]:
        own = {"file": self.file, "x": self.x_key, "y": self.y_key, "null_column": self.null_column}
        own |= {"weights_column": self.weights_column} if self.weights_column else {}
        return own | self.table.options.given() | view.settings

    def run(self, progress: Progress | None = None) -> View:
        """The test's own count of incomplete rows gives way to the reasons that the file shows."""
        x, y, null, notes = self._data()
        try:
            view = view_of(self.test(x, y, null=null, progress=progress, **self.options))
        except TooFewPoints as error:
            raise InputError(" ".join([str(error), *(note.text for note in notes)])) from error
        return _with_the_files(notes, view)

    def localized(self, view: View, progress: Progress | None = None) -> View | None:
        """For the view that `run` gave."""
        narrower = localized(view, progress)
        return None if narrower is None else _with_the_files(self._data()[-1], narrower)

    def compare(self, models: list[str] | None, progress: Progress | None = None) -> list[Tried]:
        """Each of these models, with the settings of the fitted `null`."""
        assert isinstance(self.null, Fitted)
        x, y, *_ = self._data()
        sample = curve_sample(x, y, 0.0, None, fitting_for(Options()))
        return tried_models(
            sample, models, self.null, lambda null, own: replace(self, null=null).run(own), progress
        )

    def _data(self) -> tuple[Any, pd.Series, Any, list[Note]]:
        table, chosen = self.table, [*self.x, *self.y]
        if twice := [name for name in chosen if chosen.count(name) > 1]:
            raise InputError(
                f"Two of x and y are both {quoted(twice[0])}. Choose different columns."
            )
        x, ys = self._x(), [selection.values_of(table, name) for name in self.y]
        column = self.null_column or self.weights_column
        given = selection.values_of(table, column) if column else None
        doubts = doubt_of_direction(table, self.x[0])
        if len(ys) == 1:
            null = with_per_point(self.null, given)
            return x, ys[0], null, selection.notes_on(table, self.columns) + doubts
        y = pd.concat(ys).rename(", ".join(str(own.name) for own in ys))
        text = f"Pooled {', '.join(map(quoted, self.y))} as independent replicates."
        if empty := sum(own.isna().sum() for own in ys):
            text += f" Left out {counted(empty, 'cell')} of theirs without a value."
        shared = [name for name in self.columns if name not in self.y]
        notes = selection.notes_on(table, shared) + selection.notes_on(table, self.y, by_row=False)
        notes = list({note.text: note for note in [Note("rows", text), *notes, *doubts]}.values())
        null = with_per_point(self.null, None if given is None else given.loc[y.index])
        return x.loc[y.index], y, null, notes

    def _x(self) -> Any:
        return selection.values_of(self.table, self.x[0], dates_allowed=True)


def _with_the_files(notes: list[Note], view: View) -> View:
    return replace(view, settled=(*notes, *(n for n in view.settled if n.topic != "rows")))


class SurfaceRequest(Request):
    test, reader = staticmethod(multiscale_test_2d), "read_surface"

    def _x(self) -> Any:
        return pd.concat([matrix.coordinate(self.table, name) for name in self.x], axis=1)


@dataclass(frozen=True)
class MatrixRequest(SurfaceRequest):
    """A matrix or a list of wells. Its x and y are not the file's, but those of `matrix.plate`."""

    x: tuple[str | None, ...] = ("column", "row")
    y: tuple[str, ...] = ("value",)
    wells: tuple[str, ...] = ()  # the file's columns of well names and of values, if it has them

    @property
    def columns(self) -> list[str]:
        return list(self.wells)

    @property
    def flags(self) -> dict[str, Any]:
        return dict(zip("xy", self.wells, strict=False)) or {"matrix": True}

    @property
    def account(self) -> list[str]:
        return super().account if self.wells else self.table.account

    def settings(self, view: View) -> dict[str, Any]:
        return super().settings(view) | dict(zip(("wells", "y"), self.wells, strict=False))

    def _data(self) -> tuple[Any, pd.Series, Any, list[Note]]:
        if self.null_column:
            raise InputError("A plate has no reference column. Choose another reference.")
        if self.weights_column:
            raise InputError("A plate has no column of weights. Choose auto, 1/y or 1/y^2.")
        cells, notes = matrix.plate(self.table, self.wells)
        y = cells["value"].rename(self.table.label(self.wells[1]) if self.wells else "value")
        return cells[self.x_key], y, self.null, notes


def reference_columns(table: Table, reference: dict[str, Any]) -> dict[str, Any]:
    """The columns that a reference names, as the table spells them."""
    if (weights := reference.get("weights_column")) and not table.find(weights):
        raise InputError(
            f"There are no weights {quoted(weights)}. Choose {', '.join(WEIGHTS)}, or one of the "
            f"columns {', '.join(map(quoted, table.named('number')[:12]))}."
        )
    return {key: table.resolve(name) for key, name in reference.items() if key != "null" and name}


def request_for(
    file: str,
    table: Table,
    xs: list[str],
    ys: list[str],
    is_matrix: bool,
    reference: dict[str, Any],
    options: dict[str, Any],
) -> Request:
    """From columns as a user names them. Those that are not named are chosen.

    `reference` holds the request's `null`, and its `null_column` or `weights_column`.
    """
    if len(xs) > 2:
        raise InputError("Give x once for a curve, or twice for a surface.")
    columns = reference_columns(table, reference)
    asked: dict[str, Any] = reference | columns | {"options": options}
    first, y = next(iter(xs), None), next(iter(ys), None)
    wells = first and len(xs) == 1 and table.find(first)
    wells = wells if wells and matrix.holds_wells(table, wells) else None
    if is_matrix or wells:
        if (xs and not wells) or ys[1:]:
            raise InputError("A plate takes one y at most, and as x only a column of wells.")
        return MatrixRequest(file, table, wells=tuple(plate_columns(table, wells, y)), **asked)
    second, more = ([table.resolve(name) for name in names[1:]] for names in (xs, ys))
    first, y = chosen_columns(table, first, y, (*columns.values(), *second, *more))
    table, kind = within(table, first, table.options.x_range), SurfaceRequest if second else Request
    return kind(file, table, (first, *second), (y, *more), **asked)
