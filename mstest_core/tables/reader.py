"""A file's bytes into a table. The format is told by the content, whatever the file is called."""

import re
from os import PathLike
from typing import IO, Any

from mstest_core.errors import InputError, quoted
from mstest_core.tables import limits
from mstest_core.tables.formats.decoding import decode
from mstest_core.tables.formats.parquet import read_parquet
from mstest_core.tables.formats.records import read_json
from mstest_core.tables.formats.text import read_text
from mstest_core.tables.formats.workbook import read_workbook
from mstest_core.tables.options import ReadOptions
from mstest_core.tables.table import Table

Source = str | PathLike[str] | bytes | IO[Any]

_BEFORE_JSON = re.compile(r"\s*(?:(?:```|//).*\n\s*)*")  # a code fence, or comments
_JSON = re.compile(r'(\{\s*["}]|\[\s*([{\["\]]|(-?\d[-+.\deE]*|null|NaN)\s*,))')
_OTHER_FORMATS = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a compressed file",
    b"{\\rtf": "a rich-text document",
}


def load(source: Source) -> bytes:
    """The bytes of a path or an open file, read no further than the limit."""
    if isinstance(source, bytes):
        return source
    if not isinstance(source, str | PathLike):
        content = source.read(limits.MAX_BYTES + 1)
        return content.encode(errors="replace") if isinstance(content, str) else content
    try:
        with open(source, "rb") as file:
            return load(file)
    except OSError as error:
        raise InputError(f"Cannot read {quoted(source, 200)}: {error.strerror}.") from error


def read(data: bytes, options: ReadOptions | None = None) -> Table:
    options = options or ReadOptions()
    limits.check_bytes(len(data))
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return read_workbook(data, options)
    if data.startswith(b"PAR1") and b"\0" in data[:1000]:
        return read_parquet(data, options)
    for mark, what in _OTHER_FORMATS.items():
        if data.startswith(mark):
            raise InputError(f"This is {what}, not a table. Save the data as CSV or xlsx.")
    text, encoding = decode(data, options.encoding)
    lead = _BEFORE_JSON.match(text[:10_000])
    if lead and _JSON.match(text[lead.end() : lead.end() + 1000]):
        blank = "\n" * lead.group().count("\n")  # keeps the line numbers of any error
        return read_json(blank + text[lead.end() :].rstrip().removesuffix("```"), options)
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text[:200], re.IGNORECASE):
        raise InputError("This is an HTML or XML page, not a table. Save the data as CSV or xlsx.")
    return read_text(text, encoding, options)
