"""A question asked of a file's columns: the one path from table to view, for page and command."""

from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import pandas as pd

from mstest_core.checks.correlation import CorrelatedErrors, Drift
from mstest_core.checks.repeated import OnePreparation, RepeatedCurves
from mstest_core.combinations import METHODS, OF_COUNTS, switch
from mstest_core.curves.fitted import Fitted
from mstest_core.designs.base import Design
from mstest_core.designs.building import curve_design, surface_design
from mstest_core.designs.groups import TwoGroups
from mstest_core.errors import InputError, counted, quoted
from mstest_core.labels import x_text
from mstest_core.methods import needs_of
from mstest_core.notes import Note, RowsRemark, first_of, with_remedies
from mstest_core.options import Options
from mstest_core.questions.comparison import compare
from mstest_core.questions.curve import multiscale_test
from mstest_core.questions.models import Tried, tried_models
from mstest_core.questions.percentages import with_percent_noticed
from mstest_core.questions.size_columns import check_trials, size_columns, with_sizes_offered
from mstest_core.questions.surface import multiscale_test_2d
from mstest_core.results.localizing import localized
from mstest_core.results.result import view_of
from mstest_core.results.view import View
from mstest_core.sample.rows import TooFewPoints, with_per_point
from mstest_core.scan.pool import Progress
from mstest_core.tables import selection
from mstest_core.tables.doubts import PooledGroups, PooledSubjects
from mstest_core.tables.labelling import (
    FEWEST_SUBJECTS,
    labellings,
    labels_of,
    note_on_subjects,
    notes_on_pooling,
)
from mstest_core.tables.options import COLUMNS, NO_SUBJECT, ROW_NUMBER, SUBJECT_WORDS
from mstest_core.tables.replicates import are_subjects, stems_of
from mstest_core.tables.shapes import matrix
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
    subject: str | None = None  # a column, or one of `SUBJECT_WORDS`
    test: ClassVar[Any] = staticmethod(multiscale_test)
    sample: ClassVar[Any] = staticmethod(curve_design)
    reader: ClassVar = "read_table"  # the public function that gives the same columns

    @property
    def columns(self) -> list[str]:
        """Those of the file that are used."""
        names = (
            *self.x,
            *self.y,
            self.null_column,
            self.weights_column,
            *size_columns(self.options).values(),
            *self.label_columns.values(),
        )
        return [name for name in dict.fromkeys(names) if name is not None]

    @property
    def labels(self) -> dict[str, str]:
        """The test's arguments that label the points, each a column's name or a word."""
        return {"subject": self.subject} if self.subject else {}

    @property
    def label_columns(self) -> dict[str, str]:
        return {key: name for key, name in self.labels.items() if name not in SUBJECT_WORDS}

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
        return {"x": [name or ROW_NUMBER for name in self.x], "y": list(self.y)} | self.labels

    @property
    def account(self) -> list[str]:
        """How the file was understood."""
        return selection.readings(self.table, self.columns)

    def settings(self, view: View) -> dict[str, Any]:
        own = {"file": self.file, "x": self.x_key, "y": self.y_key, "null_column": self.null_column}
        own |= {"weights_column": self.weights_column} if self.weights_column else {}
        return (
            own
            | self.labels
            | self.table.options.given()
            | view.settings
            | size_columns(self.options)
        )

    def run(self, progress: Progress | None = None) -> View:
        """The test's own count of incomplete rows gives way to the reasons that the file shows."""
        x, y, null, notes = self._data()
        options = self.options | {
            key: selection.values_of(self.table, name).loc[y.index]
            for key, name in size_columns(self.options).items()
        }
        options = {k: v for k, v in options.items() if v is not None or k not in OF_COUNTS}
        if self.x[1:] and options.pop("log_x", False):
            raise InputError("A surface is tested on linear scales. Leave out log x.")
        if self.y[0] in self.columns:
            check_trials(self.table, self.y[0], self.columns, self.options)
        try:
            view = view_of(
                self.test(x, y, **self._arguments(y, null), progress=progress, **options)
            )
        except TooFewPoints as error:
            raise InputError(" ".join([str(error), *(note.text for note in notes)])) from error
        if self.y[0] in self.columns:
            view = with_sizes_offered(view, self.table, self.y[0], self.columns)
            view = with_percent_noticed(view, self.table, self.x[0])
        return _with_the_files(notes + self._offers(), view)

    def plain(self) -> tuple[Design, list[Note]]:
        """The points against zero, untested; and the notes on the file."""
        x, y, _, notes = self._data()
        try:
            return self.sample(x, y, 0.0, None, needs_of(Options())), notes
        except TooFewPoints as error:
            raise InputError(" ".join([str(error), *(note.text for note in notes)])) from error

    def localized(self, view: View, progress: Progress | None = None) -> View | None:
        """For the view that `run` gave."""
        narrower = localized(view, progress)
        return (
            None
            if narrower is None
            else _with_the_files(self._data()[-1] + self._offers(), narrower)
        )

    def compare(self, models: list[str] | None, progress: Progress | None = None) -> list[Tried]:
        """Each of these models, with the settings of the fitted `null`."""
        assert isinstance(self.null, Fitted)
        design = self.plain()[0]
        return tried_models(
            design, models, self.null, lambda null, own: replace(self, null=null).run(own), progress
        )

    def _arguments(self, y: pd.Series, null: Any) -> dict[str, Any]:
        arguments: dict[str, Any] = {"null": null}
        for key, name in self.labels.items():
            if name == COLUMNS and len(self.y) < 2:
                raise InputError(f"For a {key} in each column, choose several columns of y.")
            others = [own for other, own in self.labels.items() if other != key]
            if name in (*self.y, *others) and not (name == COLUMNS and self._stems):
                raise InputError(f"{quoted(name)} was chosen twice. Choose another {key}.")
            if name == COLUMNS:
                names = [*self._stems.values()] if key == "group" and self._stems else self.y
                arguments[key] = pd.Series(names).repeat(len(self.table))
            else:
                arguments[key] = (
                    name if name in SUBJECT_WORDS else labels_of(self.table, name).loc[y.index]
                )
        return arguments

    @property
    def _stems(self) -> dict[str, str]:
        """The group of each column of y, if several columns make one."""
        stems, levels = stems_of(self.y), getattr(self, "levels", None) or ()
        return {} if self.labels.get("group") != COLUMNS or {*levels} & stems.keys() else stems

    def _offers(self) -> list[Note]:
        """Subjects and groups take no method for counts. Given its own reference, a row's group
        does not matter."""
        notes, method = (
            self._labellings(),
            Options(method=self.options.get("method", "signed-rank")).method,
        )
        if not METHODS[method].counts:
            return notes
        plain = switch(method, "signed-rank")
        is_own = self.null_column or self.null in ("x", "x/100")
        return [
            with_remedies(note, lambda remedy: remedy | plain)
            for note in notes
            if not (is_own and isinstance(note, PooledGroups))
        ]

    def _labellings(self) -> list[Note]:
        found = labellings(self.table, self.x[0], self.columns) if len(self.x) == 1 else []
        if len(self.y) < FEWEST_SUBJECTS or self.x[1:] or self.labels:
            return notes_on_pooling(found, "subject" in self.labels, "group" in self.labels)
        wide = note_on_subjects(None, len(self.y))
        return [wide, *notes_on_pooling(found, True, False)]

    def _data(self) -> tuple[Any, pd.Series, Any, list[Note]]:
        table, chosen = self.table, [*self.x, *self.y]
        for key, name in size_columns(self.options).items():
            if name in self.y:
                raise InputError(
                    f"{quoted(name)} was chosen twice. Choose other {key}, or another y."
                )
        if twice := [name for name in chosen if chosen.count(name) > 1]:
            raise InputError(
                f"Two of the chosen columns are both {quoted(twice[0])}. Choose different ones."
            )
        x, ys = self._x(), [selection.y_values(table, name) for name in self.y]
        column = self.null_column or self.weights_column
        given = selection.values_of(table, column) if column else None
        doubts = doubt_of_direction(table, self.x[0])
        if len(ys) == 1:
            null = with_per_point(self.null, given)
            return x, ys[0], null, selection.notes_on(table, self.columns, measured=self.y) + doubts
        y = pd.concat(ys).rename(", ".join(str(own.name) for own in ys))
        listed = ", ".join(map(quoted, self.y[:12])) + ", …" * (len(self.y) > 12)
        text = f"Pooled {listed} as {'' if self.subject else 'independent '}replicates."
        if role := next((key for key, name in self.labels.items() if name == COLUMNS), None):
            y, text = y.rename("y"), f"Each of {listed} is one {role}."
            if self._stems:
                each = "one subject" if self.subject == COLUMNS else "independent replicates"
                text = f"{listed} were grouped by their names, and each is taken as {each}."
        if empty := sum(own.isna().sum() for own in ys):
            text += f" Left out {counted(empty, 'cell')} of theirs without a value."
        shared = [name for name in self.columns if name not in self.y]
        notes = selection.notes_on(table, shared)
        notes += selection.notes_on(table, self.y, by_row=False, measured=self.y)
        notes = list({note.text: note for note in [RowsRemark(text), *notes, *doubts]}.values())
        null = with_per_point(self.null, None if given is None else given.loc[y.index])
        return x.loc[y.index], y, null, notes

    @property
    def reading(self) -> dict[str, Any]:
        """The arguments with which the public reader gives the same values."""
        measured = self.columns or self.table.names
        if any(selection.censored_rows(self.table, name).any() for name in measured):
            return {"below_limit": "auto"} | self.table.options.given()
        return self.table.options.given()

    def _x(self) -> Any:
        return selection.values_of(self.table, self.x[0], dates_allowed=True)


def _with_the_files(notes: list[Note], view: View) -> View:
    """Where the file names its subjects, other guesses at dependence would only distract."""
    told: tuple[type[Note], ...] = (RowsRemark,)
    if first_of(PooledSubjects, notes):
        told += (RepeatedCurves, OnePreparation, CorrelatedErrors, Drift)
    kept = (note for note in view.settled if not isinstance(note, (*told, PooledSubjects)))
    return replace(view, settled=(*notes, *kept))


@dataclass(frozen=True)
class ComparisonRequest(Request):
    group: str = COLUMNS
    levels: tuple[Any, ...] | None = None
    test: ClassVar[Any] = staticmethod(compare)

    @property
    def labels(self) -> dict[str, str]:
        return {"group": self.group} | super().labels

    @property
    def flags(self) -> dict[str, Any]:
        flags = super().flags | {"levels": list(map(x_text, self.levels or ()))}
        if self.group == COLUMNS and not self.subject and are_subjects(self.y):
            flags["subject"] = NO_SUBJECT
        return flags

    def settings(self, view: View) -> dict[str, Any]:
        assert isinstance(view.design, TwoGroups)
        return super().settings(view) | {"levels": list(view.design.groups.levels)}

    def _arguments(self, y: pd.Series, null: Any) -> dict[str, Any]:
        if stray := next((name for name in OF_COUNTS if self.options.get(name)), None):
            raise InputError(f"Two groups are compared by their differences. Leave out {stray}.")
        labels = {k: v for k, v in super()._arguments(y, null).items() if k != "null"}
        return labels | {"levels": self.levels}


class SurfaceRequest(Request):
    test, reader = staticmethod(multiscale_test_2d), "read_surface"
    sample = staticmethod(surface_design)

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
        if size_columns(self.options):
            raise InputError("On a plate, give the exposure or the trials as one number.")
        cells, notes = matrix.plate(self.table, self.wells)
        y = cells["value"].rename(self.table.label(self.wells[1]) if self.wells else "value")
        return cells[self.x_key], y, self.null, notes
