"""Column names: found in a header, and made unique."""

import re

from mstest_core.tables.grid import Row
from mstest_core.tables.lines import SPACE, WIDE_SPACE, split_line
from mstest_core.tables.values.cells import Kind, kind_of, shown


def unique(names: list[str], places: list[int]) -> list[str]:
    """An empty name becomes "Column 3", and the second "y" becomes "y (2)"."""
    result: dict[str, None] = {}
    copies: dict[str, int] = {}
    for name, place in zip(names, places, strict=True):
        base = name = shown(name) or f"Column {place + 1}"
        while name in result:
            copies[base] = copies.get(base, 1) + 1
            name = f"{base} ({copies[base]})"
        result[name] = None
    return list(result)


def without_comment_mark(header: Row) -> Row:
    first = re.sub(r"^(#+|//)\s*(?=\S)", "", header[0])
    return [first, *header[1:]]


def names_in_spaced_line(line: str, first_row: Row) -> Row | None:
    """Match a header's words to the columns of space-aligned text; None if they do not fit."""
    line = re.sub(r"^\s*(#+|//|%)", "", line)
    words = split_line(line, SPACE)
    with_units = re.findall(r"\S+(?: [\[(][^\])]{0,40}[\])])?", line)
    unlabelled = [words[1:]] if words and words[0].endswith(":") else []  # as in "Data:  y  x"
    options = [*unlabelled, split_line(line, WIDE_SPACE), words, with_units]
    stamps = [i for i, cell in enumerate(first_row) if " " in cell and kind_of(cell) is Kind.VALUE]
    options += [[*words[:i], " ".join(words[i : i + 2]), *words[i + 2 :]] for i in stamps[:1]]
    if len(words) > 1:
        options.append(["", *words])  # R leaves its column of row names without a name
    return next((names for names in options if len(names) == len(first_row)), None)
