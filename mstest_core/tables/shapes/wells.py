"""The wells of a plate, as a user names them."""

import re
from string import ascii_uppercase

import pandas as pd

from mstest_core.errors import InputError, quoted

ROWS = [*ascii_uppercase, *(one + two for one in ascii_uppercase for two in ascii_uppercase)]
PLATE_SIZES = ((8, 12), (16, 24), (32, 48))  # such a grid is a plate even without its letters
_CORNER = re.compile(r"(?P<row>[A-Z]{0,2})(?P<column>\d{0,4})")


def wells_among(cells: pd.DataFrame, text: str) -> pd.Series:
    """Return which cells the text names, as in "1, 12, H, B3, C1:D4" or "rows A and H".

    The cells have a "row" and a "column".
    """
    plain = re.sub(r"\b(COLUMNS?|COLS?|ROWS?|WELLS?|AND)\b", " ", text.upper())
    entries = re.sub(r"\s*(:|-|–|\bTO\b)\s*", ":", plain).replace(";", ",").replace(",", " ")
    rows = cells["row"].astype(str).map({letters: place for place, letters in enumerate(ROWS)})
    columns = pd.to_numeric(cells["column"].astype(str), errors="coerce")
    named = pd.Series(False, cells.index)
    for entry in entries.split():
        first, _, last = entry.partition(":")
        corners = [_CORNER.fullmatch(corner) for corner in (first, last or first)]
        inside = pd.Series(all(corners) and bool(first), cells.index)
        if letters := [ROWS.index(one["row"]) for one in corners if one and one["row"]]:
            inside &= rows.between(min(letters), max(letters))
        if numbers := [int(one["column"]) for one in corners if one and one["column"]]:
            inside &= columns.between(min(numbers), max(numbers))
        if not inside.any():
            raise InputError(
                f"The plate has no wells {quoted(entry)}. Name columns, rows, wells and blocks as "
                "in 1, 12, H, B3, C1:D4."
            )
        named |= inside
    return named
