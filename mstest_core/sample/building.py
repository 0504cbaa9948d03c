"""From complete rows and a reference to a sample."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mstest_core.arrays import Bools, Floats, Ints
from mstest_core.curves.fitted import Fitted
from mstest_core.curves.fitting import fit
from mstest_core.curves.likelihood import fit_counts
from mstest_core.curves.reference import Curve
from mstest_core.errors import InputError, counted
from mstest_core.labels import x_text
from mstest_core.notes import Note
from mstest_core.sample.band import band_for
from mstest_core.sample.coordinate import Coordinate
from mstest_core.sample.count_checks import rates_in_range, whole_counts
from mstest_core.sample.counts import Counting, Counts
from mstest_core.sample.dispersion import FEWEST
from mstest_core.sample.fit_range import points_within
from mstest_core.sample.residuals import Residuals, against_fit, against_fixed
from mstest_core.sample.rows import (
    MIN_POINTS,
    TooFewPoints,
    is_pointwise,
)
from mstest_core.sample.sample import Sample


class Fitting(NamedTuple):
    """What a fit must know of the test."""

    to_median: bool
    one_spread: bool  # the method takes it that all errors are alike
    counting: Counting | None = None
    used: Bools | None = None  # the points to fit on, where no range of x can name them

    @property
    def sizes(self) -> dict[str, Any]:
        """The exposure or the trials under their name, for `complete_rows`."""
        return {self.counting.law.size: self.counting.sizes} if self.counting else {}

    def among(self, rows: pd.DataFrame) -> "Fitting":
        """With the sizes of these complete rows."""
        if not self.counting or self.counting.law.size not in rows:
            return self
        sizes = rows[self.counting.law.size].to_numpy()
        return self._replace(counting=self.counting._replace(sizes=sizes))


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
    have a value for each point: fields of the sample, or the residuals' `limits`.
    """
    if fitting.counting:
        return _of_counts(coordinates, y, null, tolerance, fitting, fixed, **labels)
    curve: Curve | None
    if isinstance(null, Fitted):
        if fitting.one_spread and not null.weights:
            null = replace(null, weights="none")
        used = _used(null, coordinates, fitting)
        found = fit(null, _variables(coordinates), y, fitting.to_median, used)
        _check_defined(found.values, coordinates)
        curve = Curve(found.equation, found.curve)
        is_ranked = labels.get("subjects") is None and labels.get("limits") is None
        residuals = against_fit(y, found, is_ranked)
    else:
        curve, reference = _fixed(null, coordinates, fixed)
        residuals = against_fixed(y, reference, size(*_variables(coordinates).values(), reference))
    residuals = replace(residuals, band=band_for(tolerance, residuals.reference))
    return _sorted(coordinates, residuals, curve, labels)


def _of_counts(
    coordinates: dict[str, Coordinate],
    y: Floats,
    null: Any,
    tolerance: Any,
    fitting: Fitting,
    fixed: Callable[[Any], Curve],
    **labels: Ints | None,
) -> Sample:
    if labels.get("subjects") is not None:
        raise InputError(
            "The methods for counts take independent rows. With subjects, leave out the method: "
            "the test then compares their means."
        )
    counting = fitting.counting
    assert counting
    law, notes = counting.law, []
    sizes = np.full(len(y), 1.0 if counting.sizes is None else counting.sizes, np.float64)
    y, sizes = whole_counts(y, sizes, law, partial(_place, coordinates))
    if len(kept := np.flatnonzero(sizes)) < len(y):
        text = f"Left out {counted(len(y) - len(kept), 'row')} with no {law.size}."
        if len(kept) < MIN_POINTS:
            raise TooFewPoints(f"There are too few points. {text}")
        coordinates, y, sizes = (
            {n: own[kept] for n, own in coordinates.items()},
            y[kept],
            sizes[kept],
        )
        null, tolerance = (np.asarray(o)[kept] if is_pointwise(o) else o for o in (null, tolerance))
        labels = {name: None if own is None else own[kept] for name, own in labels.items()}
        notes.append(Note("no size", text))
    curve: Curve | None
    if isinstance(null, Fitted):
        used = _used(null, coordinates, fitting)
        found = fit_counts(null, _variables(coordinates), y, sizes, law, used)
        _check_defined(found.values, coordinates)
        curve, rates = Curve(found.equation, found.curve), found.values
        if null.loss == "squares" or null.weights not in (None, "auto", "none"):
            notes.append(Note("fit", "Counts are fitted by likelihood, with no weights or loss."))
    else:
        found, (curve, rates) = None, _fixed(null, coordinates, fixed)
    rates = rates_in_range(rates, sizes, law, partial(_place, coordinates))
    counts = Counts.of(y, sizes, rates, counting, found)
    counts = replace(counts, band=band_for(tolerance, rates), notes=tuple(notes))
    sample = _sorted(coordinates, counts, curve, labels)
    return _with_extra_spread(sample) if counting.allows_extra else sample


def _with_extra_spread(sample: Sample) -> Sample:
    r = sample.counts
    assert r
    if found := sample.dispersion:
        return replace(
            sample, residuals=replace(r, inflation=found.inflation, freedom=found.freedom)
        )
    if r.law.top == 1 and r.sizes.max() == 1:
        text = "Single yes/no outcomes can have no extra spread, so none was allowed for."
        return replace(sample, notes=(*sample.notes, Note("dispersion", text)))
    raise InputError(
        f"Extra spread cannot be judged from these data: that takes {FEWEST} rows or more, and "
        "some events. Leave out dispersion."
    )


def _sorted(
    coordinates: dict[str, Coordinate],
    residuals: Residuals,
    curve: Curve | None,
    labels: dict[str, Ints | None],
) -> Sample:
    if (limits := labels.pop("limits", None)) is not None:
        residuals = residuals.with_limits(limits)
    residuals, order = residuals.in_order(*(own.position for own in coordinates.values()))
    ordered = tuple(own[order] for own in coordinates.values())
    name = curve.name if curve else "given values"
    known: dict[str, Any] = {key: own[order] for key, own in labels.items() if own is not None}
    return Sample(ordered, residuals, curve, name, notes=residuals.notes, **known)


def _variables(coordinates: dict[str, Coordinate]) -> dict[str, Floats]:
    return {name: own.argument for name, own in coordinates.items()}


def _fixed(
    null: Any, coordinates: dict[str, Coordinate], fixed: Callable[[Any], Curve]
) -> tuple[Curve | None, Floats]:
    curve = None if is_pointwise(null) else fixed(null)
    reference = curve.values(*_variables(coordinates).values()) if curve else np.asarray(null)
    _check_defined(reference, coordinates)
    return curve, reference


def _used(null: Fitted, coordinates: dict[str, Coordinate], fitting: Fitting) -> Bools | None:
    if null.on and "x" not in coordinates:
        raise InputError("A surface is fitted on all its points. Leave out the range to fit on.")
    return points_within(null.on, coordinates["x"]) if null.on else fitting.used


def _place(coordinates: dict[str, Coordinate], point: int) -> str:
    return ", ".join(f"{name} = {x_text(x.values[point])}" for name, x in coordinates.items())


def _check_defined(reference: Floats, coordinates: dict[str, Coordinate]) -> None:
    if len(undefined := np.flatnonzero(~np.isfinite(reference))):
        raise InputError(
            f"The reference curve is undefined or infinite at {counted(len(undefined), 'point')}, "
            f"first at {_place(coordinates, undefined[0])}. Change the curve, or leave those rows "
            "out."
        )
