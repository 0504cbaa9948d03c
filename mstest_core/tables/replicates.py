"""Columns beside y that look like more readings of the same thing."""

import re
from collections.abc import Sequence

from mstest_core.errors import folded
from mstest_core.tables.choice import is_measured
from mstest_core.tables.names import stem_of
from mstest_core.tables.table import Table

_REPLICATE = re.compile(r"(?<![a-z])(rep|repl|replicate)[ _.#-]*(\d+|(?<=[ _.#-])[a-z]\b)")
ENDING = re.compile(r"(?i)[ _.#-]*((rep|repl|replicate)[ _.#-]*)?(\d+|(?<=[ _.-])[a-z])$")
_MOST = 8


def others_than(table: Table, *used: str | None) -> list[str]:
    return [name for name in table.named("number") if name not in used and is_measured(table, name)]


def named_replicates(table: Table, x: str | None, y: str) -> list[str]:
    """Return the columns whose names make them replicates of y.

    "Rep 2" and "Rep 3" are beside "Rep 1", and "Drug rep 2" is not beside "Control rep 1".
    """
    if not _REPLICATE.search(folded(y)):
        return []
    stem = _REPLICATE.sub("", folded(y))
    others = (name for name in others_than(table, x, y) if _REPLICATE.search(folded(name)))
    return [name for name in others if _REPLICATE.sub("", folded(name)) == stem]


def stems_of(names: Sequence[str]) -> dict[str, str]:
    """Return what each column is of, where all are numbered replicates of two things or more.

    >>> stems_of(["WT_1", "WT_2", "KO rep 1", "KO rep 2"])["KO rep 2"], stems_of(["A1", "A2"])
    ('KO', {})
    """
    stems = [ENDING.sub("", name) for name in names]
    is_grouped = len(set(stems)) > 1 and all(stem and stems.count(stem) > 1 for stem in stems)
    return dict(zip(names, stems, strict=True)) if is_grouped else {}


def numbered_alike(table: Table, x: str | None, y: str) -> list[str]:
    """Return the columns whose names differ from y's by a number or a letter, or that have none."""
    return [n for n in others_than(table, x, y) if stem_of(n) in (stem_of(y), "column ")]


def likely_replicates(table: Table, x: str | None, y: str) -> list[str]:
    """Return a few columns that are numbered alike and stay close to y.

    They could still be different things.
    """
    if table.kinds[y] != "number" or len(alike := numbered_alike(table, x, y)) >= _MOST:
        return []
    readings = table.column(y).values.astype(float)
    reach = max(readings.std() / 3, 1.5 * min(readings.diff().abs().median(), readings.std()))
    return [
        n for n in alike if (table.column(n).values.astype(float) - readings).abs().median() < reach
    ]
