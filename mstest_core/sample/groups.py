"""Two groups as they were measured. Their sample holds the differences."""

from dataclasses import dataclass

from mstest_core.arrays import Bools, Floats, Ints
from mstest_core.sample.coordinate import Coordinate


@dataclass(frozen=True, eq=False)
class Groups:
    """All points of both, sorted by x."""

    levels: tuple[str, ...]  # their labels, as text
    names: tuple[str, str]  # as they stand in a sentence
    x: Coordinate
    y: Floats
    y_name: str
    second: Bools
    subjects: Ints | None
    likely_subjects: Ints  # as the order of the rows suggests them
    design: str = ""  # its name in `settings`
    text: str = ""  # how they were compared
    exact: bool = True
