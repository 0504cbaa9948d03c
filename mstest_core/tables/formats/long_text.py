"""A long delimited text: its two ends are read as any text is, and Arrow reads what lies between.

The middle is taken only if it is more of the same: rows of one width, each with a value, and no
word among numbers or number among words. Anything else sends the file down the ordinary path.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from mstest_core.arrays import Bools
from mstest_core.errors import InputError
from mstest_core.scan.pool import each, silent
from mstest_core.tables import limits
from mstest_core.tables.formats.decoding import decode
from mstest_core.tables.formats.text import read_text
from mstest_core.tables.grid import trimmed
from mstest_core.tables.layout.boundaries import ROW_BY_ROW
from mstest_core.tables.options import SEPARATORS, ReadOptions
from mstest_core.tables.table import Found, Table
from mstest_core.tables.values import numbers, plain
from mstest_core.tables.values.cells import values_and_words

HEAD, TAIL = ROW_BY_ROW + 1000, 500  # lines
SHORTEST = 2_000_000  # bytes
_ODD = '^(?:#|//|%)|[\\x00\ufeff"]'  # may be a comment, padding or a stray quote


def read_long(data: bytes, options: ReadOptions) -> tuple[list[Found], dict[str, Any]] | None:
    """As `read_text`, or None."""
    if len(data) < SHORTEST or options.encoding not in (None, "utf-8"):
        return None
    begin, end = 0, len(data)
    for _ in range(HEAD):
        begin = data.find(b"\n", begin) + 1 or len(data)
    for _ in range(TAIL):
        end = max(data.rfind(b"\n", 0, end), 0)
    if end < 2 * begin or data.count(b"\r", 0, begin) not in (0, HEAD):
        return None
    try:
        text, encoding, _ = decode(data[:begin] + data[end + 1 :], None)
        found, about = read_text(text, encoding, options)
        is_delimited = about["separator"] in ("comma", "semicolon", "tab", "bar")
        if found[1:] or encoding != "utf-8" or about["cautions"] or not is_delimited:
            return None
        sign = SEPARATORS[about["separator"]]
        table = _whole(found[0].build(), pa.py_buffer(data)[begin : end + 1], sign)
    except (InputError, pa.ArrowInvalid):
        return None
    if table is None or len(table) - found[0].rows != data.count(b"\n", begin, end + 1):
        return None
    limits.check_shape(len(table), len(table.cells))
    limits.check_cells(len(table) * len(table.cells))
    return [found[0]._replace(build=lambda: table, rows=len(table))], about | {"doubts": []}


def _whole(ends: Table, middle: pa.Buffer, separator: str) -> Table | None:
    first, last = ends.lines[[0, -1]]
    is_unbroken = first < HEAD / 2 and last > HEAD and last - first + 1 == len(ends)
    if not is_unbroken or ends.account[-1] != f"Data on lines {first} to {last}.":
        return None
    columns = csv.read_csv(
        middle,
        csv.ReadOptions(autogenerate_column_names=True),
        csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
        csv.ConvertOptions(default_column_type=pa.string()),
    ).columns
    if max(ends.places.values()) > len(columns):
        return None
    count, seam, cells = len(columns[0]), HEAD + 1 - first, {}
    has_value, kinds = np.zeros(count, bool), ends.kinds

    def joined(name: str) -> tuple[pa.Array, Bools] | None:
        place, own = ends.places[name] - 1, ends.cells[name]
        column, columns[place] = columns[place].combine_chunks(), None
        if not (checked := _checked(column, name, kinds[name] == "text")):
            return None
        return pa.concat_arrays([own[:seam], checked[0], own[seam:]]), checked[1]

    for name, found in zip(ends.places, each(joined, [*ends.places], silent), strict=True):
        if not found:
            return None
        cells[name] = found[0]
        has_value |= found[1]
        pa.default_memory_pool().release_unused()  # or the text is held twice over
    unused = (own for own in columns if own is not None)
    if not has_value.all() or any(pc.max(pc.binary_length(own)).as_py() for own in unused):
        return None
    return replace(
        ends,
        cells=cells,
        lines=np.arange(first, last + count + 1),
        account=[*ends.account[:-1], f"Data on lines {first} to {last + count}."],
        excerpt={line + count * (line > HEAD): own for line, own in ends.excerpt.items()},
    )


def _checked(column: pa.Array, name: str, is_text: bool) -> tuple[pa.Array, Bools] | None:
    """The cells as a grid has them, and which hold a value."""
    if not is_text and (values := plain.floats(column) or plain.moments(column)):
        return column, values.is_valid().to_numpy(zero_copy_only=False)
    column = trimmed(column)
    distinct = column.unique() if is_text else column
    are_values, are_words = values_and_words(distinct)
    if (are_values if is_text else are_words).any() or numbers.matches(distinct, _ODD).any():
        return None
    if is_text and name in distinct.to_pylist():
        return None
    return column, np.zeros(len(column), bool) if is_text else are_values
