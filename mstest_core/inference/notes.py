"""What the user should know about a result."""

from typing import Literal, NamedTuple, get_args

Doubt = Literal["one-sided", "powerless", "correlated", "skewed", "coarse", "fit"]
Remark = Literal["rows", "units", "randomized", "approximate"]


class Note(NamedTuple):
    topic: Doubt | Remark
    text: str

    @property
    def is_doubt(self) -> bool:
        """Whether the note questions the answer, and so belongs beside the verdict."""
        return self.topic in get_args(Doubt)
