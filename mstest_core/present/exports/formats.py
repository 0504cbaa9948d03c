"""A result as files. The page's downloads and the command's `--out` both come from here."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import pandas as pd

from mstest_core.present.exports.files import csv_bytes, json_bytes, xlsx_bytes
from mstest_core.present.words.listing import as_plain
from mstest_core.present.words.reproduce import as_flags
from mstest_core.present.words.verdict import verdict
from mstest_core.questions.request import Request
from mstest_core.results.result import doubts_among
from mstest_core.results.view import View
from mstest_core.version import __version__


def as_record(request: Request, view: View) -> dict[str, Any]:
    return {
        "n": len(view.sample),
        "statistic": view.calibration.statistic,
        "pvalue": view.pvalue,
        "critical_value": view.critical_value if math.isfinite(view.critical_value) else None,
        "reject": view.reject,
        "exact": view.resampling.exact,
        "parameters": view.parameters,
        view.scores.listed_as: as_plain(view.table).to_dict("records"),
        "notes": [note.text for note in view.notes],
        "doubts": [doubt_record(vars(doubt)) for doubt in doubts_among(view.notes)],
        "reading": request.account,
        "settings": request.settings(view),
        "version": __version__,
    }


def doubt_record(doubt: dict[str, Any]) -> dict[str, Any]:
    return doubt | {"remedy": as_flags(doubt["remedy"])}


def _workbook(request: Request, view: View, residuals: bool) -> bytes:
    record: dict[str, Any] = as_record(request, view) | {"critical_value": view.critical_value}
    facts = [
        ("verdict", " ".join(verdict(view))),
        *((name, record[name]) for name in ("n", "statistic", "pvalue", "critical_value", "exact")),
        *((f"parameter {name}", value) for name, value in view.parameters.items()),
        *(("note", text) for text in record["notes"]),
        *((k, str(v) if isinstance(v, dict | list) else v) for k, v in record["settings"].items()),
        ("version", __version__),
    ]
    summary = pd.DataFrame(facts, columns=["item", "value"])
    return xlsx_bytes({view.scores.listed_as.title(): view.table, "Summary": summary})


def _picture(form: str, request: Request, view: View, residuals: bool) -> bytes:
    from mstest_core.present.figures.printing import printed

    return printed(view, form, residuals)


def _report(request: Request, view: View, residuals: bool) -> bytes:
    from mstest_core.present.exports.report import report

    return report(request, view, residuals).encode(errors="replace")


class Format(NamedTuple):
    label: str
    media_type: str
    make: Callable[[Request, View, bool], bytes]  # the flag asks for a figure of the residuals


XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
FORMATS = {
    "html": Format("Report", "text/html", _report),
    "csv": Format("CSV", "text/csv", lambda _, view, __: csv_bytes(view.table)),
    "xlsx": Format("Excel", XLSX_TYPE, _workbook),
    "json": Format("JSON", "application/json", lambda r, view, _: json_bytes(as_record(r, view))),
    "svg": Format("SVG", "image/svg+xml", partial(_picture, "svg")),
    "png": Format("PNG", "image/png", partial(_picture, "png")),
}
