"""Where some points lie and how far off they are, in words."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from mstest_core.arrays import Bools, Floats, Ints
from mstest_core.curves.scatter import local_errors, places_of, rounding_step, typical_size
from mstest_core.labels import events_text, listed, size_text, span_text, x_text
from mstest_core.results.evidence import Core, level_of
from mstest_core.sample.places import place
from mstest_core.sample.sample import Sample

_MOST_LISTED, _MOST_PARTS, _FEWEST_IN_A_PART = 3, 4, 5
_PARTS_OF_THE_REST = 8


def span_of(sample: Sample, points: Ints) -> str:
    """Return words such as "from 3 to 8" or "at 5", for a range of a curve."""
    start, end = sample.x.values[points[[0, -1]]]
    return f"{'at' if start == end else 'from'} {span_text(start, end)}"


def events_of(sample: Sample, points: Ints) -> str:
    r = sample.residuals
    return events_text(int(r.y[points].sum()), r.reference[points].sum())


class Departure(NamedTuple):
    """The parts of a sentence on a core."""

    size: str  # as in "about 2 below"
    place: str  # as in "from 3 to 8"
    peak: str = ""  # as in " (5 from 7 to 8)", where a part is clearly further off


def departure_of(sample: Sample, core: Core) -> Departure:
    """Return the words for a core. A few x values with unlike sizes are named one by one."""
    points, direction = core.points, "above" if core.side > 0 else "below"
    where = span_of(sample, points) if sample.shape == "curve" else place(sample, points)
    if not core.offset:
        return Departure(direction, where)
    if is_a_bound(sample, points):
        return Departure(f"at least {size_text(core.offset)} {direction}", where)
    if sample.shape != "curve" or sample.counts:
        return Departure(f"about {size_text(core.offset)} {direction}", where)
    offsets, unit = _offsets(sample, points)
    usual = abs(level_of(sample, offsets, points) if unit else core.offset)
    size, places = (
        f"about {size_text(usual)}{unit} {direction}",
        places_of(sample.x.position[points]),
    )
    is_listed = places[-1] < _MOST_LISTED and len(points) >= 2 * (places[-1] + 1)
    count = int(np.clip(len(points) // 3, 1, _MOST_PARTS))
    parts = places if is_listed else places * count // (places[-1] + 1)
    sizes, counts = (
        core.side * _levels(sample, offsets, points, parts),
        np.unique(parts, return_counts=True)[1],
    )
    error = 1.5 * typical_size(local_errors(places, offsets)).item() / np.sqrt(counts.min())
    least = sizes.min() if is_listed else usual
    if sizes.max() < max(1.5 * least, least + 3 * error):
        return Departure(size, where)
    if is_listed and sizes.min() > 0:
        where = "at " + listed([x_text(x) for x in sample.x.values[points].unique()])
        return Departure(f"{listed([size_text(one) + unit for one in sizes])} {direction}", where)
    farthest = span_of(sample, points[parts == np.unique(parts)[sizes.argmax()]])
    return Departure(size, where, f" ({size_text(sizes.max())}{unit} {farthest})")


def is_a_bound(sample: Sample, points: Ints) -> bool:
    """Return whether half of these readings, or of one group's there, lie beyond a limit."""
    if sample.limits is None:
        return False
    if not (groups := sample.groups):
        return bool(np.mean(sample.limits[points] != 0) >= 0.5)
    start, end = sample.x.position[points[[0, -1]]]
    inside = (start <= groups.x.position) & (groups.x.position <= end)
    return bool(
        pd.Series(sample.limits[inside] != 0).groupby(groups.second[inside]).mean().max() >= 0.5
    )


def _offsets(sample: Sample, points: Ints) -> tuple[Floats, str]:
    """Return the residuals and their unit: percent, where y looks like an amount.

    An amount is positive and spans a factor of 3 or more. Near zero, a little noise would be many
    percent, unless the noise is in proportion too.
    """
    r = sample.residuals
    low, high = np.quantile(r.reference, [0.05, 0.95])
    residuals, reference = r.values[points], r.reference[points]
    is_amount = low > -high / 50 and high > 3 * low and reference.min() > 0
    is_weighted = bool(r.fit and r.fit.spreads is not None)
    if is_amount and (is_weighted or reference.min() > high / 5):
        shares = residuals / reference
        if np.quantile(np.abs(shares), 0.8) < 1:
            return 100 * shares, "%"
    return residuals, ""


def largest_departure(sample: Sample, kept: Bools) -> float:
    """Return how far the local level of these points strays at most, in a fit's `units`."""
    r, points = sample.residuals, np.flatnonzero(kept)
    parts = _parts_of(sample, points)
    if counts := sample.counts:
        excess, sizes = (np.bincount(parts, of[points]) for of in (counts.values, counts.sizes))
        return float(np.abs(excess[sizes > 0] / sizes[sizes > 0]).max())
    return float(np.abs(_levels(sample, (r.values / r.units)[points], points, parts)).max())


def closeness_text(sample: Sample, kept: Bools, cores: list[Core]) -> str:
    """Return how closely these points follow the curve, as in "3%".

    That covers their local level, any core among them, and three in four of the points.
    """
    points = np.flatnonzero(kept)
    inside = [core.points for core in cores if kept[core.points].all()]
    if sample.counts:
        rates = (abs(sample.counts.typical(core)) for core in inside)
        return size_text(max([largest_departure(sample, kept), *rates]))
    offsets, unit = _offsets(sample, points)
    sizes = [*_levels(sample, offsets, points, _parts_of(sample, points))]
    sizes += [level_of(sample, offsets[np.isin(points, core)], core) for core in inside]
    if sample.subjects is None:  # subjects scatter about the curve by their nature
        sizes.append(np.quantile(np.abs(offsets), 0.75))
    if not unit:  # rounded readings show nothing finer than half a step
        sizes.append(rounding_step(sample.residuals.y) / 2)
    return size_text(np.abs(sizes).max()) + unit


def _parts_of(sample: Sample, points: Ints) -> Ints:
    """Return each point's part: its x value where a few are repeated, and else its eighth."""
    places = places_of(sample.x.position[points])
    if len(points) >= 2 * (places[-1] + 1) and places[-1] < 2 * _PARTS_OF_THE_REST:
        return places
    count = np.clip(len(points) // _FEWEST_IN_A_PART, 1, _PARTS_OF_THE_REST)
    return places * count // (places[-1] + 1)


def _levels(sample: Sample, offsets: Floats, points: Ints, parts: Ints) -> Floats:
    """Return the level of each part. That of a few replicates is their mean."""
    members = (parts == part for part in np.unique(parts))
    return np.array(
        [
            offsets[one].mean()
            if one.sum() < _FEWEST_IN_A_PART
            else level_of(sample, offsets[one], points[one])
            for one in members
        ]
    )
