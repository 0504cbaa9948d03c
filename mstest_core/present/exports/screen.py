"""The answer of a screen, as files."""

import numpy as np
import pandas as pd

from mstest_core.present.exports.files import csv_bytes, json_bytes, xlsx_bytes
from mstest_core.present.exports.formats import doubt_record
from mstest_core.present.words.listing import HEADINGS, as_plain
from mstest_core.present.words.screen import overview
from mstest_core.questions.screening.request import ScreenRequest
from mstest_core.results.result import doubts_among
from mstest_core.version import __version__


def _json(request: ScreenRequest, table: pd.DataFrame) -> bytes:
    rows = table.astype(object).where(table.notna(), None).to_dict("records")
    for row in rows:
        row["series"], row["doubts"] = str(row["series"]), list(map(doubt_record, row["doubts"]))
        row["intervals"] = as_plain(pd.DataFrame(row["intervals"])).to_dict("records")
    null = request.null if np.isscalar(request.null) else repr(request.null)
    settings = {name: getattr(request, name) for name in ("x", "y", "by", "null_column")}
    settings |= {"null": null} | request.table.options.given() | request.options
    record = {"series": rows, "notes": [n.text for n in request.notes], "settings": settings}
    record["doubts"] = [doubt_record(vars(doubt)) for doubt in doubts_among(request.notes)]
    return json_bytes(record | {"version": __version__})


def _workbook(request: ScreenRequest, table: pd.DataFrame) -> bytes:
    rows = [{"series": str(r.series), **one} for r in table.itertuples() for one in r.intervals]
    columns = ["series", *(name for name in HEADINGS if not name.startswith("x"))]
    return xlsx_bytes({"Series": overview(table), "Intervals": pd.DataFrame(rows, columns=columns)})


SCREEN_FORMATS = {
    "csv": lambda _, table: csv_bytes(overview(table)),
    "xlsx": _workbook,
    "json": _json,
}
