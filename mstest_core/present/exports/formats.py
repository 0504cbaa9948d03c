"""A result as files. The page's downloads and the command's `--out` both come from here."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import pandas as pd

from mstest_core.looks import Look
from mstest_core.notes import doubts_among
from mstest_core.present.exports.files import csv_bytes, json_bytes, xlsx_bytes
from mstest_core.present.words.listing import as_plain
from mstest_core.present.words.other_verdict import both_verdicts
from mstest_core.present.words.reproduce import as_flags
from mstest_core.present.words.sizes import size_lines
from mstest_core.present.words.verdict import verdict
from mstest_core.questions.request import Request
from mstest_core.results.view import View
from mstest_core.version import __version__

_MOST_POINTS = 10_000  # in JSON or a workbook, unless the complete result was asked for


def as_record(request: Request, view: View) -> dict[str, Any]:
    return {
        "n": len(view.design),
        "n_below_limit": _beyond_limit(view, -1),
        "n_above_limit": _beyond_limit(view, 1),
        "statistic": view.calibration.statistic,
        "pvalue": None if math.isnan(view.pvalue) else view.pvalue,
        "critical_value": view.critical_value if math.isfinite(view.critical_value) else None,
        "reject": view.reject,
        "exact": view.resampling.exact,
        "parameters": finite(view.parameters),
        "estimates": estimates_record(view.estimates.to_dict("index")),
        "set_aside": as_plain(_set_aside(view)).to_numpy(object).tolist(),
        "findings": records_of(view.findings_table),
        view.scores.listed_as: records_of(view.table),
        "direction_guaranteed": view.direction_guaranteed,
        "size_bound": view.sizes and view.sizes.bound,
        "detectable": records_of(view.sizes and view.sizes.detectable),
        "sensitivity": records_of(view.sizes and view.sizes.sensitivity),
        "other_verdict": _other_verdict(view),
        "notes": [note.text for note in view.notes],
        "doubts": [doubt_record(doubt.as_record()) for doubt in doubts_among(view.notes)],
        "reading": request.account,
        "settings": request.settings(view),
        "version": __version__,
        "points": records_of(_points(view)),
    }


def finite(values: dict[str, float]) -> dict[str, float | None]:
    return {name: value if math.isfinite(value) else None for name, value in values.items()}


def estimates_record(estimates: dict[str, dict[str, float]]) -> dict[str, Any]:
    return {name: finite(own) for name, own in estimates.items()}


def _set_aside(view: View) -> pd.DataFrame:
    return pd.DataFrame(view.set_aside, columns=["start", "end"])


def _points(view: View) -> pd.DataFrame | None:
    return view.design.points_table() if view.sizes or len(view.design) <= _MOST_POINTS else None


def records_of(table: pd.DataFrame | None) -> list[dict[str, Any]] | None:
    """Return the rows. JSON has no infinity and no NaN, so null stands for them."""
    if table is None:
        return None
    plain = as_plain(table).replace(math.inf, None)
    return plain.astype(object).where(plain.notna(), None).to_dict("records")


def _with_wells_joined(findings: pd.DataFrame) -> pd.DataFrame:
    if "core_wells" not in findings:
        return findings
    return findings.assign(core_wells=findings["core_wells"].map(", ".join))


def _beyond_limit(view: View, side: int) -> int:
    return 0 if view.design.limits is None else int((view.design.limits == side).sum())


def _other_verdict(view: View) -> dict[str, Any] | None:
    if not view.other:
        return None
    precaution, plain, _ = view.other
    outcome = {"pvalue": plain.pvalue, "reject": plain.reject, "text": both_verdicts(view)}
    return {"settings": precaution.without} | outcome


def doubt_record(doubt: dict[str, Any]) -> dict[str, Any]:
    return doubt | {"remedy": as_flags(doubt["remedy"])}


def _workbook(request: Request, view: View, look: Look) -> bytes:
    record: dict[str, Any] = as_record(request, view) | {"critical_value": view.critical_value}
    facts = [
        ("verdict", " ".join(verdict(view))),
        *((name, record[name]) for name in ("n", "statistic", "pvalue", "critical_value", "exact")),
        *(("size", text) for text in size_lines(view)),
        *((f"parameter {name}", value) for name, value in view.parameters.items()),
        *(("note", text) for text in record["notes"]),
        *((k, str(v) if isinstance(v, dict | list) else v) for k, v in record["settings"].items()),
        ("version", __version__),
    ]
    summary = pd.DataFrame(facts, columns=["item", "value"])
    sheets = {view.scores.listed_as.title(): view.table, "Summary": summary}
    sheets |= {"Findings": _with_wells_joined(view.findings_table), "Points": _points(view)}
    sheets |= {"Detectable": view.sizes and view.sizes.detectable}
    sheets |= {"Parameters": view.estimates.reset_index() if view.parameters else None}
    return xlsx_bytes({name: table for name, table in sheets.items() if table is not None})


def _picture(form: str, request: Request, view: View, look: Look) -> bytes:
    from mstest_core.present.figures.printing import printed

    return printed(view, form, look)


def _report(request: Request, view: View, look: Look) -> bytes:
    from mstest_core.present.exports.report import report

    return report(request, view, look).encode(errors="replace")


class Format(NamedTuple):
    label: str
    media_type: str
    make: Callable[[Request, View, Look], bytes]


XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
FORMATS = {
    "html": Format("Report", "text/html", _report),
    "csv": Format("CSV", "text/csv", lambda _, view, __: csv_bytes(view.table)),
    "xlsx": Format("Excel", XLSX_TYPE, _workbook),
    "json": Format("JSON", "application/json", lambda r, view, _: json_bytes(as_record(r, view))),
    "pdf": Format("PDF", "application/pdf", partial(_picture, "pdf")),
    "svg": Format("SVG", "image/svg+xml", partial(_picture, "svg")),
    "png": Format("PNG", "image/png", partial(_picture, "png")),
}
