"""A script: a workbook on standard input, one sheet as lines of JSON on standard output.

The first line names the sheets and gives the chosen one's shape; each further line is a row of
text cells. It imports no numerical library, so that it starts at once.
"""

import contextlib
import datetime
import io
import json
import sys
from itertools import islice
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from mstest_core.errors import folded

_MEMORY = 4 * 2**30


def as_text(cell: Any, number_mark: str) -> str:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return number_mark + repr(cell).removesuffix(".0")
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return str(cell)


def choose(book: Any, names: list[str], wanted: str | None) -> Any:
    """The wanted sheet, by name or number; or else the first visible one with rows of numbers."""
    if wanted:
        keys = list(map(folded, names))
        numbers = [str(place + 1) for place in range(len(names))]
        found = [
            n
            for ids in (keys, numbers)
            for n, i in zip(names, ids, strict=True)
            if i == folded(wanted)
        ]
        return book.get_sheet_by_name(found[0]) if found else None
    hidden = {s.name for s in book.sheets_metadata if s.visible != SheetVisibleEnum.Visible}
    for name in sorted(names, key=hidden.__contains__):
        sheet = book.get_sheet_by_name(name)
        rows = islice(sheet.iter_rows(), 2000) if sheet.height else []
        if sum(any(isinstance(cell, int | float) for cell in row) for row in rows) >= 5:
            return sheet
    return max(map(book.get_sheet_by_name, names), key=lambda sheet: sheet.height)


def main(sheet: str | None, number_mark: str, max_cells: int) -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has this limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    names = [s.name for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
    chosen = choose(book, names, sheet)
    shape = (chosen.height, chosen.width) if chosen else (0, 0)
    print(json.dumps({"sheets": names, "sheet": chosen and chosen.name, "shape": shape}))
    if 0 < shape[0] * shape[1] <= max_cells:
        for row in chosen.iter_rows():  # from row 1, whatever is empty
            print(json.dumps([as_text(cell, number_mark) for cell in row]))


if __name__ == "__main__":
    main(**json.loads(sys.argv[1]))
