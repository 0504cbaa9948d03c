"""A labelled grid into its plates, which may lie side by side, in turns or one below another."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from mstest_core.tables.layout.blocks import Block
from mstest_core.tables.layout.order import counting
from mstest_core.tables.layout.rows import Rows
from mstest_core.tables.values.cells import Kind, kind_of, shown

_TALLEST = 50_000


def planes(rows: Rows, block: Block) -> list[Block]:
    if block.kind != "grid" or len(block.data) > _TALLEST:
        return [block]
    stretches, found = counting(block.heading.names), []
    for place, stretch in enumerate(stretches):
        left = stretches[place - 1][-1] + 1 if place else 0
        right = (
            stretch[-1] + 1 if place + 1 < len(stretches) else int(rows.widths[block.data].max())
        )
        labels = _letters(
            rows, block, [*reversed(range(left, stretch[0])), *range(stretches[0][0])]
        )
        for data, title in _stacked(rows, block, labels, stretch[-1] + 1):
            columns = range(left, max(right, stretch[-1] + 1)) if stretches[1:] else None
            letters = None if labels is None else labels[data].tolist()
            found.append(replace(block, rows=data, columns=columns, title=title, letters=letters))
    return found


def _letters(rows: Rows, block: Block, columns: list[int]) -> pd.Series | None:
    """Return each row's letter, from the first of these columns with letters.

    It holds until the next.
    """
    for column in columns:
        labels = pd.Series(rows.grid.column(column, block.data).to_pylist(), block.data)
        is_letter = labels.str.fullmatch("[A-Za-z]{1,2}")
        if is_letter.iloc[0] and is_letter.sum() > max(1, np.sum(labels != "") * 0.7):
            return labels.where(labels != "").ffill()
    return None


def _stacked(
    rows: Rows, block: Block, labels: pd.Series | None, beyond: int
) -> Iterator[tuple[np.ndarray, str]]:
    data = block.data
    if labels is not None:
        labels = labels[[rows.grid.row(row) != block.heading.names for row in data]]
        data, plane = labels.index.to_numpy(), labels.groupby(labels).cumcount().to_numpy()
        plane = plane * (np.sum(plane == 1) > 1)  # one letter that comes twice is no second plate
    else:  # equal parts between empty lines
        plane = np.cumsum(rows.after_blank[data] & (data > data[0]))
        plane *= np.ptp(np.bincount(plane)) == 0 and plane[-1] < len(data) / 2
    for number in range(plane.max() + 1):
        members = data[plane == number]
        if rows.values[members].any():
            yield (
                members,
                _title(rows, block, int(members[0]), beyond) if plane.any() else block.title,
            )


def _title(rows: Rows, block: Block, row: int, beyond: int) -> str:
    """Readers name a plate at the end of each of its rows, or time it at the start of the first."""
    cells = rows.grid.row(row)
    names = [cell for cell in cells[beyond:] if kind_of(cell) is not Kind.MISSING]
    names += [cell for cell in cells[:1] if re.search(r"\d:\d\d", cell)]
    return " ".join([block.title, *map(shown, names[:1])]).strip()
