"""What differs between intervals and rectangles once they are scanned."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

from mstest_core.arrays import Floats, Ints
from mstest_core.sample.sample import Sample


@dataclass(frozen=True, eq=False)
class Scores(ABC):
    """T_jk for every set of a family. Sets go by their numbers, and are listed in reading order."""

    family: Any
    statistics: Floats
    floor: float  # no threshold is lower
    shape: ClassVar[str]
    noun: ClassVar[str]
    listed_as: ClassVar[str]  # the name of the table, in a result and in JSON

    @abstractmethod
    def of(self, numbers: Ints) -> Floats:
        """|T_jk| minus the penalty."""

    @abstractmethod
    def above(self, threshold: float) -> Ints: ...

    @abstractmethod
    def minimal(self, threshold: float) -> Ints:
        """Those above the threshold that hold no other such set of the same direction."""

    @abstractmethod
    def described(self, numbers: Ints, sample: Sample) -> tuple[dict[str, Any], Floats]:
        """The columns of their bounds and `n_points`; and their median residuals."""
