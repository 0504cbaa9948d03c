"""Series that run along rows, turned into columns."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from mstest_core.errors import InputError, counted, folded, quoted
from mstest_core.tables import limits
from mstest_core.tables.doubts import Transposed
from mstest_core.tables.layout.naming import unique
from mstest_core.tables.names import SUBJECT_NAME
from mstest_core.tables.table import Table


def _scale(table: Table) -> list[str]:
    """Return the columns of values whose names are values too, such as years or times."""
    return [name for name in table.named("number", "date") if re.match(r"[-+]?\.?\d", name)]


def doubt_of_direction(table: Table, x: str | None) -> list[Transposed]:
    """Return a doubt if x is one of many columns named by a number, beside a column of labels."""
    scale = _scale(table)
    if table.options.transpose or len(scale) < 4 or x not in scale:
        return []
    if table.kinds[table.names[0]] != "text":
        return []
    answers = {"Swap rows and columns": {"transpose": True}}
    return [Transposed(scale[:3], x, answers=answers, taken=("Keep them", {"x": x}))]


def transposed(table: Table) -> Table:
    """Return the table with its rows as columns.

    One column of labels names the new columns, and the old names become the first. All columns of
    labels are kept as headings, since they may name groups and subjects.
    """
    limits.check_shape(rows=len(table.cells), columns=len(table))
    valued, first = table.named("number", "date"), table.names[0]
    scale = _scale(table)
    is_scale = len(scale) > len(valued) / 2
    kept = scale if is_scale else valued
    if not kept:
        raise InputError("There are no columns of numbers to turn into rows.")
    before = table.names[: table.names.index(kept[0])]
    label = max(before, key=lambda n: (len(table.cells[n].unique()), n not in valued), default=None)
    labels = table.labels(label).fillna("").tolist() if label else [""] * len(table)

    cells = pa.concat_arrays([table.cells[name].cast(pa.string()).fill_null("") for name in kept])
    columns = [cells.take(np.arange(row, len(cells), len(table))) for row in range(len(table))]
    aliases = {}
    if not all(name.startswith("Column ") for name in kept):
        corner = "" if first in kept or first.startswith("Column ") else label or first
        is_year = all(re.fullmatch(r"(18|19|20|21)\d\d", name) for name in kept)
        first_name = "Year" if is_year else corner or "Name"
        if (
            before[1:] and not is_year and SUBJECT_NAME.fullmatch(folded(corner))
        ):  # it names the rows
            first_name = "x"
        labels = [first_name, *labels]
        columns = [pa.array(kept), *columns]
        aliases = {corner: first_name}
    names = unique(labels, list(range(len(labels))))
    account = [*table.account, "Rows and columns were swapped."]
    headings = {
        name: dict(zip(names[-len(table) :], table.labels(name).fillna(""), strict=True))
        for name in before
    }
    if unused := [quoted(name) for name in table.names if name not in {*kept, *before}]:
        account.append(f"Skipped {counted(len(unused), 'column')}: {', '.join(unused[:5])}.")
    return replace(
        table,
        cells=dict(zip(names, columns, strict=True)),
        lines=np.array([table.places.get(name, 0) for name in kept]),
        account=account,
        units={},
        numbers={},
        aliases=aliases,
        headings=headings,
        place="column",
    )
