"""Times of day and elapsed times, as durations."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mstest_core.errors import quoted
from mstest_core.tables.values import dates, numbers

_UNITS = {
    "d|days?": 86_400, "h|hrs?|hours?": 3600, "m|mins?|minutes?": 60, "s|secs?|seconds?": 1,
    "ms": 1e-3, "[uµμ]s": 1e-6,
}  # fmt: skip
_AMOUNT = r"\d{1,12}(?:[.,]\d{1,12})?"
_IN_UNITS = (
    "^(?P<minus>[-−])?"
    + "".join(rf"(?:(?P<u{i}>{_AMOUNT}) ?(?:{names})\.?,? ?)?" for i, names in enumerate(_UNITS))
    + "$"
)
_ONE_UNIT = rf"^[-−]?{_AMOUNT} ?(?P<unit>{'|'.join(_UNITS)})\.?$"
_MINUTES_NAME = re.compile(r"(?<![h:])\b(mm?|min):(ss?|sec)", re.IGNORECASE)
_HOURS_NAME = re.compile(r"\b(hh?|hrs?|hours?):(mm?|min)", re.IGNORECASE)
_DAY = pd.Timedelta(days=1)


class Times(NamedTuple):
    values: pd.Series
    reading: str
    cautions: tuple[str, ...] = ()


def have_units(text: pa.Array) -> np.ndarray:
    """Return which cells are times such as 600s or 1 h 5 min."""
    return numbers.matches(text, _IN_UNITS) & numbers.matches(text, r"\d")


def common_unit(text: pa.Array) -> str | None:
    """Return the unit, if every time in the column is one number with that same unit."""
    timed = text.filter(have_units(text))
    units = pc.struct_field(pc.extract_regex(timed, _ONE_UNIT), "unit").unique().to_pylist()
    return str(units[0]) if len(units) == 1 and units[0] else None


def from_units(text: pa.Array) -> Times:
    parts, seconds = pc.extract_regex(text, _IN_UNITS), np.zeros(len(text))
    for place, size in enumerate(_UNITS.values()):
        amount = pc.replace_substring(pc.struct_field(parts, f"u{place}"), ",", ".").fill_null("")
        seconds += size * pc.utf8_lpad(amount, 1, "0").cast(pa.float64()).to_numpy()
    seconds[numbers.matches(text, "^[-−]")] *= -1
    known = (have_units(text) | numbers.matches(text, "^0$")) & (np.abs(seconds) < 9e9)
    return Times(_durations(np.where(known, seconds, np.nan)), "elapsed times")


def from_clocks(text: pa.Array, name: str) -> Times:
    """Return the clock times as durations.

    5:00 is five hours, unless the name, a fraction or the longer times beside it say minutes.
    """
    parts = dates.take_apart(text, dates.TIMES)
    clock = dates.time_of_day(parts).where(parts["minute"].notna())
    is_short = parts["second"].isna() & parts["half"].isna() & parts["days"].isna() & clock.notna()
    days = _durations(parts["days"].fillna(0).to_numpy() * 86_400)
    # In "-1 day, 18:00:00", as Python writes it, the sign is that of the days alone.
    sign, is_python = np.where(parts["minus"].isna(), 1, -1), numbers.matches(text, "day")
    values = days * sign + clock * np.where(is_python, 1, sign)
    in_minutes = values.mask(is_short, values / 60)
    if is_short.sum() == values.count():
        if _MINUTES_NAME.search(name):
            return Times(in_minutes, "times as mm:ss")
    elif is_short.any() and _roughness(in_minutes) < _roughness(values):
        return Times(in_minutes, "times as [h:]mm:ss")

    known, reading = values.dropna(), "times as h:mm[:ss]"
    is_stopwatch = numbers.matches(text[:1], "^0:00$").any() or known.max() > _DAY
    is_unclear = is_short.sum() == len(known) and known.max() < 2.5 * _DAY and is_stopwatch
    if is_unclear and not _HOURS_NAME.search(name):
        caution = (
            f"The times in {quoted(name)} were read as hours and minutes. If they are minutes and "
            "seconds, add mm:ss to the column's name."
        )
        return Times(values, reading, (caution,))
    if len(known) and not pd.Timedelta(0) <= known.min() <= known.max() < _DAY:
        return Times(values, reading)  # these are no times of day
    falls = (known.diff() < -_DAY / 2).reindex(values.index, fill_value=False)
    if falls.sum() == 1 and known.iloc[-1] < known.iloc[0]:
        return Times(values + falls.cumsum() * _DAY, f"{reading}, running past midnight")
    caution = (
        f"The times in {quoted(name)} jump back by over 12 hours, and were read as times of one "
        "day. If the log runs past midnight, add the dates."
    )
    return Times(values, reading, (caution,) if falls.any() else ())


def _roughness(times: pd.Series) -> float:
    """Return a number that is small where the times rise in even steps."""
    return float(np.square(np.diff(times.dropna().dt.total_seconds())).sum())


def _durations(seconds: np.ndarray) -> pd.Series:
    micros = np.nan_to_num(seconds * 1e6).round().astype(np.int64)
    return pd.Series(micros.astype("timedelta64[us]")).where(~np.isnan(seconds))
