"""A grid and its layout into a table, counting every row that does not go in."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mstest_core.arrays import Bools, Ints
from mstest_core.errors import InputError, counted, quoted
from mstest_core.tables import limits
from mstest_core.tables.grid import Grid, Row
from mstest_core.tables.layout import naming
from mstest_core.tables.layout.search import COMMENT, Layout, find_layout
from mstest_core.tables.options import ReadOptions
from mstest_core.tables.table import Table
from mstest_core.tables.values import numbers
from mstest_core.tables.values.cells import Kind, kind_of, shown


def assemble(
    grid: Grid, options: ReadOptions, place: str, spaced_lines: Sequence[str] | None = None
) -> Table:
    """`spaced_lines` is the text itself if spaces separate the cells, as names may hold some."""
    if not len(grid):
        raise InputError("There is no data: the table is empty.")
    layout = find_layout(grid, options.header, spaced_lines is not None)
    header, units = (_names(grid, layout, i, spaced_lines) for i in (layout.header, layout.units))
    if options.header and not header:
        raise InputError(
            f"The names on line {options.header} do not match the {layout.width} columns. "
            "Put two spaces between names, or choose another header row."
        )
    width = max(layout.width, len(header))
    rows, cautions = _data_rows(grid, layout, width, place, spaced_lines is not None)
    limits.check_shape(len(rows), width)
    account = _account(grid, layout, bool(header), place)

    cells = {c: grid.column(c, rows) for c in range(width)}
    cells = {c: column for c, column in cells.items() if pc.any(pc.not_equal(column, "")).as_py()}
    if not cells:
        raise InputError("No complete row was found. Check the separator and the header row.")
    if empty := [quoted(shown(name)) for c, name in enumerate(header) if name and c not in cells]:
        cautions.append(f"Skipped {counted(len(empty), 'empty column')}: {', '.join(empty[:5])}.")
    if header and max(cells) >= len(header):
        cautions.append(
            f"The rows have {max(cells) + 1} cells but the header has {len(header)}. "
            "Check that the columns are the ones you mean."
        )
    names = naming.unique([_cell(header, c) for c in cells], list(cells))
    unit_cells = [shown(_cell(units, c)) for c in cells]
    return Table(
        cells=_with_timestamp(dict(zip(names, cells.values(), strict=True))),
        lines=grid.lines[rows],
        options=options,
        account=account,
        cautions=cautions,
        units={
            name: unit
            for name, unit in zip(names, unit_cells, strict=True)
            if kind_of(unit) is not Kind.MISSING
        },
        place=place,
    )


def _cell(row: Row, index: int) -> str:
    return row[index] if index < len(row) else ""


def _names(grid: Grid, layout: Layout, row: int | None, spaced_lines: Sequence[str] | None) -> Row:
    if row is None:
        return []
    if spaced_lines is None:
        return naming.without_comment_mark(grid.row(row))
    rows = np.arange(layout.begin, len(grid))
    typical = grid.row(rows[np.argmax(grid.widths(rows) == layout.width)])
    return naming.names_in_spaced_line(spaced_lines[grid.lines[row] - 1], typical) or []


def _data_rows(
    grid: Grid, layout: Layout, width: int, place: str, by_spaces: bool
) -> tuple[Ints, list[str]]:
    """The body without comments, repeats of the header, and rows whose cells may have shifted."""
    rows, cautions = np.arange(layout.begin, layout.end), []

    def leave_out(unwanted: Bools, why: str) -> None:
        nonlocal rows
        if unwanted.any():
            first = grid.lines[rows[unwanted][0]]
            cautions.append(
                f"Left out {counted(unwanted.sum(), 'row')} {why} (first: {place} {first})."
            )
            rows = rows[~unwanted]

    labels = grid.column(0, rows)
    comments = numbers.matches(labels, COMMENT)
    if comments.mean() < 0.9:  # or else the rows are labelled #1, #2, ...
        leave_out(comments, "marked as a comment")
    if layout.header is not None:
        repeats = np.ones(len(rows), bool)
        for c, name in enumerate(grid.row(layout.header)[:3]):
            repeats &= pc.equal(grid.column(c, rows), name).to_numpy(zero_copy_only=False)
        leave_out(
            repeats & (Kind.WORD in map(kind_of, grid.row(layout.header)[:3])),
            "repeating the header",
        )
    if by_spaces:
        leave_out(grid.widths(rows) < layout.width, "with too few cells")
    longer = np.flatnonzero(grid.widths(rows) > width)
    spilled = np.zeros(len(rows), bool)
    spilled[longer] = numbers.matches(grid.column(width, rows[longer]), r"^[-+]?\.?\d")
    leave_out(spilled, "with more numbers than there are columns")
    if layout.end < len(grid):
        text = quoted(" ".join(map(shown, grid.row(layout.end))).strip())
        count = counted(len(grid) - layout.end, place)
        cautions.append(f"Left out {count} of notes or totals at the foot, from {text}.")
    return rows, cautions


def _account(grid: Grid, layout: Layout, has_header: bool, place: str) -> list[str]:
    top = layout.header if has_header and layout.header is not None else layout.begin
    account = [f"Skipped {counted(grid.lines[top] - 1, place)} above the table."] if top else []
    account.append(f"Column names from {place} {grid.lines[top]}." if has_header else "No header.")
    if layout.units is not None:
        account.append(f"Units from {place} {grid.lines[layout.units]}.")
    first, last = grid.lines[layout.begin], grid.lines[layout.end - 1]
    empty = last - first + 1 - (layout.end - layout.begin)
    account.append(
        f"Data on {place}s {first} to {last}" + (f", {empty:,} of them empty." if empty else ".")
    )
    return account


def _with_timestamp(cells: dict[str, pa.Array]) -> dict[str, pa.Array]:
    """Loggers put the date and the time of day side by side. Offer them joined, as well."""
    for (day, days), (time, times) in pairwise(cells.items()):
        is_pair = (
            numbers.matches(times[:20], r"^\d\d?:\d\d").all()
            and numbers.matches(days[:20], r"^\d+[-/.]\w+[-/.]\d+$").all()
        )
        if is_pair and f"{day} + {time}" not in cells:
            joined = pc.binary_join_element_wise(days, times, " ")
            return {**cells, f"{day} + {time}": pc.if_else(pc.equal(times, ""), "", joined)}
    return cells
