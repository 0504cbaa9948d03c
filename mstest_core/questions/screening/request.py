"""A screen of a file's columns: the one path from table to answer, for page and command."""

from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from mstest_core.combinations import METHODS
from mstest_core.curves.fitted import Fitted
from mstest_core.environment import MAX_RESAMPLES
from mstest_core.errors import InputError
from mstest_core.notes import Note
from mstest_core.options import TEST
from mstest_core.questions.curve import multiscale_test
from mstest_core.questions.screening.others import Ensemble, less_the_others
from mstest_core.questions.screening.screen import screen
from mstest_core.questions.screening.series import UNNAMED, Series, split_series
from mstest_core.questions.size_columns import Unused, size_columns
from mstest_core.results.precautions import precaution_in
from mstest_core.results.result import view_of
from mstest_core.results.view import View
from mstest_core.sample.noticing import method_for
from mstest_core.sample.rows import with_per_point
from mstest_core.scan.pool import Progress, silent, stage
from mstest_core.tables import selection
from mstest_core.tables.options import ROW_NUMBER
from mstest_core.tables.shapes.transposing import doubt_of_direction
from mstest_core.tables.table import Table


@dataclass(frozen=True)
class ScreenRequest:
    table: Table = field(compare=False, repr=False)
    x: str | None
    y: list[str]
    by: str | None
    null: float | str | Fitted = 0.0
    null_column: str | None = None
    options: dict[str, Any] = field(default_factory=dict)
    weights_column: str | None = None

    @property
    def _column(self) -> str | None:
        return self.null_column or self.weights_column

    @property
    def _columns(self) -> list[str | None]:
        return [self._column, *size_columns(self.options).values()]

    @cached_property
    def data(self) -> pd.DataFrame:
        """The columns that are used. What is wrong with a column of y goes in its own row."""
        table, roles = self.table, [n for n in (self.x, *self.y, self.by) if n is not None]
        if len(set(roles)) < len(roles):
            raise InputError(
                "One column was chosen twice. Choose different ones for x, y and series."
            )
        shared = [name for name in (self.x, *self._columns) if name]
        columns = {name: selection.values_of(table, name, name == self.x) for name in shared}
        columns |= {
            name: selection.with_censored(table, name, table.column(name).values) for name in self.y
        }
        if self.by is not None:
            columns[self.by] = table.labels(self.by).fillna(UNNAMED)
        return pd.DataFrame(columns)

    @property
    def notes(self) -> list[Note]:
        names = [name for name in self.data if name != self.by]
        notes = selection.notes_on(self.table, names, by_row=False, measured=self.y)
        method = self.options.get("method", "signed-rank")
        if (unused := self.unused_sizes) and METHODS[method].counts:
            notes.insert(0, unused.doubt(method))
        return notes + doubt_of_direction(self.table, self.x)

    @property
    def unused_sizes(self) -> Unused | None:
        top = self.null if isinstance(self.null, float | int) else 0
        found = Unused.among(self.table, self.y[0], list(self.data), self.options, top)
        return None if self.null_column else found

    def run(self, progress: Progress | None, executor: Executor | None = None) -> pd.DataFrame:
        null = with_per_point(self.null, self.data[self._column] if self._column else None)
        chosen: dict[str, Any] = {"x": self.x, "y": self.y, "by": self.by, "null": null}
        run = partial(screen, self.data, **chosen, executor=executor)
        precaution, watched = precaution_in(self.options), progress or silent
        if not (precaution and precaution.is_cautious) or self.has_limits:
            return run(progress=watched, **self.options)
        found = run(progress=stage(watched, 0, 0.6), **self.options)
        plain = run(progress=stage(watched, 0.6, 1), **self.options | precaution.without)
        return found.assign(reject_without_remedy=plain["reject"])

    @property
    def x_values(self) -> pd.Series:
        if self.x is not None:
            return self.data[self.x]
        longest = len(self.data) if self.by is None else self.data[self.by].value_counts().max()
        return pd.Series([1, longest], name=ROW_NUMBER)

    @cached_property
    def series(self) -> list[Series]:
        reference = self.data[self._column] if self._column else None
        return split_series(self.data, self.x, self.y, self.by, reference, None)

    @cached_property
    def _relative(self) -> list[Series]:
        return less_the_others(self.series)

    @cached_property
    def usual(self) -> tuple[float | Fitted, bool]:
        """What most series do, as a reference and whether it is `relative`."""
        try:
            ensemble = Ensemble.of(self.series)
        except InputError:
            return Fitted("constant"), False
        if self.has_limits:
            return Fitted("constant"), False
        if ensemble.share_a_level:
            return 0.0, not ensemble.rest_at_zero
        return Fitted("constant"), ensemble.share_a_course

    @property
    def has_limits(self) -> bool:
        """Whether any series has readings beyond a limit."""
        return any(one.limits is not None for one in self.series)

    @cached_property
    def method_for_counts(self) -> str | None:
        """If most of the first series call for one."""
        some = [one for one in self.series if not one.error][:15]
        names = [self.y[0] if self.by else str(one.name) for one in some]
        methods = [
            method_for(np.arange(len(o.y), dtype=float), o.y, n)
            for o, n in zip(some, names, strict=True)
        ]
        return next((own for own in methods if methods.count(own) > len(methods) / 2), None)

    @cached_property
    def straddles_zero(self) -> bool:
        """Whether most series do."""
        shares = [min(np.mean(o.y < 0), np.mean(o.y > 0)) for o in self.series if not o.error]
        return bool(shares and np.median(shares) >= 0.1)

    def as_screened(self, row: pd.Series) -> dict[str, Any]:
        """The options under which one series, tested alone, gets the screen's answer."""
        alpha, count = row["level"], row["interval_resamples"]
        if not row["reject"]:
            alpha = self.options.get("alpha", TEST["alpha"].default) / len(self.series)
            count = np.clip(4 / alpha, 999, MAX_RESAMPLES)
        return {"seed": int(row["seed"]), "alpha": float(alpha), "n_resamples": int(count)}

    def view_of(self, row: pd.Series) -> View:
        data = self.one_series(row["series"])
        options = {name: own for name, own in self.options.items() if name in TEST}
        options |= {key: data[name] for key, name in size_columns(options).items()}
        options |= self.as_screened(row)
        null = with_per_point(self.null, data[self._column] if self._column else None)
        return view_of(multiscale_test(data.iloc[:, 0], data.iloc[:, 1], null=null, **options))

    def one_series(self, name: Any) -> pd.DataFrame:
        """Its x, its y and, if there is one, its column of references or weights, and of sizes."""
        if self.options.get("relative"):
            one = next(one for one in self._relative if one.name == name)
            columns = {self.x or ROW_NUMBER: one.x, f"{name} less the others": one.y}
            return pd.DataFrame(columns | ({self._column: one.reference} if self._column else {}))
        rows = self.data if self.by is None else self.data[self.data[self.by] == name]
        if self.x is None:
            rows = rows.assign(**{ROW_NUMBER: range(1, len(rows) + 1)})
        names = (self.x or ROW_NUMBER, self.y[0] if self.by else name, *self._columns)
        return rows[[name for name in dict.fromkeys(names) if name]]
