"""Delimited and space-aligned text."""

import re
from dataclasses import replace

from mstest_core.tables import limits
from mstest_core.tables.formats.sniffing import find_separator
from mstest_core.tables.formats.splitting import split
from mstest_core.tables.layout.assembly import assemble
from mstest_core.tables.lines import SPACE, WIDE_SPACE
from mstest_core.tables.options import SEPARATORS, ReadOptions
from mstest_core.tables.table import Table

_DECLARATION = re.compile(r'"?sep=([,;|\t])"?[,;\s]*', re.IGNORECASE)
_SPARE_LINES = 100_000  # for a preamble and notes
_PHRASES = {"none": "in one column", WIDE_SPACE: "separated by spaces"}


def read_text(text: str, encoding: str, options: ReadOptions) -> Table:
    # Some programs put an empty line after every row.
    limits.check_shape(
        rows=max(text.count("\n") - text.count("\n\n"), text.count("\n") // 2) - _SPARE_LINES
    )
    lines = text.split("\n")
    separator = options.separator
    if declared := _DECLARATION.fullmatch(lines[0]):
        lines[0] = ""
        separator = separator or next(n for n, sign in SEPARATORS.items() if sign == declared[1])
    if separator in (None, SPACE):
        separator = find_separator(lines, only_spaces=separator == SPACE)
    assert separator is not None
    grid, cautions = split(lines, separator)
    table = assemble(grid, options, "line", lines if separator in (SPACE, WIDE_SPACE) else None)
    kind = f"Text ({encoding}), {_PHRASES.get(separator, f'separated by {separator}s')}."
    return replace(
        table,
        account=[kind, *table.account],
        cautions=cautions + table.cautions,
        separator=separator,
    )
