"""The tables of findings and intervals, as text for people and as plain values for programs."""

from typing import Any

import pandas as pd

from mstest_core.errors import counted
from mstest_core.labels import events_text, expected_text, x_text
from mstest_core.results.view import View

HEADINGS = {
    "start": "From",
    "end": "To",
    "wells": "Wells",
    "n_points": "Points",
    "direction": "Direction",
    "statistic": "Statistic",
    "p_adjusted": "Adjusted p",
    "median_residual": "Median residual",
    "n_intervals": "Intervals",
    "observed": "Observed",
    "expected": "Expected",
}
_FORMATS: dict[str, Any] = {
    "statistic": "{:.2f}".format,
    "p_adjusted": "{:.3g}".format,
    "median_residual": "{:.4g}".format,
    "observed": "{:,}".format,
    "expected": expected_text,
}


def headings(view: View) -> dict[str, str]:
    """With the user's names for the axes of a surface."""
    own = {"n_intervals": f"{view.scores.noun.title()}s"}
    for axis, coordinate in enumerate(view.sample.coordinates, 1):
        twin = " (2)" * (axis == 2 and coordinate.name == view.sample.x.name)
        name = coordinate.name + twin
        own |= {f"x{axis}_start": f"{name} from", f"x{axis}_end": f"{name} to"}
    own |= {"median_residual": "Typical difference"} if view.sample.groups else {}
    return HEADINGS | own


def findings_table(view: View) -> pd.DataFrame:
    """On a plate the wells say where, in place of the rows and columns that they span."""
    table = for_people(view.findings.table)
    return table[["wells", *table.columns[4:].drop("wells")]] if "wells" in table else table


def for_people(table: pd.DataFrame) -> pd.DataFrame:
    """For counts, the events stand in place of the median residual."""
    if "observed" not in table:
        return table
    names = list(table.columns.drop(["observed", "expected"]))
    place = names.index("median_residual")
    return table[[*names[:place], "observed", "expected", *names[place + 1 :]]]


def as_text(table: pd.DataFrame, view: View) -> pd.DataFrame:
    """Rounded for reading, under plain headings."""
    names = headings(view)
    return pd.DataFrame(
        {names[name]: column.map(_FORMATS.get(name, x_text)) for name, column in table.items()}
    )


def evidence_text(row: Any) -> str:
    """For hovering over an interval or a rectangle."""
    events = f"<br>{events_text(row.observed, row.expected)}" if hasattr(row, "observed") else ""
    return (
        f"{counted(row.n_points, 'point')}, {row.direction}{events}"
        f"<br>adjusted p = {row.p_adjusted:.3g}"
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
