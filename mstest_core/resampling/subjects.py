"""For repeated measurements: one coin for each subject."""

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.errors import counted
from mstest_core.methods.base import Method
from mstest_core.notes import Note
from mstest_core.options import Options
from mstest_core.resampling.base import Patterns
from mstest_core.resampling.flips import Flips
from mstest_core.sample.sample import Sample

_TOLERANCE = (
    "With subjects and a tolerance the level is exact on the band's edge. Inside the band it was "
    "lower in every simulation, but that is not proved."
)


class Subjects(Flips):
    assumption = "independent between subjects, whatever their dependence within one,"
    keeps_directions = False

    def __init__(self, sample: Sample, method: Method, options: Options) -> None:
        super().__init__(sample, method, options)
        self.blocks = sample.subjects
        if sample.residuals.band is not None:
            self.exact, self.remarks = False, [Note("approximate", _TOLERANCE)]

    def coins(self) -> float:
        return self.sample.n_subjects

    def words(self, size: int, complete: bool) -> str:
        return (
            f"{super().words(size, complete)} of {counted(self.sample.n_subjects, 'whole subject')}"
        )

    def best_case(self, maxima: Floats, patterns: Patterns) -> float:
        return np.inf
