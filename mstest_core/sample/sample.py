"""Points and their residuals, in an order that ignores the order of the caller's rows."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.curves.fit import Fit
from mstest_core.curves.fitted import Fitted
from mstest_core.curves.fitting import fit
from mstest_core.curves.lack_of_fit import lack_of_fit
from mstest_core.curves.reference import Curve
from mstest_core.errors import InputError, counted
from mstest_core.labels import x_text
from mstest_core.notes import Note
from mstest_core.sample.band import band_for
from mstest_core.sample.coordinate import Coordinate
from mstest_core.sample.excursions import CHANCE, Excursion, excursions_in
from mstest_core.sample.fit_range import points_within
from mstest_core.sample.groups import Groups
from mstest_core.sample.inputs import name_of
from mstest_core.sample.noise import WINDOW, Noise, noise_of
from mstest_core.sample.residuals import Residuals, against_fit, against_fixed
from mstest_core.sample.rows import is_pointwise

_LABELS = ("subjects", "likely_subjects", "sides")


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
        return f"the fitted {self.shape}" if self.residuals.fit else "the reference"

    @cached_property
    def positions(self) -> Floats:
        """Of shape (n,), or (n, 2)."""
        columns = [own.position for own in self.coordinates]
        return np.column_stack(columns) if columns[1:] else columns[0]

    @cached_property
    def noise(self) -> Noise | None:
        return None if self.design else noise_of(self.positions, self.residuals.tested)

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
    def lack_of_fit(self) -> float:
        """The p-value of the replicates' means against a fit, or 1."""
        r = self.residuals
        return lack_of_fit(r.fit, r.tested) if r.fit and r.band is None and not self.design else 1.0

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
        if self.design:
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
            self, y_name=name_of(y, "y"), reference_name=name, notes=(*notes, *self.notes)
        )


class Fitting(NamedTuple):
    """What a fit must know of the test."""

    seed: int
    to_median: bool
    one_spread: bool  # the method takes it that all errors are alike


def sample_of(
    coordinates: dict[str, Coordinate],
    y: Floats,
    null: Any,
    tolerance: Any,
    fitting: Fitting,
    fixed: Callable[[Any], Curve],
    size: Callable[..., Floats],
    **labels: Ints | None,
) -> Sample:
    """For complete rows, sorted by the coordinates and then y.

    `fixed` reads a reference that is not fitted, and `size` is as `ties.curve_size`. `labels`
    are fields of the sample that have a value for each point.
    """
    curve: Curve | None
    if isinstance(null, Fitted):
        found = _fit(null, coordinates, y, fitting)
        _check_defined(found.values, coordinates)
        curve, residuals = Curve(found.equation, found.curve), against_fit(y, found, fitting.seed)
    else:
        curve = None if is_pointwise(null) else fixed(null)
        arguments = [own.argument for own in coordinates.values()]
        reference = curve.values(*arguments) if curve else np.asarray(null)
        _check_defined(reference, coordinates)
        residuals = against_fixed(y, reference, size(*arguments, reference))
    residuals = replace(residuals, band=band_for(tolerance, residuals.reference))
    residuals, order = residuals.in_order(*(own.position for own in coordinates.values()))
    ordered = tuple(own[order] for own in coordinates.values())
    name = curve.name if curve else "given values"
    known: dict[str, Any] = {key: own[order] for key, own in labels.items() if own is not None}
    return Sample(ordered, residuals, curve, name, notes=residuals.notes, **known)


def _fit(null: Fitted, coordinates: dict[str, Coordinate], y: Floats, fitting: Fitting) -> Fit:
    if null.on and "x" not in coordinates:
        raise InputError("A surface is fitted on all its points. Leave out the range to fit on.")
    if fitting.one_spread and not null.weights:
        null = replace(null, weights="none")
    used = points_within(null.on, coordinates["x"]) if null.on else None
    variables = {name: own.argument for name, own in coordinates.items()}
    return fit(null, variables, y, fitting.to_median, used)


def _check_defined(reference: Floats, coordinates: dict[str, Coordinate]) -> None:
    if len(undefined := np.flatnonzero(~np.isfinite(reference))):
        place = (f"{name} = {x_text(x.values[undefined[0]])}" for name, x in coordinates.items())
        raise InputError(
            f"The reference curve is undefined or infinite at {counted(len(undefined), 'point')}, "
            f"first at {', '.join(place)}. Change the curve, or leave those rows out."
        )
