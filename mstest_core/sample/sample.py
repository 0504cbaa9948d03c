"""Points and their residuals, in an order that ignores the order of the caller's rows."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.curves.lack_of_fit import lack_of_fit
from mstest_core.curves.reference import Curve
from mstest_core.notes import Note
from mstest_core.sample.contrasts import Contrasts
from mstest_core.sample.coordinate import Coordinate
from mstest_core.sample.correlation import correlation_of
from mstest_core.sample.counts import Counts
from mstest_core.sample.dispersion import Dispersion, dispersion_of
from mstest_core.sample.excursions import CHANCE, Excursion, excursions_in
from mstest_core.sample.groups import Groups
from mstest_core.sample.inputs import name_of
from mstest_core.sample.noise import WINDOW, Noise, noise_of
from mstest_core.sample.noticing import method_for
from mstest_core.sample.residuals import Residuals
from mstest_core.sample.rows import is_pointwise

_LABELS = ("subjects", "likely_subjects", "sides")
_NOUNS = {"constant": "constant", "linear": "line", "level": "constant"}


@dataclass(frozen=True, eq=False)
class Sample:
    """Sorted by the coordinates: one for a curve, two for a surface."""

    coordinates: tuple[Coordinate, ...]
    residuals: Residuals
    curve: Curve | None  # the reference between the points, if it is known there
    reference_name: str
    y_name: str = "y"
    notes: tuple[Note, ...] = ()
    subjects: Ints | None = None  # numbers the independent units, unless these are the points
    likely_subjects: Ints | None = None  # as the order of the rows suggests them, where x repeats
    sides: Floats | None = None  # if each subject is in one of two groups: -1 or 1
    groups: Groups | None = None  # if y is the difference between two
    has_given_reference: bool = False  # it came as a value for each point

    def __len__(self) -> int:
        return len(self.residuals.y)

    @property
    def x(self) -> Coordinate:
        return self.coordinates[0]

    @property
    def shape(self) -> str:
        return "surface" if self.coordinates[1:] else "curve"

    @property
    def design(self) -> str | None:
        """One of `combinations.DESIGNS`, or None for independent points."""
        return None if self.subjects is None else "subjects" if self.sides is None else "groups"

    @property
    def has_strata(self) -> bool:
        """Whether the residuals are `Contrasts`, which depend on each other within an x."""
        return isinstance(self.residuals, Contrasts)

    @property
    def limits(self) -> Ints | None:
        """For each reading, -1 or 1 if it lies below or above a limit. None if none does."""
        return (self.groups or self.residuals).limits

    @property
    def n_subjects(self) -> int:
        return 0 if self.subjects is None else len(np.unique(self.subjects))

    @property
    def x_name(self) -> str:
        return " and ".join(own.name for own in self.coordinates)

    @property
    def reference_label(self) -> str:
        return self.residuals.fit.label if self.residuals.fit else self.reference_name

    @property
    def reference_noun(self) -> str:
        if self.groups:
            return self.groups.names[0]
        if not (fit := self.residuals.fit):
            return "the reference"
        return f"the fitted {_NOUNS.get(fit.request.model, self.shape)}"

    @cached_property
    def positions(self) -> Floats:
        """Of shape (n,), or (n, 2)."""
        columns = [own.position for own in self.coordinates]
        return np.column_stack(columns) if columns[1:] else columns[0]

    @property
    def counts(self) -> Counts | None:
        """The residuals, under a method for counts."""
        return self.residuals if isinstance(self.residuals, Counts) else None

    @cached_property
    def are_predictions(self) -> bool:
        """Whether x is itself the probability that is tested."""
        r, x = self.counts, self.x.argument
        if not r or r.fit or r.law.top > 1 or self.shape != "curve" or not np.ptp(x):
            return False
        return any(np.allclose(r.rates * unit, x, rtol=1e-9, atol=0) for unit in (1, 100))

    @cached_property
    def dispersion(self) -> Dispersion | None:
        r = self.counts
        return dispersion_of(self.positions, r.y, r.sizes, r.rates, r.law) if r else None

    @cached_property
    def calls_for(self) -> str | None:
        """The method for counts that these values need, and were not given.

        Differences from other counts, in a second group or a column, are symmetric.
        """
        r = self.residuals
        if self.counts or self.groups or self.limits is not None:
            return None
        is_paired = not r.fit and np.ptp(r.reference) > 0 and not np.any(r.reference % 1)
        is_paired = is_paired and self.curve is None
        return None if is_paired else method_for(self.positions, r.y, self.y_name)

    @cached_property
    def noise(self) -> Noise | None:
        if self.design or self.has_strata or self.shape != "curve":
            return None
        if self.limits is not None and np.mean(self.limits != 0) > 0.2:  # ties pass for correlation
            return None
        return noise_of(self.positions, self.residuals.symmetric())

    @cached_property
    def quiet_noise(self) -> Noise | None:
        """Without short excursions, which no trend follows and which would pass for correlation."""
        short = [one.points for one in self._excursions if len(one.points) < WINDOW]
        if not short or self.shape != "curve":
            return self.noise
        far = np.zeros(len(self))
        far[np.hstack(short)] = 1
        quiet = np.convolve(far, np.ones(5), "same") == 0
        return noise_of(self.positions[quiet], self.residuals.tested[quiet])

    @cached_property
    def correlation(self) -> float:
        """The errors' lag-one correlation, measured so that a deviation does not inflate it."""
        r = self.residuals
        return correlation_of(r.values / r.units, r.fit.estimate.size if r.fit else 0)

    @cached_property
    def lack_of_fit(self) -> float:
        """The p-value of the replicates' means against a fit, or 1."""
        r = self.residuals
        is_plain = r.band is None and not (self.design or self.counts or self.calls_for)
        return lack_of_fit(r.fit, r.tested) if r.fit and is_plain and r.limits is None else 1.0

    def excursions(self, block: int, skewed: bool, among: int = 1) -> list[Ints]:
        """The points of each group that lies far off. `among` samples share the chance of one."""
        if not self._excursions:
            return []
        noise = self.quiet_noise
        rho = noise.true_correlation if noise and noise.looks_correlated else 0.0
        terms = CHANCE / among, max(block, (1 + rho) / (1 - rho)), skewed
        return [one.points for one in self._excursions if one.stands_out(*terms)]

    @cached_property
    def _excursions(self) -> list[Excursion]:
        if self.design or self.has_strata or self.counts or self.calls_for:
            return []
        if self.residuals.unknown_signs.any():
            return []
        return excursions_in(self.positions, self.residuals.tested, self.residuals.margin)

    def part(self, points: Ints) -> "Sample":
        coordinates = tuple(own[points] for own in self.coordinates)
        labels: dict[str, Any] = {
            name: own[points]
            for name, own in vars(self).items()
            if name in _LABELS and own is not None
        }
        return replace(self, coordinates=coordinates, residuals=self.residuals[points], **labels)

    def named(self, y: Any, null: Any, notes: list[Note]) -> "Sample":
        """With the names of the caller's columns, and the notes on their rows."""
        name = name_of(null, self.reference_name) if is_pointwise(null) else self.reference_name
        return replace(
            self,
            y_name=name_of(y, "y"),
            reference_name=name,
            notes=(*notes, *self.notes),
            has_given_reference=is_pointwise(null),
        )
