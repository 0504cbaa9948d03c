"""The values of x in a sentence: with their unit, and no more precise than the data are."""

import calendar
import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mstest_core.labels import span_text, x_text

_UNIT = re.compile(r"[(\[](?!\d+[)\]])([^\s()\[\]]{1,10})[)\]]$")
_LOGARITHM = re.compile(
    r"(?i)(log ?10|log ?2|log|ln|lg)(?![a-z])|(?-i:log(?=[A-Z]))|log(?=dose|conc)"
)
_BASES = {"log2": 2.0, "ln": math.e}
_SAMPLED = 2000
_TYPED = 7  # digits; a number with more was computed, and nobody means them all


def unit_in(label: str) -> str:
    """Return the unit in brackets at the end of a column's label, or nothing.

    >>> unit_in("Dose (nM)"), unit_in("Dose (2)"), unit_in("Dose")
    ('nM', '', '')
    """
    found = _UNIT.search(label)
    return found[1] if found else ""


def with_unit(number: str, unit: str) -> str:
    """Return the number followed by its unit, if it has one."""
    return number + unit if unit in ("", "%", "°") else f"{number} {unit}"


def base_of_logarithm(label: str) -> float | None:
    """Return the base if the label says that the values are logarithms. A plain "log" is to 10."""
    found = _LOGARITHM.match(label)
    return _BASES.get(found[0].lower().replace(" ", ""), 10.0) if found else None


@dataclass(frozen=True)
class Notation:
    """How the values of one column are written.

    >>> months = pd.date_range("2021-05", periods=8, freq="MS")
    >>> Notation.of(months, "Month").span(months[0], months[-1])
    'May to December 2021'
    >>> Notation.of(pd.Index([0, 1 / 3, 2]), "Time (h)").span(1 / 3, 2.0)
    '0.3333 to 2 h'
    """

    unit: str = ""
    period: str = ""  # "day", "week", "month", "quarter" or "year", if every value stands for one
    reach: float = 0.0  # from the smallest number to the largest

    @staticmethod
    def of(values: pd.Index, label: str = "") -> "Notation":
        some = values[:_SAMPLED].append(values[:: 1 + len(values) // _SAMPLED]).dropna().unique()
        if values.dtype.kind == "M":
            return Notation(period=_period_of_dates(some, label))
        if values.dtype.kind not in "iuf" or some.empty:
            return Notation()
        numbers = some.to_numpy(float)
        if _are_months(numbers):
            return Notation(period="month")
        if _are_quarters(numbers):
            return Notation(period="quarter")
        unit = "" if base_of_logarithm(label) else unit_in(label)
        return Notation(unit, reach=float(numbers.max()) - float(numbers.min()))

    def text(self, value: Any) -> str:
        """Return the value without its unit, as for a table."""
        if self.period == "day":
            return str(value.date().isoformat())
        if self.period == "week":
            return "{}-W{:02}".format(*value.isocalendar())
        if self.period == "year":
            return str(value.year)
        if self.period == "quarter":
            return f"{int(value)} Q{1 + round(4 * (value % 1))}"
        if self.period == "month":
            year, month = _year_and_month(value)
            return f"{calendar.month_name[month]} {year}"
        return x_text(self._rounded(value, self.reach))

    def at(self, value: Any) -> str:
        """Return words such as "at 5 mM" or "in May 2021"."""
        word = {"": "at", "day": "on"}.get(self.period, "in")
        return f"{word} {with_unit(self.text(value), self.unit)}"

    def span(self, start: Any, end: Any) -> str:
        """Return words such as "3 to 8 min", or the one value if both are the same."""
        first, last = self.text(start), self.text(end)
        if start == end:
            return with_unit(first, self.unit)
        if self.period == "month" and _year_and_month(start)[0] == _year_and_month(end)[0]:
            return f"{first.split()[0]} to {last}"
        if self.period:
            return f"{first} to {last}"
        if first == last and isinstance(start, float):
            first, last = (x_text(self._rounded(one, end - start)) for one in (start, end))
        is_moment = isinstance(start, pd.Timestamp)
        return span_text(start, end) if is_moment else with_unit(f"{first} to {last}", self.unit)

    def where(self, start: Any, end: Any) -> str:
        """Return words such as "from 3 to 8 min" or "at 5 min"."""
        return self.at(start) if start == end else f"from {self.span(start, end)}"

    @staticmethod
    def _rounded(value: Any, reach: float) -> Any:
        """Return a computed number to a hundredth of this reach, and at least to four digits."""
        if not isinstance(value, float) or not value or not 0 < abs(reach) < math.inf:
            return value
        if math.isclose(float(f"{value:.{_TYPED}g}"), value, rel_tol=1e-12):
            return value
        digits = max(4, 4 + math.floor(math.log10(abs(value)) - math.log10(abs(reach))))
        return float(f"{value:.{min(digits, 15)}g}")


def _period_of_dates(dates: pd.DatetimeIndex, label: str) -> str:
    if not (dates.tz_localize(None) == dates.tz_localize(None).normalize()).all():
        return ""
    if "week" in label.lower() and (dates.day_of_week == 0).all():
        return "week"
    if len(dates) < 3 or not dates.is_month_start.all():
        return "day"
    return "year" if (dates.month == 1).all() else "month"


def _are_months(numbers: np.ndarray[Any, Any]) -> bool:
    """Return whether these are years with twelfths, as 1974.083 is February 1974."""
    if len(numbers) < 12 or not 1000 <= numbers.min() <= numbers.max() < 2500:
        return False
    twelfths = np.round(12 * numbers)
    return bool(np.abs(12 * numbers - twelfths).max() < 0.06 and (twelfths % 3).any())


def _are_quarters(numbers: np.ndarray[Any, Any]) -> bool:
    """Return whether these are years with quarters, one after the other."""
    is_in_years = len(numbers) >= 12 and 1800 <= numbers.min() <= numbers.max() < 2100
    if not is_in_years or (numbers % 0.25).any():
        return False
    return bool(np.median(np.diff(np.sort(numbers))) == 0.25)


def _year_and_month(value: Any) -> tuple[int, int]:
    if isinstance(value, pd.Timestamp):
        return value.year, value.month
    year, month = divmod(round(12 * value), 12)
    return year, month + 1
