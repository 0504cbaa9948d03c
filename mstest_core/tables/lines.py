"""One line of text into cells."""

import csv
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from mstest_core.tables.options import SEPARATORS

Span = tuple[int, int]

# Two ways to be separated by spaces: any run of them, or two and more so that a cell may hold one.
SPACE, WIDE_SPACE = "space", "wide space"

# A quoted text, a date with its time, or anything between spaces.
_WORD = re.compile(
    r'"[^"]{0,500}"(?!\S)'
    r"|[\d./-]{6,10} \d\d?:\d\d\S*(?: [AaPp][Mm]\b)?(?: (?:UTC|GMT|[-+]\d\d:\d\d))?"
    r"|[^ \t]+"
)
_WIDE_GAP = re.compile(r"[ \t]{2,}|\t")
_NEEDS_CARE = re.compile(r'[":\u00a0\u2009\u202f]')


def split_line(line: str, separator: str) -> list[str]:
    """Return the cells of one line by itself.

    A quote that does not close on it is taken as text.
    """
    if separator == SPACE:
        return (
            [_unquoted(word) for word in _WORD.findall(line)]
            if _NEEDS_CARE.search(line)
            else line.split()
        )
    if separator == WIDE_SPACE:
        return [_unquoted(cell) for cell in _WIDE_GAP.split(line.strip())]
    if separator == "none":
        return [_unquoted(line.strip())]
    try:
        return next(csv_reader([line], separator), [])
    except csv.Error:
        return [_unquoted(cell.strip()) for cell in line.split(SEPARATORS[separator])]


def csv_reader(lines: Iterable[str], separator: str) -> Any:
    return csv.reader(lines, delimiter=SEPARATORS[separator], skipinitialspace=True, strict=True)


def _unquoted(cell: str) -> str:
    return cell[1:-1] if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell


def inked(lines: Sequence[str]) -> list[Span]:
    """Return the stretches of characters in which any of these lines has something."""
    ink = np.zeros(2002, np.int8)
    for line in lines:
        ink[1 : len(line[:2000]) + 1] |= np.array([c != " " for c in line[:2000]], np.int8)
    starts, ends = (np.flatnonzero(np.diff(ink) == step).tolist() for step in (1, -1))
    return list(zip(starts, ends, strict=True))
