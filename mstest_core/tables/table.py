"""A table whose columns are read when they are asked for."""

from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from itertools import islice

import pandas as pd
import pyarrow as pa

from mstest_core.arrays import Ints
from mstest_core.errors import InputError, folded, quoted
from mstest_core.tables.options import ReadOptions
from mstest_core.tables.values import columns
from mstest_core.tables.values.cells import shown
from mstest_core.tables.values.columns import Column


@dataclass(frozen=True, eq=False)
class Table:
    cells: dict[str, pa.Array]  # text, or typed values from Parquet
    lines: Ints  # where each row stands in the file
    options: ReadOptions
    account: list[str]  # how the file was understood
    cautions: list[str] = field(default_factory=list)  # what was left out or looks wrong
    units: dict[str, str] = field(default_factory=dict)
    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None
    separator: str | None = None
    place: str = "line"  # what `lines` counts
    _read: dict[str, Column] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def names(self) -> list[str]:
        return list(self.cells)

    @cached_property
    def kinds(self) -> dict[str, str]:
        """For each column "number", "date" or "text", judged from a sample of its cells."""
        return {name: columns.kind_of_column(cells, name) for name, cells in self.cells.items()}

    def named(self, *kinds: str) -> list[str]:
        return [name for name, kind in self.kinds.items() if kind in kinds]

    def preview(self, rows: int = 8, columns: int = 30) -> pd.DataFrame:
        """The first cells as they stand in the file, by their line."""
        text = {
            name: [shown(str(cell))[:200] for cell in cells[:rows].to_pylist()]
            for name, cells in islice(self.cells.items(), columns)
        }
        return pd.DataFrame(text, pd.Index(self.lines[:rows], name=self.place))

    def label(self, name: str) -> str:
        """The name with its unit, for an axis."""
        unit = self.units.get(name, "").strip("[]()")
        return f"{name} ({unit})" if unit else name

    def resolve(self, name: str) -> str:
        """The column that the user means: by its name, in any case, or by its number from 1."""
        if name in self.cells:
            return name
        for spellings in (self.names, map(self.label, self.cells), map(self.units.get, self.cells)):
            pairs = zip(self.cells, spellings, strict=True)
            found = [own for own, text in pairs if text and folded(text) == folded(name)]
            if len(found) == 1:
                return found[0]
        if name.isdecimal() and len(name) < 9 and 1 <= int(name) <= len(self.cells):
            return self.names[int(name) - 1]
        by_key = {folded(own): own for own in self.cells}
        close = [by_key[key] for key in get_close_matches(folded(name), by_key, n=1)]
        listed = ", ".join(map(quoted, self.names[:12])) + (", …" if len(self.cells) > 12 else "")
        hint = f"Did you mean {quoted(close[0])}? " if close else ""
        raise InputError(
            f"There is no column {quoted(name)} with values. {hint}The columns are {listed}."
        )

    def column(self, name: str) -> Column:
        name = self.resolve(name)
        if name not in self._read:
            self._read[name] = self._interpret(name)
        return self._read[name]

    def labels(self, name: str) -> pd.Series:
        """A column as the text that stands in the file: 007 and NA are names like any other."""
        return columns.read_text(self.cells[name].cast(pa.string())).values

    def _interpret(self, name: str) -> Column:
        cells = self.cells[name]
        if not pa.types.is_string(cells.type):
            return columns.read_typed(cells)
        kind = columns.kind_of_column(cells, name)
        if kind == "date":
            return columns.read_dates(cells, name, self.options.date_order)
        if kind == "text":
            return columns.read_text(cells)
        others = islice(self.cells.values(), 50)
        return columns.read_numbers(cells, name, self.options, self.separator, others)
