"""What differs between intervals and rectangles once they are scanned."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from mstest_core.arrays import Bools, Floats, Ints
from mstest_core.results.medians import range_medians
from mstest_core.sample.sample import Sample

Sizes = dict[str, Any]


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
        """|T_jk| minus the penalty."""

    @abstractmethod
    def above(self, thresholds: Floats) -> Ints: ...

    @abstractmethod
    def minimal(self, thresholds: Floats) -> Ints:
        """Those above their threshold that hold no other such set of the same direction."""

    @abstractmethod
    def merged(self, minimal: Ints, sample: Sample) -> Merged:
        """Those of one direction that overlap."""

    def sides(self, numbers: Ints) -> Ints:
        """0 for below and 1 for above."""
        return (self.statistics[numbers] > 0).astype(np.int64)

    @abstractmethod
    def described(self, numbers: Ints, sample: Sample) -> tuple[dict[str, Any], Sizes]:
        """The columns of their bounds and `n_points`; and their `sizes_of`."""


def sizes_of(sample: Sample, points: Ints | slice, first: Ints, last: Ints) -> Sizes:
    """For ranges of these points: the median residual, and for counts the events."""
    r = sample.residuals
    sizes = {"median_residual": range_medians(r.values[points], first, last)}
    if sample.counts:
        seen, due = (
            np.append(0, np.cumsum(a[points], dtype=np.longdouble)) for a in (r.y, r.reference)
        )
        sizes["observed"] = (seen[last + 1] - seen[first]).astype(np.int64)
        sizes["expected"] = (due[last + 1] - due[first]).astype(np.float64)
    return sizes
