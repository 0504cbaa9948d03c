"""Where the table lies in a grid: its header, its units, its first and last row."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from mstest_core.errors import InputError
from mstest_core.tables.grid import Grid, spread
from mstest_core.tables.values.cells import Kind, kind_of, shown

COMMENT = r"^(?:#(?:$|[^NDVRndvr]|[A-Za-z]+(?:$|[ :=]))|//|%)"  # but not #N/A, #DIV/0! or #REF!
_SUMMARY = re.compile(
    r"(grand |sub)?(totals?|sum|summe|gesamt|mean|average|avg|median|sd|std|stdev|min|max|count)\b",
    re.IGNORECASE,
)
_UNIT = re.compile(
    r"[\[(].*[\])]|.*[°%/^²³µμΩ€$].*|[pnumcdkMG]?(s|m|g|[lL]|V|A|W|J|N|K|M|Hz|Pa|bar|mol|eV|Ohm)\d?"
    r"|sec|min|h|hr|d|yr|C|ppm|ppb|dB|rpm|deg|rad|a\.?u\.?|USD|EUR|(unit|count|second|hour|day|year)s?"
)
_RULE = re.compile(r"[-=_:+]*[-=_]{6}[-=_:+]*")
_LOOKED_AT = 40  # leading cells of a row
_LONGEST_PREAMBLE = 100_000


@dataclass(frozen=True)
class Layout:
    """Indexes of grid rows. The data are the rows from `begin` up to `end`."""

    header: int | None
    units: int | None
    begin: int
    end: int
    width: int  # the usual number of cells in a data row


def find_layout(grid: Grid, header_line: int | None, by_spaces: bool) -> Layout:
    return _Search(grid, by_spaces).run(header_line)


class _Search:
    """Learn which columns hold values in a typical row, then look for where such rows start."""

    def __init__(self, grid: Grid, by_spaces: bool) -> None:
        self.grid, self.by_spaces = grid, by_spaces
        self.kinds = cache(self._kinds)
        self.columns: tuple[int, ...] = ()
        self.width = 0

    def run(self, header_line: int | None) -> Layout:
        header = self.row_on_line(header_line) if header_line else None
        self.learn_typical_row(0 if header is None else header + 1)
        units = None
        if header is not None:
            units = header + 1 if self.is_words(header + 1) else None
            begin = (header if units is None else units) + 1
        else:
            begin = self.first_data_row()
            if header_line is None:
                header, units, begin = self.find_header(begin)
        return Layout(header, units, begin, self.end_of_data(begin), self.width)

    def row_on_line(self, line: int) -> int:
        lines = self.grid.lines
        if line > int(lines[-1]) or line not in lines:
            raise InputError(f"Line {line} cannot be the header: it is empty, or past the end.")
        return int(lines.searchsorted(line))

    def _kinds(self, index: int) -> list[Kind]:
        return [kind_of(cell) for cell in self.grid.row(index)[:_LOOKED_AT]]

    def size(self, index: int) -> int:
        return int(self.grid.starts[index + 1] - self.grid.starts[index])

    def learn_typical_row(self, start: int) -> None:
        weight: Counter[tuple[tuple[int, ...], int]] = Counter()
        for index in (start + i for i in spread(len(self.grid) - start, 400)):
            columns = tuple(c for c, kind in enumerate(self.kinds(index)) if kind is Kind.VALUE)
            if columns and not self.is_comment(index):
                # Settings such as "Gain, 5" can outnumber the rows of a short table.
                weight[columns, self.size(index)] += 1 if len(columns) == 1 else 10
        if not weight:
            raise InputError(
                "No numbers were found in the table. Check that it is the right file and sheet, "
                "and that the separator is right."
            )
        self.columns, self.width = weight.most_common(1)[0][0]

    def at_values(self, index: int) -> list[Kind]:
        """What this row has in the columns where a typical row has values."""
        kinds = self.kinds(index)
        return [kinds[c] if c < len(kinds) else Kind.MISSING for c in self.columns]

    def is_comment(self, index: int) -> bool:
        return re.match(COMMENT, self.grid.row(index)[0]) is not None

    def is_words(self, index: int) -> bool:
        """Text, with no value where values belong."""
        if self.by_spaces and self.size(index) != self.width and self.kinds(index)[0] is Kind.WORD:
            return True
        if _RULE.fullmatch("".join(self.grid.row(index)[:_LOOKED_AT])):
            return True
        no_value = Kind.VALUE not in self.at_values(index)
        return self.is_comment(index) or (no_value and Kind.WORD in self.kinds(index))

    def is_typical(self, index: int) -> bool:
        fits = not self.by_spaces or self.size(index) == self.width
        return fits and set(self.at_values(index)) == {Kind.VALUE} and not self.is_comment(index)

    def names_every_column(self, index: int) -> bool:
        full = self.size(index) >= self.width and Kind.MISSING not in self.at_values(index)[1:]
        return full and self.is_words(index)

    def first_data_row(self) -> int:
        rows = range(min(len(self.grid), _LONGEST_PREAMBLE))
        typical = (i for i in rows if self.is_typical(i))
        if (anchor := next(typical, None)) is None:
            raise InputError("The table's first row was not found. Name the header row.")
        # A lone line of numbers with text after it belongs to the preamble, unless under a header.
        while not self.starts_table(anchor) and (later := next(typical, None)) is not None:
            anchor = later
        top = anchor
        while top > 0 and not self.is_words(top - 1):
            top -= 1
        if top > 0 and self.names_every_column(top - 1):
            return top
        while anchor > top and self.at_values(anchor - 1)[0] is not Kind.WORD:
            anchor -= 1
        return anchor

    def starts_table(self, index: int) -> bool:
        """No other header follows at once."""
        above = self.grid.row(index - 1) if index else []
        return not any(
            self.names_every_column(i) and not self.is_comment(i) and self.grid.row(i) != above
            for i in range(index + 1, min(index + 4, len(self.grid) - 1))
        )

    def find_header(self, begin: int) -> tuple[int | None, int | None, int]:
        """The header, the row of units and the first data row."""
        if self.is_numbered_header(begin):
            return begin, None, begin + 1
        lower = begin - 1
        while lower >= 0 and not re.search(r"\w|[°%]", "".join(self.grid.row(lower))):
            lower -= 1  # a rule of dashes
        if lower < 0:
            return None, None, begin
        if self.is_comment(lower):
            plain = (i for i in range(lower, -1, -1) if not self.is_comment(i))
            if (above := next(plain, None)) is not None and self.could_be_header(above):
                lower = above
        if self.is_units(lower):
            return lower - 1, lower, begin
        return (lower if self.could_be_header(lower) else None), None, begin

    def could_be_header(self, index: int) -> bool:
        """Not a title in a single cell, nor the last of several settings."""
        if self.by_spaces:
            return True  # decided when its words are matched to the columns
        if self.size(index) < self.width and sum(map(bool, self.grid.row(index))) < 2:
            return False
        is_setting = Kind.VALUE in self.at_values(index) and index > 0
        return not (is_setting and self.kinds(index - 1) == self.kinds(index))

    def is_numbered_header(self, index: int) -> bool:
        """Names such as 1, 2, 3 or 2019, 2020, 2021, above rows that do not count up so."""
        has_names = index > 0 and self.at_values(index - 1).count(Kind.WORD) > len(self.columns) / 2
        if has_names or index + 1 == len(self.grid):
            return False
        return self.counts_up(index) and not self.counts_up(index + 1)

    def counts_up(self, index: int) -> bool:
        row = self.grid.row(index)
        cells = [shown(row[c]) for c in self.columns if c < len(row) and row[c]]
        whole = [int(cell) for cell in cells if re.fullmatch(r"[0-9]{1,9}", cell)]
        return len(whole) == len(cells) >= 4 and all(b - a == 1 for a, b in pairwise(whole))

    def is_units(self, index: int) -> bool:
        if index == 0 or not self.is_words(index) or not self.names_every_column(index - 1):
            return False
        if self.grid.lines[index] - self.grid.lines[index - 1] > 1:
            return False
        if self.is_comment(index - 1) and not self.is_comment(index):
            return False
        cells = [cell for cell in self.grid.row(index) if kind_of(cell) is not Kind.MISSING]
        if any(re.match(r"\w[\w ]+[\[(]", cell) for cell in cells):
            return False  # names that carry their units
        return 2 * sum(_UNIT.fullmatch(cell) is not None for cell in cells) >= len(cells)

    def end_of_data(self, begin: int) -> int:
        """Notes and totals at the foot are not data."""
        end = len(self.grid)
        while end > max(begin + 1, len(self.grid) - 1000):
            label = next(cell for cell in [*self.grid.row(end - 1), "-"] if cell)
            is_total = _SUMMARY.match(label) and not _SUMMARY.match(self.grid.row(begin)[0])
            if not (is_total or self.is_note(end - 1)):
                break
            end -= 1
        return end

    def is_note(self, index: int) -> bool:
        """Text where the first value belongs; but not a labelled row whose values are missing."""
        if self.at_values(index)[0] is Kind.WORD:
            return True
        filled = sum(map(bool, self.grid.row(index)))
        return self.is_words(index) and (filled == 1 or self.size(index) != self.width)
