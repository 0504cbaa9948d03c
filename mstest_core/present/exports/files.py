"""Records and tables as JSON, CSV and xlsx."""

import io
import json
from typing import Any

import pandas as pd

from mstest_core.errors import InputError
from mstest_core.present.words.listing import as_plain

_SHEET_ROWS = 1_048_575


def json_bytes(record: Any) -> bytes:
    return (json.dumps(record, indent=2, allow_nan=False) + "\n").encode()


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
