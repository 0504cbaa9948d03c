"""A part of a table's rows: those with given values, or within a range of x."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from mstest_core.arrays import Bools
from mstest_core.errors import InputError, folded, quoted
from mstest_core.tables.options import ROW_NUMBER
from mstest_core.tables.table import Table
from mstest_core.tables.values import codes, columns


def where(table: Table, conditions: Sequence[str] | None) -> Table:
    """Each condition is COLUMN=VALUE. Those on one column are alternatives."""
    if not conditions:
        return table
    chosen: dict[str, Bools] = {}
    for condition in conditions:
        cuts = [found.start() for found in re.finditer("=", condition)]
        cut = next((cut for cut in cuts if table.find(condition[:cut].strip())), cuts[0])
        name, value = table.resolve(condition[:cut].strip()), condition[cut + 1 :].strip()
        chosen[name] = chosen.get(name, False) | _equal(table, name, value)
    what = " and ".join(map(quoted, conditions))
    part = _part(table, np.all([*chosen.values()], axis=0), f"where {what}")
    return replace(part, options=replace(table.options, where=list(conditions)))


def _equal(table: Table, name: str, value: str) -> Bools:
    """As it stands in the file; else in any case; else as the same number or moment."""
    labels = table.labels(name).fillna("")
    distinct = labels.unique()
    rows = labels.isin(
        [value] if value in distinct else [d for d in distinct if folded(d) == folded(value)]
    )
    if table.kinds[name] != "text":
        values = table.column(name).values
        ends = _ends(value, values)
        if ends and (table.kinds[name] == "number" or not rows.any()):
            rows |= values.between(*ends).fillna(False).astype(bool)
    if not rows.any():
        listed = ", ".join(map(quoted, distinct[:8])) + ", …" * (len(distinct) > 8)
        raise InputError(f"No row has {quoted(value)} in {quoted(name)}. Its values are {listed}.")
    return rows.to_numpy(bool)


def within(table: Table, x: str | None, text: str | None) -> Table:
    """The rows whose x lies in A:B, ends included. Either end may be left open."""
    if not text:
        return table
    numbers = np.arange(1, len(table) + 1)
    values = pd.Series(numbers) if x is None else table.column(x).values
    if x is not None and table.kinds[table.resolve(x)] == "text":
        raise InputError(f"A range needs numbers or dates, but {quoted(x)} holds text.")
    low, high = _range(text, values)
    inside = values.between(
        values.min() if low is None else low, values.max() if high is None else high
    )
    part = _part(
        table, inside.fillna(False).to_numpy(bool), f"with {quoted(x or ROW_NUMBER)} within {text}"
    )
    assert part.whole
    options = replace(table.options, x_range=text)
    return replace(part, options=options, row_numbers=numbers[part.whole[1]])


def _part(table: Table, chosen: Bools, which: str) -> Table:
    if not chosen.any():
        raise InputError(f"There is no row {which}.")
    note = f"Used only the {chosen.sum():,} of {len(table):,} rows {which}."
    return replace(table.take(np.flatnonzero(chosen)), cautions=[*table.cautions, note])


def _range(text: str, values: pd.Series) -> tuple[Any, Any]:
    """Times hold colons of their own, so the most even cut that can be read is taken."""
    cuts = [*re.finditer(r" to |^to | to$|\.\.", text)] or [*re.finditer(":", text)]
    middle = (len(cuts) - 1) / 2
    is_open = [not text[: cut.start()].strip() or not text[cut.end() :].strip() for cut in cuts]
    for place in sorted(range(len(cuts)), key=lambda i: (not is_open[i], abs(i - middle))):
        sides = text[: cuts[place].start()].strip(), text[cuts[place].end() :].strip()
        first, last = (_ends(side, values) if side else (None, None) for side in sides)
        if first and last:
            if first[0] is not None and last[1] is not None and first[0] > last[1]:
                raise InputError(f"The range {quoted(text)} ends before it starts. Swap its ends.")
            return first[0], last[1]
    example = {"M": "2020-01-01:2020-06-30", "m": "0:30:00 to 2:00:00"}.get(
        values.dtype.kind, "0:50"
    )
    raise InputError(f"The range {quoted(text)} cannot be read. Write it as in {example}.")


def _ends(text: str, values: pd.Series) -> tuple[Any, Any] | None:
    """The first and the last value that the text stands for: a day lasts until its midnight."""
    number = codes.as_number(text)
    if values.dtype.kind == "m":
        if number is not None:
            return (pd.Timedelta(seconds=number),) * 2 if abs(number) < 9e9 else None
        (time,) = columns.read_dates(pa.array([text]), "", None).values
        return (time, time) if isinstance(time, pd.Timedelta) else None
    if values.dtype.kind != "M":
        return None if number is None else (number, number)
    if not re.fullmatch(r"\d{4}(-\d\d(-\d\d([ T]\d\d(:\d\d(:\d\d(\.\d+)?)?)?)?)?)?", text):
        return None
    try:
        period = pd.Period(text)
        first, last = (
            end.tz_localize(values.dt.tz, ambiguous=summer, nonexistent="shift_forward")
            for end, summer in ((period.start_time, True), (period.end_time, False))
        )
    except ValueError:
        return None
    return first, last
