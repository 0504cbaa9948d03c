"""What the user should know about a result."""

from typing import Literal, NamedTuple

Topic = Literal["rows", "units", "one-sided", "powerless", "randomized"]
_DOUBTS = ("one-sided", "powerless")


class Note(NamedTuple):
    topic: Topic
    text: str

    @property
    def is_doubt(self) -> bool:
        """Whether the note questions the answer, and so belongs beside the verdict."""
        return self.topic in _DOUBTS
