"""Bytes into text."""

import codecs
import re

from mstest_core.errors import InputError, quoted
from mstest_core.notes import Note
from mstest_core.tables.formats.code_pages import code_page

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


def decode(data: bytes, encoding: str | None) -> tuple[str, str, list[Note]]:
    """Return the text, with \\n as its only line end; the encoding that was used; and any doubt of
    it.
    """
    try:
        text, encoding, doubts = (
            (data.decode(encoding), encoding, []) if encoding else _detect(data)
        )
        text.encode()  # some codecs let halves of surrogate pairs through
    except UnicodeError as error:
        raise InputError(
            f"The file is not valid {encoding or 'Unicode'} text. Name its encoding, "
            "or save it as UTF-8."
        ) from error
    except (LookupError, ValueError):
        raise InputError(f"There is no encoding {quoted(encoding)}. Try utf-8 or cp1252.") from None
    text = text.rstrip("\x00\x1a").replace("\ufeff", "")
    if "\0" in text:  # padding. A space keeps apart what stood on either side of it
        text = re.sub("\0+", " ", text)
    if len(_CONTROL.findall(text[:4096])) > len(text[:4096]) / 100:
        raise InputError(
            "This is not a table that can be read. Save it as CSV, xlsx, xls, ods, Parquet or JSON."
        )
    return text.replace("\r\n", "\n").replace("\r", "\n"), encoding, doubts


def _detect(data: bytes) -> tuple[str, str, list[Note]]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding), encoding, []
    head = data[:4096].rstrip(b"\0")
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        encoding = "utf-16-le" if odd > even else "utf-16-be"
        return data.decode(encoding), encoding, []
    try:
        return data.decode(), "utf-8", []
    except UnicodeDecodeError:
        encoding, doubts = code_page(data)
        return data.decode(encoding, errors="replace"), encoding, doubts
