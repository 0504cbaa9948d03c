"""Numbers and dates as text, the same in messages, tables, figures and exports."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from mstest_core.errors import counted, printable


def x_text(value: Any) -> str:
    """Return x for people: without the digits of rounding error, or a time on a plain date.

    >>> x_text(0.1 + 0.2), x_text(pd.Timestamp("2020-03-04")), x_text(pd.Timedelta(seconds=3661))
    ('0.3', '2020-03-04', '01:01:01')
    """
    if isinstance(value, pd.Timestamp):
        plain_date = value.tzinfo is None and value == value.normalize()
        return value.date().isoformat() if plain_date else value.isoformat(sep=" ")
    if isinstance(value, pd.Timedelta):
        minutes, seconds = divmod(abs(value) / pd.Timedelta(seconds=1), 60)
        clock = f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:012.9f}"
        return ("-" if value < pd.Timedelta(0) else "") + clock.rstrip("0").removesuffix(".")
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def span_text(start: Any, end: Any) -> str:
    """Return "a to b" with enough digits to tell the ends well apart, and never fewer than six.

    >>> span_text(1 / 3, 2.0), span_text(4, 4)
    ('0.333333 to 2', '4')
    >>> span_text(pd.Timestamp("2020-03-04 06:00"), pd.Timestamp("2020-03-04 17:30"))
    '2020-03-04 06:00 to 17:30'
    """
    if start == end:
        return x_text(start)
    if isinstance(start, pd.Timestamp) and start.tzinfo is None:
        is_timed = any(moment != moment.normalize() for moment in (start, end))
        if is_timed and all(moment == moment.floor("min") for moment in (start, end)):
            first, last = (moment.isoformat(" ", "minutes") for moment in (start, end))
            return f"{first} to {last.removeprefix(first[:11])}"
    if isinstance(start, float) and isinstance(end, float):
        digits = max(6, 3 + int(np.log10(max(abs(start), abs(end)) / abs(end - start))))
        start, end = (float(f"{value:.{digits}g}") for value in (start, end))
    return f"{x_text(start)} to {x_text(end)}"


def size_text(value: float) -> str:
    """Return a distance in y, to the two digits that an estimate deserves.

    >>> size_text(231.4), size_text(-0.01449), size_text(12345.0)
    ('230', '0.014', '12,000')
    """
    return f"{float(f'{abs(value):.2g}'):,.10g}"


def listed(words: Sequence[str], conjunction: str = "and") -> str:
    """Return the words as a sentence lists them.

    >>> listed(["A"]), listed(["A", "B", "C"])
    ('A', 'A, B and C')
    """
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}" if words[1:] else words[0]


def sentence(words: str) -> str:
    """Return the words with a capital and a full stop."""
    return f"{words[0].upper()}{words[1:]}."


def events_text(observed: int, expected: float) -> str:
    """Return the events beside the number that was expected.

    >>> events_text(41, 22.46), events_text(2, 0.0)
    ('41 observed where 22.5 were expected', '2 observed where none was possible')
    """
    due = f"{expected_text(expected)} were expected" if expected > 0 else "none was possible"
    return f"{observed:,} observed where {due}"


def expected_text(expected: float) -> str:
    """Return an expected number of events, to the digits that matter.

    >>> expected_text(12345.6), expected_text(0.04321)
    ('12,346', '0.043')
    """
    return f"{expected:,.0f}" if expected >= 100 else f"{expected:.{2 + (expected >= 1)}g}"


def estimate_texts(value: float, lower: float, upper: float) -> tuple[str, str]:
    """Return the value and its interval as text.

    They have two digits of the distance to the nearer end, and at least three in all.

    >>> estimate_texts(1942.5281, 1940.13, 1944.92), estimate_texts(0.0412, 0.0077, math.inf)
    (('1942.5', '1940.1 to 1944.9'), ('0.0412', '0.0077 or more'))
    """
    if math.isnan(value):
        return "not determined", ""
    if not (near := min(value - lower, upper - value)) > 0:
        return f"{value:.12g}", ""
    if math.isinf(near):
        return f"{value:.3g}", "unbounded"

    def text(number: float) -> str:
        digits = 2 + math.floor(math.log10(abs(number) or near)) - math.floor(math.log10(near))
        return f"{float(f'{number:.{min(max(digits, 3), 12)}g}'):.12g}"

    if math.isinf(upper) or math.isinf(lower):
        return text(value), f"{text(lower)} or more" if upper > 1e308 else f"{text(upper)} or less"
    return text(value), f"{text(lower)} to {text(upper)}"


def some_of(names: Sequence[Any]) -> str:
    """Return the first five of a user's names, and the number of the others.

    >>> some_of(range(7))
    '0, 1, 2, 3, 4 and 2 others'
    """
    first = ", ".join(printable(str(name)) for name in names[:5])
    return f"{first} and {counted(len(names) - 5, 'other')}" if len(names) > 5 else first


def percent(alpha: float) -> str:
    """Return 1 - alpha, rounded down to a tenth of a percent or as finely as stays below 100.

    >>> percent(0.05), percent(0.00004)
    ('95%', '99.996%')
    """
    steps = 10 ** max(1, math.ceil(-math.log10(100 * alpha) - 1e-9))
    return f"{math.floor(100 * steps * (1 - alpha) + 1e-6) / steps:.10g}%"


def direction_of(offset: float) -> str:
    """Return "above" for a positive offset, and "below" for any other."""
    return "above" if offset > 0 else "below"
