"""A range of numbers, dates or times, as people type it."""

import re
from typing import Any

import pandas as pd
import pyarrow as pa

from mstest_core.errors import InputError, quoted
from mstest_core.tables.values import codes, columns


def range_in(text: str, values: pd.Series) -> tuple[Any, Any]:
    """Return the ends of the range.

    Times hold colons of their own, so the most even cut that can be read is taken.
    """
    cuts = [*re.finditer(r" to |^to | to$|\.\.", text)] or [*re.finditer(":", text)]
    middle = (len(cuts) - 1) / 2
    is_open = [not text[: cut.start()].strip() or not text[cut.end() :].strip() for cut in cuts]
    for place in sorted(range(len(cuts)), key=lambda i: (not is_open[i], abs(i - middle))):
        sides = text[: cuts[place].start()].strip(), text[cuts[place].end() :].strip()
        first, last = (ends_of(side, values) if side else (None, None) for side in sides)
        if first and last:
            if first[0] is not None and last[1] is not None and first[0] > last[1]:
                raise InputError(f"The range {quoted(text)} ends before it starts. Swap its ends.")
            return first[0], last[1]
    example = {"M": "2020-01-01:2020-06-30", "m": "0:30:00 to 2:00:00"}.get(
        values.dtype.kind, "0:50"
    )
    raise InputError(f"The range {quoted(text)} cannot be read. Write it as in {example}.")


def ends_of(text: str, values: pd.Series) -> tuple[Any, Any] | None:
    """Return the first and the last value that the text stands for:
    a day lasts until its midnight.
    """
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
