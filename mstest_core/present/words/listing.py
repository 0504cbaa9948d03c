"""The table of intervals, as text for people and as plain values for programs."""

from typing import Any

import pandas as pd

from mstest_core.labels import x_text

HEADINGS = {
    "start": "From",
    "end": "To",
    "x1_start": "x1 from",
    "x1_end": "x1 to",
    "x2_start": "x2 from",
    "x2_end": "x2 to",
    "n_points": "Points",
    "direction": "Direction",
    "statistic": "Statistic",
    "p_adjusted": "Adjusted p",
    "median_residual": "Median residual",
}
_FORMATS = {"statistic": "{:.2f}", "p_adjusted": "{:.3g}", "median_residual": "{:.4g}"}


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    """Rounded for reading, under plain headings."""
    return pd.DataFrame(
        {
            HEADINGS[name]: column.map(_FORMATS[name].format if name in _FORMATS else x_text)
            for name, column in table.items()
        }
    )


def for_display(table: pd.DataFrame) -> pd.DataFrame:
    """For a sortable grid: numbers stay numbers, and dates become text that sorts as they do."""
    return table.assign(**{name: table[name].map(x_text) for name in _times(table)})


def _times(table: pd.DataFrame) -> list[str]:
    return [name for name, column in table.items() if column.dtype.kind in "Mm"]


def as_plain(table: pd.DataFrame) -> pd.DataFrame:
    """Every digit kept, with dates and times in ISO form."""
    times = _times(table)
    cells = [value for name in times for value in table[name]]
    days = all(" " not in x_text(value) for value in cells)

    def iso(value: Any) -> str:
        return x_text(value) if days else value.isoformat()

    return table.assign(**{name: table[name].map(iso) for name in times})
