"""The distinct x of a series as a clock, which ticks once for each usual step between them.

A gap lets the clock run on, so that it never shifts a cycle's phase.
"""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats
from mstest_core.sample.coordinate import Coordinate

_DAYS = {"daily": 1.0, "weekly": 7.0, "yearly": 365.2425}
_PER_UNIT = {  # the cycles that a unit in the name of x suggests, as numbers of that unit
    r"\bmin(ute)?s?\b": {"daily": 1440.0},
    r"\b(h|hrs?|hours?)\b": {"daily": 24.0, "weekly": 168.0},
    r"\bdays?\b": _DAYS,
    r"\bweeks?\b": {"yearly": 365.2425 / 7},
    r"\bmonths?\b": {"yearly": 12.0},
    r"\bquarters?\b": {"yearly": 4.0},
    r"\byears?\b": {"yearly": 1.0},
}
_LONG_GAP = 5  # ticks


@dataclass(frozen=True, eq=False)
class Timeline:
    clock: Floats
    calendar: dict[str, float] = field(default_factory=dict)  # periods in ticks, the shortest first

    @staticmethod
    def of(x: Coordinate) -> "Timeline":
        """Return the timeline of these sorted, distinct values."""
        if len(x.values) < 2:
            return Timeline(np.zeros(1))
        times, periods = _times_and_periods(x)
        gaps = np.diff(times)
        usual = np.median(gaps[gaps > 0])
        ticks = np.round(gaps / usual)
        if np.abs(gaps / usual - ticks).max() < 0.2:  # on a grid, but for rounding
            clock, usual = np.append(0, np.cumsum(ticks)), (times[-1] - times[0]) / ticks.sum()
        else:
            clock = (times - times[0]) / usual
        in_ticks = {name: _tidied(period / usual) for name, period in periods.items()}
        return Timeline(clock, {name: ticks for name, ticks in in_ticks.items() if ticks >= 2})

    @property
    def lags(self) -> Floats:
        """How many steps lie between neighbours. Only a long gap counts as several."""
        gaps = np.diff(self.clock)
        return np.where(gaps > _LONG_GAP, gaps, 1.0)


def _tidied(period: float) -> float:
    return float(round(period)) if abs(period - round(period)) < 1e-3 * min(period, 20) else period


def _times_and_periods(x: Coordinate) -> tuple[Floats, dict[str, float]]:
    """Return x as numbers, and in the same unit the periods that the calendar suggests."""
    if x.values.dtype.kind == "M":
        return _of_dates(x.values.tz_localize(None))
    if x.values.dtype.kind == "m":
        return x.argument / 86_400, {"daily": 1.0}
    are_years = 1000 <= x.argument[0] < x.argument[-1] < 2500 and (x.is_time or x.notation.period)
    if are_years and np.median(np.diff(x.argument)) < 0.6:
        return x.argument, {"yearly": 1.0}
    name = x.name.casefold().replace("_", " ")
    named = (periods for unit, periods in _PER_UNIT.items() if re.search(unit, name))
    return x.position, next(named, {})


def _of_dates(dates: pd.DatetimeIndex) -> tuple[Floats, dict[str, float]]:
    """Count in months or in working days if the dates do, and otherwise in days of local time."""
    days = ((dates - dates[0]) / pd.Timedelta(days=1)).to_numpy(float)
    months = (12 * dates.year + dates.month).to_numpy(float)
    usual = np.median(np.diff(days))
    if usual >= 28 and np.diff(months).all():
        return months, {"yearly": 12.0}
    if usual == 1 and days[-1] > 14 and dates.day_of_week.max() < 5:
        whole = dates.to_numpy("datetime64[D]")
        working = {"weekly": 5.0, "yearly": _DAYS["yearly"] * 5 / 7}
        return np.busday_count(whole[0], whole).astype(float), working
    return days, _DAYS
