"""Bytes into text."""

import codecs
import re

from mstest_core.errors import InputError, quoted

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CODE_PAGES = [f"cp{page}" for page in (1251, 1253, 1255, 1256, 1250, 1252, 932, 936, 949, 950)]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


def decode(data: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, with \\n as its only line end, and the name of the encoding that was used."""
    try:
        text, encoding = (data.decode(encoding), encoding) if encoding else _detect(data)
        text.encode()  # some codecs let halves of surrogate pairs through
    except UnicodeError as error:
        raise InputError(
            f"The file is not valid {encoding or 'Unicode'} text. Name its encoding, "
            "or save it as UTF-8."
        ) from error
    except (LookupError, ValueError):
        raise InputError(f"There is no encoding {quoted(encoding)}. Try utf-8 or cp1252.") from None
    text = text.rstrip("\x00\x1a").replace("\ufeff", "")
    if len(_CONTROL.findall(text[:4096])) > len(text[:4096]) / 100:
        raise InputError(
            "This is not a table that can be read. Save it as CSV, xlsx, xls, ods, Parquet or JSON."
        )
    return text.replace("\r\n", "\n").replace("\r", "\n"), encoding


def _detect(data: bytes) -> tuple[str, str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding), encoding
    head = data[:4096].rstrip(b"\0")
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        encoding = "utf-16-le" if odd > even else "utf-16-be"
        return data.decode(encoding), encoding
    try:
        return data.decode(), "utf-8"
    except UnicodeDecodeError:
        encoding = _code_page(data)
        return data.decode(encoding, errors="replace"), encoding


def _code_page(data: bytes) -> str:
    """Western, unless whole words lie outside ASCII: a lone ° or ü is too little to go on."""
    lines = [line for line in data[:200_000].splitlines() if not line.isascii()]
    evidence = b"\n".join(lines[:200])
    if not re.search(rb"[\x80-\xff]{3}", evidence):
        return "cp1252"
    import charset_normalizer

    best = charset_normalizer.from_bytes(evidence, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
