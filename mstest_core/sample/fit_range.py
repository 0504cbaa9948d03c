"""The points that a model is fitted on."""

from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from mstest_core.arrays import Bools
from mstest_core.errors import InputError, quoted
from mstest_core.labels import span_text, x_text
from mstest_core.sample.coordinate import Coordinate


def pairs_of(on: Any) -> tuple[Any, ...]:
    return on if isinstance(on[0], tuple) else (on,)


def range_text(on: Any) -> str:
    """Return the ranges as the command takes it.

    >>> range_text(((None, 2.5), (7, 9)))
    'to 2.5; 7 to 9'
    """
    if isinstance(on, str):
        return on
    texts = (("" if end is None else x_text(end) for end in pair) for pair in pairs_of(on))
    return "; ".join(" to ".join(pair).strip() for pair in texts)


def points_within(on: Any, x: Coordinate) -> Bools:
    """Return which points lie in the ranges.

    `on` is that of a `Fitted`. Text is read as a range of a table's rows is.
    """
    from mstest_core.tables.values.ranges import range_in

    values, used = pd.Series(x.values), np.zeros(len(x.values), bool)
    if isinstance(on, str):
        pairs = [range_in(text.strip(), values) for text in on.split(";") if text.strip()]
    else:
        pairs = [(_end(low, values, 0), _end(high, values, 1)) for low, high in pairs_of(on)]
    for low, high in pairs:
        if low is not None and high is not None and low > high:
            raise InputError("The range to fit on ends before it starts. Swap its ends.")
        ends = values.min() if low is None else low, values.max() if high is None else high
        used |= values.between(*ends).to_numpy(bool)
    if not used.any():
        raise InputError(
            f"No point lies in {quoted(range_text(on))}, the range to fit on. "
            f"x runs from {span_text(values.min(), values.max())}."
        )
    return used


def _end(end: Any, values: pd.Series, side: int) -> Any:
    from mstest_core.tables.values.ranges import ends_of

    kind = values.dtype.kind
    if end is None or (isinstance(end, Real) and kind not in "Mm"):
        return end
    if kind == "m" and isinstance(end, pd.Timedelta):
        return end
    if kind == "M" and getattr(end, "tzinfo", None) and values.dt.tz:
        return pd.Timestamp(end)
    if ends := ends_of(str(end), values):
        return ends[side]
    what = {"M": "a date such as '2020-06-30'", "m": "a time such as '1:30:00'"}.get(
        kind, "a number"
    )
    raise InputError(f"An end of the range to fit on must be {what}, not {quoted(end)}.")
