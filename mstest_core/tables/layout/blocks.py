"""A grid into blocks: each a table, a labelled grid or settings, and never two of them.

A block begins at a row with values and takes the rows that follow at once. After a gap (empty
lines, text or stray values) it goes on unless what follows has a header of its own, another shape,
or a title and a first column that starts again.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from mstest_core.errors import InputError
from mstest_core.tables.layout import feet
from mstest_core.tables.layout.heading import Heading, heading_above, heading_from
from mstest_core.tables.layout.order import Sequel, counting, is_scale, sequel
from mstest_core.tables.layout.rows import Rows, Shape
from mstest_core.tables.values.cells import Kind, kind_of, shown

_ROW_BY_ROW = 5000  # in a larger grid, a row like the one above it needs no look of its own
_MOST_BLOCKS = 5000


@dataclass(frozen=True, eq=False)
class Block:
    heading: Heading
    end: int  # after the last row of data
    shape: Shape
    kind: Literal["table", "grid", "settings"]
    title: str = ""
    rows: np.ndarray | None = None  # if not all from `heading.begin` to `end`
    columns: range | None = None  # if not all
    letters: list[str] | None = None  # of a plate's rows

    @property
    def data(self) -> np.ndarray:
        return np.arange(self.heading.begin, self.end) if self.rows is None else self.rows


def blocks_in(rows: Rows, header_line: int | None) -> list[Block]:
    """With a `header_line`, the one block below it."""
    if not rows.values.any():
        raise InputError(
            "No numbers were found in the table. Check that it is the right file and sheet, "
            "and that the separator is right."
        )
    search = _Search(rows)
    return [search.under(header_line)] if header_line else list(search.all())


class _Search:
    def __init__(self, rows: Rows) -> None:
        self.rows, self.grid = rows, rows.grid
        differs = rows.after_blank | (len(rows) <= _ROW_BY_ROW)
        differs[1:] |= (np.diff(rows.values) != 0) | (np.diff(rows.words) != 0)
        differs[0] = True
        begins = np.flatnonzero(differs)
        valued = rows.values[begins] > 0
        # Runs of like rows with values.
        self.begins, self.ends = begins[valued], np.append(begins[1:], len(rows))[valued]

    def next_values(self, row: int) -> int | None:
        run = int(np.searchsorted(self.ends, row, side="right"))
        return max(row, int(self.begins[run])) if run < len(self.begins) else None

    def under(self, line: int) -> Block:
        lines = self.grid.lines
        if line > int(lines[-1]) or line not in lines:
            raise InputError(f"Line {line} cannot be the header: it is empty, or past the end.")
        row = int(lines.searchsorted(line))
        if (start := self.next_values(row + 1)) is None:
            raise InputError(f"No numbers were found below line {line}. Choose another header.")
        if (
            start == row + 1
            and start + 1 < len(self.rows)
            and self.starts_other(self.rows.own(start), start + 1, True)
        ):
            start += 1  # units, with settings beside them
        shape = self.rows.ahead(start)
        heading = heading_from(self.rows, row, start, shape)
        if not heading.names:
            raise InputError(
                f"The names on line {line} do not match the {shape.width} columns. "
                "Put two spaces between names, or choose another header row."
            )
        return self.block(heading, start, shape, 0)[0]

    def all(self) -> Iterator[Block]:
        floor, previous, start = 0, None, self.next_values(0)
        for _ in range(_MOST_BLOCKS):
            if start is None:
                return
            heading, start, shape = self.opening(start, floor)
            is_bare = (
                previous and not heading.names and self.grid.row(start) != previous.heading.names
            )
            if previous and is_bare and self.is_same_shape(previous.shape, shape):
                heading = replace(previous.heading, begin=start, top=start)  # a further section
            block, after = self.block(heading, start, shape, floor)
            if previous and previous.heading.names and heading.names == previous.heading.names:
                block = replace(block, kind=previous.kind)
            if block.kind != "settings":
                floor, previous = block.end, block
            yield block
            start = self.next_values(after)
        raise InputError(f"The file holds more than {_MOST_BLOCKS:,} tables. Save one of them.")

    def opening(self, row: int, floor: int) -> tuple[Heading, int, Shape]:
        """The heading at or above a row with values; the first row of values; and its shape."""
        rows, start = self.rows, self.next_values(row + 1)
        if start is not None and self.is_header_of_values(row, start):
            shape = rows.ahead(start)
            names, values = self.grid.row(row), int(rows.values[row])
            if self.grid.text is not None and len(names) == shape.width - 1:  # an empty corner
                names, values = ["", *names], values << 1
            return (
                Heading(row + 1, row, row, names),
                start,
                shape._replace(values=shape.values | values),
            )
        shape = rows.ahead(row)
        return heading_above(rows, row, floor, shape), row, shape

    def is_header_of_values(self, row: int, below: int) -> bool:
        """Names such as 1, 2, 3 or 2019, 2020, 2021, above rows that do not count so."""
        rows, own = self.rows, self.rows.own(row)
        if (
            own.values.bit_count() < 3
            or below > row + 9
            or not own.values & int(rows.values[below])
        ):
            return False
        if sum(bool(int(words) & own.values) for words in rows.words[row + 1 : below]) > 2:
            return False  # a grid of names, such as a plate's layout
        cells = self.grid.row(row)
        is_whole = self.is_whole(below)
        if not is_scale(cells) or (
            is_scale(self.grid.row(below)) and (is_whole or not counting(cells))
        ):
            return False
        if row == 0 or rows.values[row - 1]:
            return True
        has_names = (int(rows.words[row - 1]) & own.values).bit_count() > own.values.bit_count() / 2
        is_plate = any(len(own) > 5 for own in counting(cells)) and not is_whole
        return (
            is_plate
            or not has_names
            or (self.grid.text is not None and rows.widths[row - 1] != own.width)
        )

    def block(self, heading: Heading, start: int, shape: Shape, floor: int) -> tuple[Block, int]:
        """The block whose values begin in row `start`, and the row from which to look further."""
        rows, last = self.rows, start
        strays = 0
        for run in range(int(np.searchsorted(self.ends, start, side="right")), len(self.begins)):
            row, end = max(start, int(self.begins[run])), int(self.ends[run])
            if row > start:
                is_gap = row > last + 1 or rows.after_blank[row]
                if self.is_new_header(heading, start, last, row, is_gap):
                    break
                if not is_gap and self.starts_other(shape, row, not heading.names):
                    break
                if (
                    is_gap
                    and (follows := self.after_gap(heading, shape, start, last, row)) != "data"
                ):
                    strays += end - row
                    if follows == "other" or strays > 2:
                        break
                    continue
            last, strays = end - 1, 0
            values = shape.values | int(rows.values[row]) & ~(shape.words & 1)
            shape = shape._replace(values=values, words=shape.words & ~values)
        end = feet.end_of_data(rows, start, last, shape)
        block = Block(heading, end, shape, self.kind(heading, start, end, shape))
        return replace(block, title=self.title(heading.top, floor)), end

    def is_new_header(
        self, heading: Heading, start: int, last: int, row: int, is_gap: bool
    ) -> bool:
        """A row of values that names columns: the same names again only if the data start again."""
        rows, own = self.rows, self.rows.own(row)
        if own.values.bit_count() < 3 or row + 1 == len(rows):
            return False
        if not is_gap and len(rows) > _ROW_BY_ROW and own.words == rows.words[last]:
            return False
        cells = self.grid.row(row)
        if cells == heading.names:
            is_titled = row > last + 1
            return is_titled or sequel(self.grid, start, last, row + 1) is not Sequel.GOES_ON
        if (own.values ^ int(rows.values[last])).bit_count() <= 2:
            # Within a table, a short row of small whole numbers may happen to count.
            is_likely = (
                len(own.columns) > 5 or counting(heading.names) or not self.is_whole(row + 1)
            )
            if not is_gap or not (is_likely or own[:2] != rows.own(row + 1)[:2]):
                return False
        return self.is_header_of_values(row, row + 1)

    def is_whole(self, row: int) -> bool:
        return not re.search(r"\d[.,]\d", " ".join(self.grid.row(row)))

    def starts_other(self, shape: Shape, row: int, is_nameless: bool) -> bool:
        """Whether rows of another kind begin here with no gap, as data do below settings."""
        own = self.rows.own(row)
        if own.values & ~shape.values == 0:
            return False
        if row + 1 < len(self.rows) and not own.first & int(self.rows.values[row + 1]):
            return False
        is_apart = is_nameless or not own.values & shape.values or own.width > shape.width
        is_wider = own.width > shape.width + 1 and shape.has_labels and len(shape.columns) == 1
        return is_wider or (is_apart and bool(own.first & shape.words))

    def is_same_shape(self, shape: Shape, new: Shape) -> bool:
        shared = (shape.values & new.values).bit_count()
        clashes = new.words & shape.first or new.first & shape.words
        is_wider = (new.values & ~shape.values).bit_count() > 0 and new.width > shape.width
        return not clashes and not is_wider and 2 * shared > min(len(shape.columns), 12)

    def after_gap(
        self, heading: Heading, shape: Shape, start: int, last: int, row: int
    ) -> Literal["data", "stray", "other"]:
        rows, new, between = self.rows, self.rows.ahead(row), range(last + 1, row)
        if new.values & shape.first and row + 1 < len(rows) and not rows.after_blank[row + 1]:
            later = rows.ahead(row + 1)  # the first row may have a word among its values
            new = later if later.values & new.words and not later.values & ~shape.values else new
        is_same = self.is_same_shape(shape, new)
        is_blank = bool(rows.after_blank[last + 1 : row + 1].any())
        text = [i for i in between[:50] if not feet.is_empty_data(rows, i, shape, is_blank)]
        if not text:
            is_ragged = not new.values & ~shape.values and bool(new.values & shape.first)
            is_ragged &= not shape.has_labels
            return (
                "data"
                if is_same or (is_ragged and not new.words & shape.values) or not is_blank
                else "stray"
            )

        follows = sequel(self.grid, start, last, row)
        own = heading_above(rows, row, last + 1, new)
        if own.names and own.names == heading.names:
            titles = [i for i in text if i < own.top and not self.is_page_number(i)]
            goes_on = follows is Sequel.GOES_ON or (follows is Sequel.UNCLEAR and not is_blank)
            return "data" if goes_on and not titles else "other"
        if own.names and self.is_header(own, heading, new, last, is_same, follows):
            return "other"
        if not is_same and is_blank:
            return "stray"
        is_title = rows.after_blank[text[0]] and not rows.comments[text].all()
        is_title &= follows is Sequel.UNCLEAR
        is_section = is_title or (follows is Sequel.RESTARTS and last > start)
        return (
            "other"
            if is_section and (is_blank or not self.is_failed_row(text[-1], shape))
            else "data"
        )

    def is_header(
        self, own: Heading, above: Heading, new: Shape, last: int, is_same: bool, follows: Sequel
    ) -> bool:
        """As against a remark within the table, or a row of readings that all failed."""
        is_blank = self.rows.after_blank[last + 1 : own.top + 1].any()
        is_plain = is_blank or not self.rows.comments[own.top]
        if not is_same or (is_plain and set(own.names) & set(above.names) - {""}):
            return True
        words = {own.names[c] for c in new.columns if c < len(own.names)} - {""}
        is_enough = len(words) >= min(2, len(new.columns))
        if not above.names and last < above.begin + 2:  # stray numbers in a preamble
            return is_enough
        is_prose = any(len(name.split()) > 2 or ": " in name for name in own.names)
        is_prose |= self.grid.text is not None and not is_blank
        if is_prose and follows is not Sequel.RESTARTS:
            return False
        return bool(is_enough and is_plain and (is_blank or len(words) > 1))

    def is_failed_row(self, row: int, shape: Shape) -> bool:
        words = int(self.rows.words[row])
        return words & shape.values == shape.values and not self.rows.comments[row]

    def is_page_number(self, row: int) -> bool:
        return bool(re.search(r"(?i)\b(page|seite) +\d|\f|^[-=_ ]+$", " ".join(self.grid.row(row))))

    def kind(
        self, heading: Heading, start: int, end: int, shape: Shape
    ) -> Literal["table", "grid", "settings"]:
        """Settings are labelled single values, and whatever is too small or uneven for a table."""
        rows, some = self.rows, slice(start, min(end, start + 200))
        if counting(heading.names) and end - heading.begin > 1:
            return "grid"
        usual = np.median(np.bitwise_count(rows.values[some]))
        first = self.grid.row(start)
        is_labelled = shape.has_labels and not any(
            shown(c)[:1].isdigit() for c in first[: shape.columns[0]]
        )
        is_assigned = any(cell.endswith((":", "=")) for cell in first if kind_of(cell) is Kind.WORD)
        is_uneven = (
            len(set(rows.values[some].tolist())) > max(2, (end - start) / 2) and not heading.names
        )
        is_list = is_labelled and usual < 2 and not (heading.names and rows.filled(start) > 2)
        if is_assigned or is_uneven or is_list or end - start < (2 if heading.names else 3):
            return "settings"
        return "table"

    def title(self, top: int, floor: int) -> str:
        """The nearest line above that is short of a table's row."""
        for row in range(top - 1, max(floor, top - 2) - 1, -1):
            cells = list(dict.fromkeys(filter(None, map(shown, self.grid.row(row)))))
            text = " ".join(cells) if self.grid.text is None else self.grid.line(row)
            if re.search(r"\w", text):
                return shown(text.strip(" \t#[]*=-/%:"))[:80]
        return ""
