"""A result as files. The page's downloads and the command's `--out` both come from here."""

import io
import json
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd

from mstest_core.analysis import Analysis
from mstest_core.errors import InputError
from mstest_core.inference.result import Outcome, Result, found_of
from mstest_core.present.listing import as_plain
from mstest_core.present.verdict import verdict
from mstest_core.version import __version__

_SHEET_ROWS = 1_048_575


def _name_of_list(result: Outcome) -> str:
    return "intervals" if isinstance(result, Result) else "regions"


def as_record(analysis: Analysis) -> dict[str, Any]:
    result = analysis.result
    return {
        "n": result.n,
        "statistic": result.statistic,
        "pvalue": result.pvalue,
        "critical_value": result.critical_value if math.isfinite(result.critical_value) else None,
        "reject": result.reject,
        "exact": result.exact,
        "parameters": result.parameters,
        _name_of_list(result): as_plain(found_of(result)[1]).to_dict("records"),
        "notes": result.notes,
        "reading": analysis.account,
        "settings": analysis.settings,
        "version": __version__,
    }


def json_text(record: Any) -> str:
    return json.dumps(record, indent=2, allow_nan=False) + "\n"


def csv_bytes(table: pd.DataFrame) -> bytes:
    """A text cell that a spreadsheet would run as a formula gets the apostrophe that stops it."""
    text = {
        name: column.str.replace(r"^([=+@\t\r]|-(?![\d:.]*$))", r"'\1", regex=True)
        for name, column in table.items()
        if column.dtype == "str"
    }
    return as_plain(table.assign(**text)).to_csv(index=False, lineterminator="\n").encode()


def xlsx_bytes(sheets: dict[str, pd.DataFrame]) -> bytes:
    """Dates are real dates where a spreadsheet has them: without a zone, and from March 1900."""
    output = io.BytesIO()
    literal = {"options": {"strings_to_formulas": False, "strings_to_urls": False}}
    with pd.ExcelWriter(output, engine="xlsxwriter", engine_kwargs=literal) as book:
        for name, table in sheets.items():
            if len(table) > _SHEET_ROWS:
                raise InputError(f"{len(table):,} rows do not fit in a sheet. Save them as CSV.")
            dates = table.select_dtypes("datetime")
            fit = dates if (dates >= pd.Timestamp("1900-03-01")).all(axis=None) else {}
            sheet = book.book.add_worksheet(name)
            sheet.add_write_handler(str, lambda sheet, *cell: sheet.write_string(*cell))
            as_plain(table).assign(**fit).to_excel(
                book, sheet_name=name, index=False, freeze_panes=(1, 0)
            )
            sheet.set_column(0, table.shape[1], 20)
    return output.getvalue()


def _workbook(analysis: Analysis, residuals: bool) -> bytes:
    result = analysis.result
    facts = [
        ("verdict", " ".join(verdict(result))),
        *(
            (name, getattr(result, name))
            for name in ("n", "statistic", "pvalue", "critical_value", "exact")
        ),
        *((f"parameter {name}", value) for name, value in result.parameters.items()),
        *(("note", text) for text in result.notes),
        *(
            (name, str(value) if isinstance(value, dict | list) else value)
            for name, value in analysis.settings.items()
        ),
        ("version", __version__),
    ]
    summary = pd.DataFrame(facts, columns=["item", "value"])
    return xlsx_bytes({_name_of_list(result).title(): found_of(result)[1], "Summary": summary})


def _picture(form: str) -> Callable[[Analysis, bool], bytes]:
    def make(analysis: Analysis, residuals: bool) -> bytes:
        from mstest_core.present.printing import printed

        return printed(analysis.result, form, residuals)

    return make


def _report(analysis: Analysis, residuals: bool) -> bytes:
    from mstest_core.present.report import report

    return report(analysis, residuals).encode(errors="replace")


class Format(NamedTuple):
    label: str
    media_type: str
    make: Callable[[Analysis, bool], bytes]  # the flag asks for a figure of the residuals


XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
FORMATS = {
    "html": Format("Report", "text/html", _report),
    "csv": Format("CSV", "text/csv", lambda analysis, _: csv_bytes(found_of(analysis.result)[1])),
    "xlsx": Format("Excel", XLSX_TYPE, _workbook),
    "json": Format("JSON", "application/json", lambda a, _: json_text(as_record(a)).encode()),
    "svg": Format("SVG", "image/svg+xml", _picture("svg")),
    "png": Format("PNG", "image/png", _picture("png")),
}
