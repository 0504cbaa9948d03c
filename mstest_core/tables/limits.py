"""How large a table may be. Past a limit the refusal comes before the work."""

from mstest_core.environment import MAX_POINTS, MAX_UPLOAD_MB
from mstest_core.errors import InputError

MAX_BYTES = MAX_UPLOAD_MB * 2**20
MAX_UNPACKED_BYTES = 2**30  # of a workbook, a Parquet file or an archive
MAX_ROWS = MAX_POINTS
MAX_COLUMNS = 5_000
MAX_CELLS = 50_000_000


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"The file is larger than the limit of {MAX_BYTES // 2**20} MB. "
            "Save only the columns you need."
        )


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"The file unpacks to {size / 2**20:,.0f} MB; the limit is "
            f"{MAX_UNPACKED_BYTES // 2**20:,} MB. Save only the columns you need, as CSV."
        )


def unpacked_limit() -> int:
    """Return the limit for an archive.

    It follows the upload limit down, or that would bound nothing.
    """
    return min(MAX_UNPACKED_BYTES, 4 * MAX_BYTES)


def check_shape(rows: int = 0, columns: int = 0) -> None:
    _check(rows, MAX_ROWS, "rows")
    _check(columns, MAX_COLUMNS, "columns")
    check_cells(rows * columns)


def check_cells(cells: int) -> None:
    _check(cells, MAX_CELLS, "cells")


def _check(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"The table has more {what} than the limit of {limit:,}. Save a part.")
