"""What the user should know about a result."""

from collections.abc import Iterator
from typing import Any, NamedTuple

Remedy = dict[str, Any]
"""Arguments that a new call should add. Library, command and page each put them in their words."""


class Note(NamedTuple):
    topic: str
    text: str
    is_doubt: bool = False  # it questions the answer, and so belongs beside the verdict
    remedies: tuple[Remedy, ...] = ()  # the one to try first comes first


Notes = Iterator[Note]


def doubt(topic: str, text: str, *remedies: Remedy) -> Note:
    return Note(topic, text, True, remedies)


def with_keywords(note: Note) -> str:
    """The note in the library's words."""
    calls = [", ".join(f"{k}={v!r}" for k, v in remedy.items()) for remedy in note.remedies]
    return note.text + (f" Try {' or '.join(calls)}." if calls else "")
