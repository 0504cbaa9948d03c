"""Which Windows code page a text is in. A few words cannot settle that, and the answer says so."""

import re
from collections.abc import Callable
from functools import partial

from mstest_core.notes import Note
from mstest_core.tables.doubts import UnknownEncoding

_WORD = re.compile(r"[^\x00-\x7f]+")
_ENOUGH = 200  # bytes outside ASCII; from here on the statistics of languages can be trusted
_SIGNS = "°µ²³±–—’·×‰€№«»"


def _alphabet(letters: str, common: str, word: str) -> float:
    """Return the share of common letters; 0 for what cannot be a word,
    such as one in mixed case.
    """
    word = word.strip(_SIGNS)
    fits = re.fullmatch(f"[{letters}]*", word.lower()) and word[1:] in (
        word[1:].lower(),
        word[1:].upper(),
    )
    return (
        0.5 if not word else 0.1 + sum(c in common for c in word.lower()) / len(word) if fits else 0
    )


def _greek(word: str) -> float:
    """Return how well the word follows the rules of Greek.

    A final sigma ends a word, and a longer word in small letters has one accent.
    """
    accents = sum(c in "άέήίόύώΆΈΉΊΌΎΏ" for c in word)
    if "ς" in word[:-1] or accents > 1:
        return 0
    bonus = 0 if word.isupper() or len(word) < 4 else 0.2 if accents else -0.3
    score = _alphabet("ά-ώ", "αοιετσνηυρπκμλςάέίόή", word)
    return score and max(0.01, score + bonus)


def _double(codec: str, common: str, weight: float, word: str) -> float:
    """Return how well the word fits a code page of two bytes.

    Each of these standards keeps its everyday characters in one stretch of first bytes.
    """
    leads = [character.encode(codec, errors="replace")[:1] for character in word]
    share = sum(bool(re.fullmatch(common.encode("latin-1"), lead)) for lead in leads) / len(leads)
    return weight * share if share > 0.6 else 0


_PAGES: dict[str, tuple[str, Callable[[str], float]]] = {
    "cp1251": ("Cyrillic", partial(_alphabet, "а-џґ", "оеаинтсрвлкмдпуяы")),
    "cp1253": ("Greek", _greek),
    "gbk": ("Chinese", partial(_double, "gbk", "[\xa1\xa3\xb0-\xd7]", 1.0)),
    "cp932": ("Japanese", partial(_double, "cp932", "[\x81-\x83\x88-\x98]", 1.05)),
    "cp949": ("Korean", partial(_double, "cp949", "[\xa1\xb0-\xc8]", 0.99)),
    "cp950": ("Traditional Chinese", partial(_double, "cp950", "[\xa1\xa4-\xc6]", 0.98)),
    "cp1255": ("Hebrew", partial(_alphabet, "א-ת", "יוהלרתמאבשנ")),
    "cp1256": ("Arabic", partial(_alphabet, "ء-ي", "اليمونرتةبدع")),
}


def code_page(data: bytes) -> tuple[str, list[Note]]:
    """Return the code page, and any doubt of it.

    It is Western, unless whole words lie outside ASCII: a lone ° or ü is too little to go on.
    """
    lines = [line for line in data[:200_000].splitlines() if not line.isascii()]
    evidence = b"\n".join(list(dict.fromkeys(lines))[:200])
    if not re.search(
        rb"[\x80-\xff]{3}|(?<![A-Za-z0-9])(?:[\x81-\xfe][\x40-\xfe]){2}(?![A-Za-z])", evidence
    ):
        return "cp1252", []
    scores = {page: _score(evidence, page) for page in _PAGES}
    likely = sorted((page for page in scores if scores[page]), key=lambda page: -scores[page])
    if not likely or len(re.findall(rb"[\x80-\xff]", evidence)) >= _ENOUGH:
        import charset_normalizer

        pages = likely or ["cp1252", "cp1250", *_PAGES]
        best = charset_normalizer.from_bytes(evidence, cp_isolation=pages).best()
        if best and likely and best.coherence > 0.3:
            return best.encoding, []
        likely = list(dict.fromkeys([*likely, *[best.encoding if best else "cp1252"], "cp1252"]))
    likely += [page for page in _PAGES if page not in likely and _decoded(evidence, page)]
    first, *others = likely[:3]
    if not others:
        return first, []
    samples = {page: _sample(evidence, page) for page in likely[:3]}
    remedies = tuple({"encoding": page} for page in others)
    return first, [UnknownEncoding(samples, remedies=remedies)]


def _decoded(evidence: bytes, page: str) -> list[str]:
    """Return the words outside ASCII; none if the text cannot be in this code page."""
    try:
        return _WORD.findall(evidence.decode(page))
    except UnicodeDecodeError:
        return []


def _score(evidence: bytes, page: str) -> float:
    scores = list(map(_PAGES[page][1], _decoded(evidence, page)))
    return sum(scores) / len(scores) if sum(map(bool, scores)) > 0.8 * len(scores) else 0


def _sample(evidence: bytes, page: str) -> str:
    return str(
        max(_WORD.findall(evidence.decode(page, errors="replace"))[:20], key=len, default="")
    )


def script_of(page: str) -> str:
    return _PAGES[page][0] if page in _PAGES else "Western" if page == "cp1252" else page
