"""The answer of a screen, as files."""

from typing import Any

import numpy as np
import pandas as pd

from mstest_core.notes import doubts_among
from mstest_core.present.exports.files import csv_bytes, json_bytes, xlsx_bytes
from mstest_core.present.exports.formats import doubt_record, estimates_record, finite, records_of
from mstest_core.present.words.screen import overview
from mstest_core.questions.screening.request import ScreenRequest
from mstest_core.version import __version__

_CORE = ["core_start", "core_end", "offset"]
_COLUMNS = {
    "intervals": ["n_points", "direction", "statistic", "p_adjusted", "median_residual"],
    "findings": ["direction", "p_adjusted", "median_residual", "n_intervals", *_CORE],
    "excursions": ["n_points", "direction", "median_residual"],
}


def _settings(request: ScreenRequest) -> dict[str, Any]:
    null = request.null if np.isscalar(request.null) else repr(request.null)
    settings = {name: getattr(request, name) for name in ("x", "y", "by", "null_column")}
    settings |= {"weights_column": request.weights_column} if request.weights_column else {}
    return settings | {"null": null} | request.table.options.given() | request.options


def _report(request: ScreenRequest, table: pd.DataFrame) -> bytes:
    from mstest_core.present.exports.report import screen_report

    return screen_report(request, table, _settings(request)).encode(errors="replace")


def _json(request: ScreenRequest, table: pd.DataFrame) -> bytes:
    rows = table.astype(object).where(table.notna(), None).to_dict("records")
    for row in rows:
        row["series"], row["doubts"] = str(row["series"]), list(map(doubt_record, row["doubts"]))
        row["parameters"] = finite(row["parameters"])
        row["estimates"] = estimates_record(row["estimates"])
        for name in (*_COLUMNS, "cores"):
            row[name] = records_of(pd.DataFrame(row[name]))
    settings = _settings(request)
    record = {"series": rows, "notes": [n.text for n in request.notes], "settings": settings}
    record["doubts"] = [doubt_record(doubt.as_record()) for doubt in doubts_among(request.notes)]
    return json_bytes(record | {"version": __version__})


def _workbook(request: ScreenRequest, table: pd.DataFrame) -> bytes:
    sheets = {"Series": overview(table)}
    for name, columns in _COLUMNS.items():
        rows = [{"series": str(r["series"]), **one} for _, r in table.iterrows() for one in r[name]]
        events = ["observed", "expected"] * any("observed" in row for row in rows)
        sheets[name.title()] = pd.DataFrame(
            rows, columns=["series", "start", "end", *columns, *events]
        )
    return xlsx_bytes(sheets)


SCREEN_FORMATS = {
    "html": _report,
    "csv": lambda _, table: csv_bytes(overview(table)),
    "xlsx": _workbook,
    "json": _json,
}
