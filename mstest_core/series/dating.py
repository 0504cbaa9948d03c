"""A date or an x as a user writes it, placed in a series."""

from typing import Any

import pandas as pd

from mstest_core.errors import InputError, quoted
from mstest_core.sample.coordinate import Coordinate


def cut_at(at: Any, places: Coordinate) -> int:
    """Return the number of the first of these sorted x that is not before `at`."""
    values, notation = places.values, places.notation
    try:
        cut = int(values.searchsorted(_like(at, places)))
    except (ValueError, TypeError, OverflowError):
        middle = values[len(values) // 2]
        sample = middle.date().isoformat() if values.dtype.kind == "M" else notation.text(middle)
        raise InputError(
            f"{quoted(at)} cannot be read as a value of {places.name}. Write it like {sample}."
        ) from None
    if not 0 < cut < len(values):
        raise InputError(
            f"A step at {quoted(at)} needs data before it and after it, but {places.name} runs "
            f"from {notation.span(values[0], values[-1])}."
        )
    return cut


def _like(at: Any, places: Coordinate) -> Any:
    """Return the value in the type of x. Among years with fractions, a date may stand for one."""
    values = places.values
    if values.dtype.kind == "M":
        moment = _moment(at)
        if moment.tzinfo is None or values.tz is None:
            moment = moment.tz_localize(values.tz)
        return moment.ceil(values.unit).as_unit(values.unit)
    if values.dtype.kind == "m":
        return pd.Timedelta(f"{at}:00" if str(at).count(":") == 1 else str(at))
    nearly = (values[-1] - values[0]) / max(len(values) - 1, 1) / 10  # x may have been rounded
    try:
        return float(at) - (nearly if values.dtype.kind == "f" else 0)
    except (ValueError, TypeError):
        if not 1000 <= values[0] <= values[-1] < 2500:
            raise
    moment = _moment(at)
    return moment.year + (moment.month - 1 + (moment.day - 1) / 31) / 12 - nearly


def _moment(at: Any) -> pd.Timestamp:
    """Return the date. One such as 3/4/2020 can be read in two ways, and is refused."""
    if isinstance(at, pd.Period):
        return at.start_time
    text = str(at).strip()
    if text[:1].isdigit() and not text[:4].isdigit() and not any(map(str.isalpha, text)):
        raise ValueError(text)
    if pd.isna(moment := pd.Timestamp(text.removesuffix(".0"))):
        raise ValueError(text)
    return moment
