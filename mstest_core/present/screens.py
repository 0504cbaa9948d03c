"""The answer of a screen: in words, as one lane of segments for each series, and as files."""

from typing import Any

import numpy as np
import pandas as pd

from mstest_core.errors import counted, printable
from mstest_core.present import exports
from mstest_core.present.listing import as_plain
from mstest_core.present.verdict import Verdict
from mstest_core.screening_request import Screened
from mstest_core.studies.screening import ADJUSTMENTS
from mstest_core.version import __version__

_INTERVAL_COLUMNS = [
    "start",
    "end",
    "n_points",
    "direction",
    "statistic",
    "p_adjusted",
    "median_residual",
]


def screen_verdict(screened: Screened) -> Verdict:
    table, alpha, adjust = screened.table, screened.options["alpha"], screened.options["adjust"]
    tested = table[table["error"] == ""]
    if tested.empty:
        return Verdict("No series could be tested.", "The table gives the reason for each.")
    flagged, failed = int(table["reject"].sum()), len(table) - len(tested)
    rest = f" {failed:,} more could not be tested." if failed else ""
    if not flagged:
        return Verdict(
            f"None of {len(tested):,} series was flagged at α = {alpha:g}.",
            f"That does not prove the reference right for them.{rest}",
        )
    promise = (
        "The chance that any flag is false"
        if adjust == "holm"
        else "The expected share of false flags"
    )
    return Verdict(
        f"{flagged:,} of {len(tested):,} series {'leaves' if flagged == 1 else 'leave'} the "
        f"reference.",
        f"{promise} is {'at most' if tested['exact'].all() else 'about'} {100 * alpha:.10g}% "
        f"({ADJUSTMENTS[adjust]}). A flagged series leaves it somewhere inside each of its "
        f"segments.{rest}",
    )


def by_evidence(table: pd.DataFrame) -> pd.DataFrame:
    return table.sort_values(["pvalue", "statistic"], ascending=[True, False], kind="stable")


def overview(table: pd.DataFrame) -> pd.DataFrame:
    """One row for each series, with the number of its intervals."""
    return table.assign(series=table["series"].astype(str), intervals=table["intervals"].map(len))


def intervals_of(table: pd.DataFrame) -> pd.DataFrame:
    rows = [
        {"series": str(row.series), **found}
        for row in table.itertuples()
        for found in row.intervals
    ]
    return pd.DataFrame(rows, columns=["series", *_INTERVAL_COLUMNS])


def screen_summary(screened: Screened) -> str:
    table = by_evidence(screened.table)
    lines = [" ".join(screen_verdict(screened)), *(f"Note: {note}" for note in screened.notes), ""]
    shown = overview(table).head(max(10, int(table["reject"].sum())))
    columns = shown[["series", "n", "pvalue", "p_adjusted", "reject", "intervals"]]
    lines.append(
        columns.assign(series=shown["series"].map(printable)).to_string(
            index=False, float_format="{:.3g}".format
        )
    )
    if len(shown) < len(table):
        lines.append(f"... and {len(table) - len(shown):,} more; --out FILE.csv saves all.")
    for column in ("error", "notes"):
        for text, names in (
            table[table[column] != ""]
            .groupby(column, sort=False)["series"]
            .agg(list)
            .head(20)
            .items()
        ):
            listed = ", ".join(printable(str(name)) for name in names[:5])
            more = f" and {counted(len(names) - 5, 'other')}" if len(names) > 5 else ""
            lines.append(f"{listed}{more}: {text}")
    return "\n".join(lines)


def screen_record(screened: Screened) -> dict[str, Any]:
    rows = screened.table.astype(object).where(screened.table.notna(), None).to_dict("records")
    for row in rows:
        row["series"] = str(row["series"])
        row["intervals"] = as_plain(pd.DataFrame(row["intervals"])).to_dict("records")
    settings = {
        name: repr(v) if name == "null" and not np.isscalar(v) else v
        for name, v in screened.options.items()
    }
    return {"series": rows, "notes": screened.notes, "settings": settings, "version": __version__}


def _workbook(screened: Screened) -> bytes:
    return exports.xlsx_bytes(
        {"Series": overview(screened.table), "Intervals": intervals_of(screened.table)}
    )


FORMATS = {
    "csv": lambda screened: exports.csv_bytes(overview(screened.table)),
    "xlsx": _workbook,
    "json": lambda screened: exports.json_text(screen_record(screened)).encode(),
}
