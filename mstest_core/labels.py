"""Values of x as text, the same in messages, tables, figures and exports."""

from typing import Any

import pandas as pd


def x_text(value: Any) -> str:
    """For people: no digits that are only rounding error, and no time of day on a plain date.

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
