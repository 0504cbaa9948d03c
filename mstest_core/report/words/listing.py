"""The tables of findings and intervals, and their headings and formats."""

import math
from typing import Any

import pandas as pd

from mstest_core.designs.base import Design
from mstest_core.errors import counted
from mstest_core.labels import events_text, expected_text
from mstest_core.report.words.effects import MOST_NAMED, confirmed_within
from mstest_core.results.findings import table_of_cores
from mstest_core.results.view import View
from mstest_core.sample.evidence import Core
from mstest_core.sample.places import wells

HEADINGS = {
    "start": "From",
    "end": "To",
    "wells": "Wells",
    "n_points": "Points",
    "direction": "Direction",
    "statistic": "Statistic",
    "p_adjusted": "Adjusted p",
    "at_least": "Or more",
    "confirmed": "Confirmed within",
    "observed": "Observed",
    "expected": "Expected",
}
COLUMN_FORMATS: dict[str, Any] = {
    "statistic": "{:.2f}".format,
    "p_adjusted": lambda pvalue: "" if math.isnan(pvalue) else f"{pvalue:.3g}",
    "offset": lambda offset: f"{float(f'{offset:.3g}'):,.10g}",
    "median_residual": "{:.4g}".format,
    "observed": "{:,}".format,
    "expected": expected_text,
}


def headings(design: Design) -> dict[str, str]:
    """Return the heading of each column, with the user's names for the axes of a surface."""
    words = design.words
    names = HEADINGS | {"offset": words.offset_heading, "median_residual": words.residual_heading}
    for number, axis in enumerate(design.coordinates, 1):
        name = f"{axis.name} (2)" if number == 2 and axis.name == design.x.name else axis.name
        names |= {f"x{number}_start": f"{name} from", f"x{number}_end": f"{name} to"}
    return names


def cores_in_order(view: View) -> list[Core]:
    """Return the cores as the table lists them: a few along x, and of many the farthest first."""
    return view.cores if len(view.cores) <= MOST_NAMED else view.leading_cores


def findings_table(view: View) -> pd.DataFrame:
    """Return a row for each effect: its core, and then the wider range in which it is confirmed."""
    cores = cores_in_order(view)
    table = table_of_cores(view.design, cores, prefix="")
    if "wells" in table:
        table = table.iloc[:, 4:].drop(columns="wells")
        table.insert(
            0, "wells", [", ".join(wells(view.design.coordinates, core.points)) for core in cores]
        )
    if "at_least" in table:
        table["at_least"] = table["at_least"].map({True: "yes", False: ""})
    if "observed" in table:
        table = table.drop(columns="offset")
    pvalues = [min(view.findings.pvalues[list(core.findings)], default=math.nan) for core in cores]
    return table.assign(
        confirmed=[confirmed_within(view, core) for core in cores], p_adjusted=pvalues
    )


def for_people(table: pd.DataFrame) -> pd.DataFrame:
    """Return the minimal sets. For counts, the events stand in place of the median residual."""
    if "observed" not in table:
        return table
    names = list(table.columns.drop(["observed", "expected"]))
    place = names.index("median_residual")
    return table[[*names[:place], "observed", "expected", *names[place + 1 :]]]


def evidence_text(row: Any) -> str:
    """Return the lines that show on hovering over an interval or a rectangle."""
    lines = [f"{counted(row.n_points, 'point')}, {row.direction}"]
    if hasattr(row, "observed"):
        lines.append(events_text(row.observed, row.expected))
    return "<br>".join([*lines, f"adjusted p = {row.p_adjusted:.3g}"])
