"""A pipe on Windows has a code page without α or κ. What it lacks is spelt out."""

import codecs
import io
import sys
import unicodedata

_SIGNS = {"ₙ": "_n", "−": "-", "≤": "<=", "≥": ">=", "…": "...", "–": "-", "·": "|", "’": "'"}


def _spelt(character: str) -> str:
    """Return the character in ASCII.

    >>> "".join(map(_spelt, "α Ω 10⁸ ś"))
    'alpha Omega 10^8 s'
    """
    name = unicodedata.name(character, "")
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    if name.startswith("GREEK") and len(name.split()) == 4:
        return name.split()[-1].lower() if character.islower() else name.split()[-1].title()
    if name.startswith("SUPERSCRIPT"):
        plain = f"^{plain}"
    return _SIGNS.get(character) or plain or character.encode("ascii", "backslashreplace").decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_spelt, error.object[error.start : error.end])), error.end


def write_legibly() -> None:
    codecs.register_error("mstest-spelt", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="mstest-spelt")
