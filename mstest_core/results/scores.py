"""What differs between intervals and rectangles once they are scanned."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from mstest_core.arrays import Bools, Floats, Ints
from mstest_core.designs.base import Design

Columns = dict[str, Any]


class Merged(NamedTuple):
    """Groups of minimal sets, numbered from 0."""

    of_minimal: Ints  # each set's group
    of_points: Ints  # each point's group below, and in a second row above; -1 for none
    above: Bools
    best: Floats  # the highest score of any set within a group, in its direction


@dataclass(frozen=True, eq=False)
class Scores(ABC):
    """T_jk for every set of a family. Sets go by their numbers, and are listed in reading order.

    `thresholds` are two: for the sets below, and for those above.
    """

    family: Any
    statistics: Floats
    floor: float  # no threshold is lower
    shape: ClassVar[str]
    noun: ClassVar[str]
    listed_as: ClassVar[str]  # the name of the table, in a result and in JSON

    @abstractmethod
    def of(self, numbers: Ints) -> Floats:
        """Return |T_jk| minus the penalty."""

    @abstractmethod
    def above(self, thresholds: Floats) -> Ints: ...

    @abstractmethod
    def minimal(self, thresholds: Floats) -> Ints:
        """Return the sets above their threshold that hold no other such set of
        the same direction.
        """

    @abstractmethod
    def merged(self, minimal: Ints, design: Design) -> Merged:
        """Return the groups of minimal sets of one direction that overlap."""

    def sides(self, numbers: Ints) -> Ints:
        """Return 0 for below and 1 for above."""
        return (self.statistics[numbers] > 0).astype(np.int64)

    @abstractmethod
    def described(self, numbers: Ints, design: Design) -> tuple[Columns, Columns]:
        """Return the columns of their bounds and `n_points`, and those of their sizes."""
