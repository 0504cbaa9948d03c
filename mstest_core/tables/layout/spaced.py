"""The names above columns that are separated by spaces, where a name may hold spaces too."""

import re
from collections.abc import Sequence

from mstest_core.tables.grid import Row
from mstest_core.tables.lines import SPACE, WIDE_SPACE, Span, inked, split_line
from mstest_core.tables.values.cells import Kind, kind_of

_MARK = re.compile(r"^\s*(#+|//|%)")
_NEAR = 3  # characters; a name may stand so far beside its column


def names_in(line: str, body: Sequence[str], typical: Row) -> Row | None:
    """Return a name for each cell of a typical row, some perhaps empty; None if the line does not
    fit.

    Where the line and the body are both aligned, position decides. Otherwise the count does.
    """
    line = _MARK.sub(lambda mark: " " * len(mark[0]), line).expandtabs()
    if line.count(", ") >= len(typical) - 1 > 0:  # the names are listed as in a sentence
        line = line.replace(", ", "  ").removesuffix(",")
    counted = _by_count(line, typical)
    spans = _spans(body, typical)
    placed = _by_position(line, spans) if spans and re.search(r"\S  +\S|^ {4}", line) else None
    if placed and not (counted and placed[0]):
        return placed
    if counted:
        return counted
    words = split_line(line, SPACE)
    return words if len(words) == len(typical) - 1 > 1 else None  # perhaps as R writes it


def _by_count(line: str, typical: Row) -> Row | None:
    words = split_line(line, SPACE)
    with_units = re.findall(r"\S+(?: [\[(][^\])]{0,40}[\])])?", line)
    unlabelled = [words[1:]] if words and words[0].endswith(":") else []  # as in "Data:  y  x"
    options = [*unlabelled, split_line(line, WIDE_SPACE), words, with_units]
    stamps = [i for i, cell in enumerate(typical) if " " in cell and kind_of(cell) is Kind.VALUE]
    options += [[*words[:i], " ".join(words[i : i + 2]), *words[i + 2 :]] for i in stamps[:1]]
    return next((names for names in options if len(names) == len(typical)), None)


def _spans(body: Sequence[str], typical: Row) -> list[Span]:
    """Return each column's characters, if the body lines up.

    A cell such as a timestamp has two parts.
    """
    parts, spans = inked([line.expandtabs() for line in body]), []
    sizes = [len(cell.split()) or 1 for cell in typical]
    if len(parts) != sum(sizes):
        return []
    for size in sizes:
        spans.append((parts[0][0], parts[size - 1][1]))
        del parts[:size]
    return spans


def _by_position(line: str, spans: list[Span]) -> Row | None:
    """Return the names. Each word goes to the column under it, or else stays with its phrase."""
    names: list[list[str]] = [[] for _ in spans]

    def overlap(word: re.Match[str], column: int) -> int:
        return min(word.end(), spans[column][1]) - max(word.start(), spans[column][0])

    for phrase in re.finditer(r"\S+(?: \S+)*", line):
        words = list(re.compile(r"\S+").finditer(line, *phrase.span()))
        nearest = [max(range(len(spans)), key=lambda c: overlap(word, c)) for word in words]
        best = [overlap(word, column) for word, column in zip(words, nearest, strict=True)]
        if max(best) < -_NEAR:
            return None
        anchors = [i for i, size in enumerate(best) if size > 0] or [best.index(max(best))]
        for i, word in enumerate(words):
            names[nearest[min(anchors, key=lambda anchor: abs(anchor - i))]].append(word[0])
    return [" ".join(words).strip('"') for words in names]
