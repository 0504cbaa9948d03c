"""What the questions share that one test answers: from the file's columns to the view."""

from abc import abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, ClassVar, NamedTuple

import pandas as pd

from mstest_core.analysis import Analysis
from mstest_core.checks.correlation import CorrelatedErrors, Drift
from mstest_core.checks.repeated import OnePreparation, RepeatedCurves
from mstest_core.curves.fitted import Fitted, as_call
from mstest_core.designs.base import Design
from mstest_core.errors import InputError, counted, first_few, quoted
from mstest_core.inference.detectable import could_show
from mstest_core.looks import PLAIN, Look
from mstest_core.notes import Note, RowsRemark, first_of
from mstest_core.options import Options
from mstest_core.questions.base import Question
from mstest_core.questions.noticing import check_trials, with_percent_noticed, with_sizes_offered
from mstest_core.report.base import Report
from mstest_core.report.of_a_view import ViewReport
from mstest_core.report.words.commands import FIGURE
from mstest_core.results.localizing import localized
from mstest_core.results.precautions import Precaution, precaution_in
from mstest_core.results.view import OtherVerdict, View
from mstest_core.sample.rows import TooFewPoints, with_per_point
from mstest_core.scan.pool import Progress
from mstest_core.tables import selection
from mstest_core.tables.doubts import PooledSubjects
from mstest_core.tables.options import COLUMNS, ROW_NUMBER
from mstest_core.tables.replicates import stems_of
from mstest_core.tables.shapes.transposing import doubt_of_direction


class Data(NamedTuple):
    """The values of the columns that are used."""

    x: Any
    y: pd.Series
    null: Any
    notes: list[Note]  # on the file


class OneTest(Question):
    """A subclass says which public function answers it, and how its x is read."""

    function: ClassVar[str]  # the public one that gives the same result
    reader: ClassVar = "read_table"  # and the one that gives the same columns
    has_own_columns: ClassVar = True  # x and y are columns of the file, beside which others stand

    @abstractmethod
    def view_of(self, data: Data, options: Options, progress: Progress | None) -> View:
        """Run the test on these data."""

    @abstractmethod
    def untested(self, data: Data) -> Design:
        """Return the points against zero."""

    @property
    def x_key(self) -> Any:
        """What takes x from the reader's DataFrame."""
        x = self.analysis.x
        return list(x) if x[1:] else x[0]

    @property
    def y_key(self) -> Any:
        """What takes y from the reader's DataFrame."""
        y = self.analysis.y
        return list(y) if y[1:] else y[0]

    def report(self, progress: Progress | None = None) -> Report:
        return self.report_of(self.run(progress))

    def report_of(self, view: View) -> ViewReport:
        """Return the report of a view that `run` gave, or that was made from that one."""
        return ViewReport(view, self.origin(self.settings(view)))

    def settings(self, view: View) -> dict[str, Any]:
        """Return the columns, how they were read, and the test's settings."""
        analysis = self.analysis
        columns = {"x": self.x_key, "y": self.y_key, "null_column": analysis.null_column}
        if analysis.weights_column:
            columns["weights_column"] = analysis.weights_column
        asked = {"file": analysis.file} | columns | analysis.labels | analysis.reading.given()
        return asked | view.settings | analysis.size_columns

    def run(self, progress: Progress | None = None) -> View:
        """Return the test's view, with what the file has to say on it."""
        analysis, data = self.analysis, self.data()
        sizes = {
            option: selection.values_of(self.table, name).loc[data.y.index]
            for option, name in analysis.size_columns.items()
        }
        if self.has_own_columns:
            check_trials(self.table, analysis.y[0], analysis.columns, analysis.options)
        with _reasons_added(data.notes):
            view = self.view_of(data, Options.of(**{**analysis.options, **sizes}), progress)
        if self.has_own_columns:
            view = with_sizes_offered(view, self.table, analysis.y[0], analysis.columns)
            view = with_percent_noticed(view, self.table, analysis.x[0])
        return _with_the_files(data.notes + self.notes_on_labels(), view)

    def plain(self) -> tuple[Design, list[Note]]:
        """Return the points against zero, untested; and the notes on the file."""
        data = self.data()
        with _reasons_added(data.notes):
            return self.untested(data), data.notes

    def localized(self, view: View, progress: Progress | None = None) -> View | None:
        """Return the second look at a view that `run` gave, if it has one."""
        narrower = localized(view, progress)
        return narrower and _with_the_files(self.data().notes + self.notes_on_labels(), narrower)

    @property
    def precaution(self) -> Precaution | None:
        """The weightiest of the remedies that are in force."""
        return precaution_in({**self.analysis.options, **self.analysis.labels})

    def without_remedy(self, view: View, progress: Progress | None = None) -> View | None:
        """Return the view that the test gives without its remedy, if there is such a view.

        Advice must not destroy evidence, so an answer gives both verdicts where they differ.
        """
        design = view.design
        if not self.precaution or design.shape != "curve" or design.residuals.limits is not None:
            return None
        try:
            return replace(self, analysis=self.analysis.edited(self.precaution.without)).run(
                progress
            )
        except InputError:
            return None

    def with_other_verdict(self, view: View, plain: View | None) -> View:
        """Return the view, which now knows of the `plain` one if their verdicts differ."""
        if not (self.precaution and plain):
            return view
        plain = plain.at(view.alpha)
        if plain.is_void or plain.finds_something == view.finds_something:
            return view
        return replace(view, other=OtherVerdict(self.precaution, plain, _has_power(view, plain)))

    def notes_on_labels(self) -> list[Note]:
        """Return the notes on columns that look like subjects or groups, and are not used so."""
        return []

    def x_values(self) -> Any:
        return selection.values_of(self.table, self.analysis.x[0], dates_allowed=True)

    def data(self) -> Data:
        """Return the values. Several columns of y are stacked, and keep their rows' numbers."""
        table, analysis = self.table, self.analysis
        _check_distinct(analysis)
        x, ys = self.x_values(), [selection.y_values(table, name) for name in analysis.y]
        column = analysis.reference_column
        given = selection.values_of(table, column) if column else None
        doubts = doubt_of_direction(table, analysis.x[0])
        if len(ys) == 1:
            notes = selection.notes_on(table, analysis.columns, measured=analysis.y)
            return Data(x, ys[0], with_per_point(analysis.null, given), notes + doubts)
        has_roles = COLUMNS in analysis.labels.values()
        y = pd.concat(ys).rename("y" if has_roles else ", ".join(str(one.name) for one in ys))
        text = self._pooling_text()
        if n_empty := y.isna().sum():
            text += f" Left out {counted(n_empty, 'cell')} of theirs without a value."
        shared = [name for name in analysis.columns if name not in analysis.y]
        notes = [RowsRemark(text), *selection.notes_on(table, shared)]
        for note in selection.notes_on(table, analysis.y, by_row=False, measured=analysis.y):
            if note not in notes:
                notes.append(note)
        null = with_per_point(analysis.null, None if given is None else given.loc[y.index])
        return Data(x.loc[y.index], y, null, notes + doubts)

    @property
    def stems(self) -> dict[str, str]:
        """The group of each column of y, if several columns make one."""
        stems, levels = stems_of(self.analysis.y), set(self.analysis.levels or ())
        return {} if self.analysis.group != COLUMNS or levels & stems.keys() else stems

    def _pooling_text(self) -> str:
        analysis = self.analysis
        names = first_few(map(quoted, analysis.y), 12)
        if self.stems:
            each = "one subject" if analysis.subject == COLUMNS else "independent replicates"
            return f"{names} were grouped by their names, and each is taken as {each}."
        if role := next((role for role, name in analysis.labels.items() if name == COLUMNS), None):
            return f"Each of {names} is one {role}."
        return f"Pooled {names} as {'' if analysis.subject else 'independent '}replicates."

    def python_lines(self, look: Look = PLAIN, localize: bool = False) -> str:
        """Return the lines of Python that give the same result and its figure."""
        analysis = self.analysis
        drawn = {name: v for name, v in look.given().items() if not Look.declared()[name].folded}
        is_saved = drawn != look.given()
        names = [self.function, "plot", self.reader]
        if isinstance(analysis.null, Fitted):
            names.insert(0, "Fitted")
        if is_saved:
            names.append("save_figure")
        lines = [f"from mstest_core import {', '.join(names)}", "", f"table = {self._reading()}"]
        x = "table.index" if self.x_key is None else f"table[{self.x_key!r}]"
        y = f"table[{self.y_key!r}]"
        if analysis.y[1:] and COLUMNS not in analysis.labels.values():
            lines += [f"y = {y}.stack().droplevel(1)", "table = table.loc[y.index]"]
            y = "y"
        lines.append(f"result = {self.function}(")
        lines += [f"    {argument}," for argument in (x, y, *self._arguments())]
        lines += [").localize()" if localize else ")", "print(result)"]
        lines.append(f"figure = {_call('plot', 'result', **drawn)}  # then figure.show()")
        if is_saved:
            lines.append(_call("save_figure", "result", repr(FIGURE), **look.given()))
        return "\n".join(lines) + "\n"

    def _reading(self) -> str:
        """Return the call with which the public reader gives the same values."""
        columns, options = self.analysis.columns, self.analysis.reading.given()
        measured = columns or self.table.names
        if any(selection.censored_rows(self.table, name).any() for name in measured):
            options = {"below_limit": "auto"} | options
        if self.x_key is None and self.analysis.reading.x_range:
            columns = [ROW_NUMBER, *columns]
        arguments = [self.analysis.file, columns] if columns else [self.analysis.file]
        return _call(self.reader, *map(repr, arguments), **options)

    def _arguments(self) -> list[str]:
        """Return the keyword arguments of the test, as they are written."""
        analysis = self.analysis
        values = {role: repr(word) for role, word in analysis.labels.items()}
        if analysis.levels:
            values["levels"] = repr(analysis.levels)
        if analysis.weights_column:
            assert isinstance(analysis.null, Fitted)
            values["null"] = as_call(analysis.null, f"table[{analysis.weights_column!r}]")
        elif not analysis.group:
            values["null"] = repr(analysis.null)
        values |= {name: repr(value) for name, value in Options.changed(analysis.options).items()}
        columns = analysis.label_columns | analysis.size_columns
        if analysis.null_column:
            columns["null"] = analysis.null_column
        values |= {name: f"table[{column!r}]" for name, column in columns.items()}
        return [f"{name}={value}" for name, value in values.items()]


def _call(function: str, /, *arguments: str, **keywords: Any) -> str:
    written = (f"{name}={value!r}" for name, value in keywords.items())
    return f"{function}({', '.join([*arguments, *written])})"


def _check_distinct(analysis: Analysis) -> None:
    for option, name in analysis.size_columns.items():
        if name in analysis.y:
            raise InputError(
                f"{quoted(name)} was chosen twice. Choose other {option}, or another y."
            )
    chosen = [*analysis.x, *analysis.y]
    if twice := [name for name in chosen if chosen.count(name) > 1]:
        raise InputError(
            f"Two of the chosen columns are both {quoted(twice[0])}. Choose different ones."
        )


@contextmanager
def _reasons_added(notes: list[Note]) -> Iterator[None]:
    """Where too few points are left, add the reasons that the file shows."""
    try:
        yield
    except TooFewPoints as error:
        raise InputError(" ".join([str(error), *(note.text for note in notes)])) from error


def _with_the_files(notes: list[Note], view: View) -> View:
    """Return the view with the file's notes, in place of the test's own on the same things.

    Where the file names its subjects, other guesses at dependence would only distract.
    """
    told: tuple[type[Note], ...] = (RowsRemark, PooledSubjects)
    if first_of(PooledSubjects, notes):
        told += (RepeatedCurves, OnePreparation, CorrelatedErrors, Drift)
    kept = (note for note in view.settled if not isinstance(note, told))
    return replace(view, settled=(*notes, *kept))


def _has_power(view: View, plain: View) -> bool:
    """Return whether this test could have found a deviation where the plain one does."""
    if view.finds_something or not plain.cores:
        return True
    if view.is_powerless:
        return False
    x, points = view.design.x.values, plain.leading_cores[0].points
    start, end = plain.design.x.values[points[[0, -1]]]
    return could_show(
        view.design, view.resolved, x.searchsorted(start), x.searchsorted(end, "right") - 1
    )
