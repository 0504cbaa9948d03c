"""All lines of a text into a grid, with a given separator."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from mstest_core.tables.grid import Grid, Row, pack, spread
from mstest_core.tables.lines import SPACE, WIDE_SPACE, csv_reader, split_line


def split(lines: list[str], separator: str) -> tuple[Grid, list[str]]:
    """All lines, and what the user should know about how they were split."""
    if separator in (SPACE, WIDE_SPACE):
        return pack(_aligned_rows(lines, separator)), []
    if separator != "none":
        joined: list[int] = []
        try:
            grid = pack(delimited_rows(lines, separator, joined))
        except csv.Error:
            pass  # a stray quote, which would swallow the lines after it
        else:
            remark = f"Quoted cells run over several lines, first on line {min(joined, default=0)}."
            return grid, [remark] if joined else []
    return pack((n, split_line(line, separator)) for n, line in enumerate(lines, start=1)), []


def delimited_rows(
    lines: list[str], separator: str, joined: list[int]
) -> Iterator[tuple[int, Row]]:
    """Each row with its first line. Adds to `joined` the rows that take several lines."""
    reader, line = csv_reader((text + "\n" for text in lines), separator), 1
    for row in reader:
        if reader.line_num > line:
            joined.append(line)
        yield line, row
        line = reader.line_num + 1


def _aligned_rows(lines: list[str], separator: str) -> Iterator[tuple[int, Row]]:
    """A row with too few cells gets blanks where the columns show a gap, if the text is aligned."""
    width, spans = _column_spans(lines, separator)
    for number, line in enumerate(lines, start=1):
        row = split_line(line, separator)
        if 0 < len(row) < width and spans:
            placed = [line[start:end].strip() for start, end in spans]
            if [cell for cell in placed if cell] == row:
                row = placed
        yield number, row


def _column_spans(lines: list[str], separator: str) -> tuple[int, list[tuple[int, int]]]:
    """The usual number of cells, and each column's characters if all such rows line up."""
    sample = [lines[i][:2000] for i in spread(len(lines), 400)]
    sample = [line for line in sample if re.match(r"\s*\S*\d", line)]
    widths = [len(split_line(line, separator)) for line in sample]
    common = [width for width, count in Counter(widths).items() if count >= len(sample) / 4]
    if not common:
        return 0, []
    inked = np.zeros(2002, np.int8)
    for line, width in zip(sample, widths, strict=True):
        if width == max(common):
            inked[1 : len(line) + 1] |= np.array([c != " " for c in line])
    starts, ends = (np.flatnonzero(np.diff(inked) == step) for step in (1, -1))
    if len(starts) != max(common):
        return max(common), []
    cuts = [0, *((ends[:-1] + starts[1:]) // 2).tolist(), 2000]
    return max(common), list(pairwise(cuts))
