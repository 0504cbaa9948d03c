"""The cores of a surface: the few rectangles, lines or the rim that best explain the residuals.

The patch that gains most is taken out, and the search goes on while a further one pays its price.
A patch pulls a fit, and the sound part then seems off the other way. So around a fit the patches
are measured from a baseline: the model fitted to the larger and tighter part of the data.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from mstest_core.arrays import Bools, Floats, Ints
from mstest_core.designs.base import Design
from mstest_core.results.findings import Findings
from mstest_core.sample.evidence import FAR, Core
from mstest_core.sample.excursions import MANY
from mstest_core.sample.places import plate_axes

LEAST_KEPT = 0.4  # the share of the points that a baseline rests on
_MOST_LINES, _MOST_PATCHES = 72, 24
_PRICE_OF_A_LINE = 10
_PLAIN = 100  # the gain of a patch that anyone would see
_FEWEST = 3  # points in a patch


class _Patch(NamedTuple):
    points: Ints
    side: int
    gain: float


def cores_across(design: Design, findings: Findings) -> list[Core]:
    """Return the cores, the strongest first. A finding that is only a fit's pull has none."""
    cells, fit = _cells_of(design), design.residuals.fit
    if fit and fit.used.all() and not design.are_rare_events:
        baseline, patches = _baseline_and_patches(design, cells)
        if cores := _grouped(design, findings, patches, baseline):
            return cores
    reference = design.baseline
    patches = _patches(design, reference, cells)
    cores = _grouped(design, findings, patches, reference)
    cores = [core for core in cores if core.findings or (fit and plate_axes(design.coordinates))]
    for row in sorted(set(range(len(findings))).difference(*(core.findings for core in cores))):
        points, side = findings.points[row], 1 if findings.above[row] else -1
        offset = design.offset(design.residuals.values, points, side)
        cores.append(Core(points, side, offset, (row,)))
    return cores


def plain_patches(design: Design) -> list[Ints]:
    """Return the wells of a plate that are plainly off together, whatever the test says.

    Stripes and other patterns of half the wells make the residuals large everywhere, and neither
    ranks nor the search for excursions then see anything stand out.
    """
    if not plate_axes(design.coordinates) or not design.may_have_excursions:
        return []
    cells, r = _cells_of(design), design.residuals
    if r.fit and r.fit.used.all():
        patches = _baseline_and_patches(design, cells)[1]
    else:
        patches = _patches(design, r.reference, cells)
    return [patch.points for patch in patches if patch.gain > _PLAIN and len(patch.points) >= MANY]


def _cells_of(design: Design) -> Ints:
    """Return each point's line along each axis, as two rows. Many lines are taken together."""
    lines = []
    for coordinate in design.coordinates:
        numbers, values = pd.factorize(coordinate.position, sort=True)
        if len(values) > _MOST_LINES:
            numbers = numbers * min(int(np.sqrt(len(design))) + 1, _MOST_LINES) // len(values)
        lines.append(numbers)
    return np.array(lines)


def _baseline_and_patches(design: Design, cells: Ints) -> tuple[Floats, list[_Patch]]:
    """Return the fit to what no patch covers, and the patches; none if they cover too much."""
    baseline, patches = _through_the_tighter_half(design, cells), list[_Patch]()
    for _ in range(2):
        patches, kept = _patches(design, baseline, cells), np.ones(len(design), bool)
        for patch in patches:
            kept[patch.points] = False
        if kept.mean() < LEAST_KEPT:
            return baseline, []
        baseline = _fitted_to(design, kept)
    return baseline, patches


def _fitted_to(design: Design, kept: Bools) -> Floats:
    r = design.residuals
    assert r.fit
    _, (fitted,), (settled,) = replace(r.fit, used=kept).again(design.readings[None])
    return fitted if settled else r.fit.values


def _through_the_tighter_half(design: Design, cells: Ints) -> Floats:
    """Return the fit that half of the points lie closest to, by least trimmed squares.

    Half of the points make a rough fit, so it is made once more to all that lie near it.
    """
    places = cells / np.maximum(cells.max(axis=1, keepdims=True), 1) - 0.5
    starts = [np.ones(len(design), bool), np.abs(places).max(axis=0) <= 0.36]
    starts += [side * axis >= 0 for axis in places for side in (-1, 1)]
    starts += [side * design.residuals.values > 0 for side in (-1, 1)]
    tried = []
    for kept in (start for start in starts if start.mean() > 0.2):
        for _ in range(3):
            fitted = _fitted_to(design, kept)
            sizes = np.abs(design.residuals_from(fitted) / design.residuals.units)
            usual = np.quantile(sizes, 0.47)  # a median would fall between two equal halves
            kept = sizes <= usual
        tried.append((usual, fitted))
    usual, fitted = min(tried, key=lambda pair: pair[0])
    sizes = np.abs(design.residuals_from(fitted) / design.residuals.units)
    return _fitted_to(design, sizes <= max(usual, 2.5 * np.max(design.spread)))


def _patches(design: Design, reference: Floats, cells: Ints) -> list[_Patch]:
    """Return the patches in the order in which they were taken. The first need not pay."""
    shape = cells.max(axis=1) + 1
    price = 2 * np.log(np.prod(shape * (shape + 1) / 2)) + 2
    sides = {side: design.evidence(side, FAR, reference).on_a_grid(cells) for side in (-1, 1)}
    free, patches = np.ones(len(design), bool), list[_Patch]()
    for _ in range(_MOST_PATCHES):
        tried = (
            _best_patch(shifts, weights * free, side, cells, not design.are_rare_events)
            for side, (shifts, weights) in sides.items()
        )
        patch = max(tried, key=lambda one: one.gain)
        if patch.gain <= (price if patches else 0):
            break
        patch = patch._replace(points=patch.points[free[patch.points]])
        free[patch.points] = False
        if len(patch.points) >= _FEWEST or not design.has_outliers:
            patches.append(patch)
    return patches


def _best_patch(shifts: Floats, weights: Floats, side: int, cells: Ints, is_capped: bool) -> _Patch:
    """Return the patch that gains most under any of a range of shifts.

    No point counts for much more than the shift that is tried. Otherwise a low shift of the whole
    surface would explain two far-off rows better than either row does.
    """
    shape, best = tuple(cells.max(axis=1) + 1), _Patch(np.empty(0, np.int64), side, 0.0)
    flat = np.ravel_multi_index(tuple(cells), shape)
    edges = [axis == line for axis in cells for line in (0, axis.max())]
    rim = np.any(edges, axis=0)
    highest, shift = shifts[weights > 0].max(initial=0), 2 / np.sqrt(len(shifts))
    while shift < highest:
        seen = np.clip(shifts, -2, max(1.3 * shift, 2)) if is_capped else shifts
        gains = weights * (2 * shift * seen - shift**2)
        gain, (top, bottom, left, right) = _best_rectangle(
            np.bincount(flat, gains, np.prod(shape)).reshape(shape)
        )
        inside = (top <= cells[0]) & (cells[0] < bottom) & (left <= cells[1]) & (cells[1] < right)
        if gains[rim].sum() > gain and all(gains[edge].sum() > 0 for edge in edges):
            gain, inside = gains[rim].sum(), rim
        for axis in cells:  # whole rows or columns, which need not be neighbours
            of_lines = np.bincount(axis, gains) - _PRICE_OF_A_LINE
            if of_lines[of_lines > 0].sum() > gain:
                gain, inside = of_lines[of_lines > 0].sum(), of_lines[axis] > 0
        if gain > best.gain:
            best = _Patch(np.flatnonzero(inside), side, float(gain))
        shift *= 1.4 if shift < 10 else 2
    return best


def _best_rectangle(gains: Floats) -> tuple[float, tuple[int, int, int, int]]:
    """Return the largest sum of any rectangle, and its first lines and those after its last."""
    corners = np.pad(gains.cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))
    tops, bottoms = np.triu_indices(len(corners), 1)
    sums = corners[bottoms] - corners[tops]
    rises = sums - np.minimum.accumulate(sums, axis=1)
    strip, right = divmod(int(rises.argmax()), rises.shape[1])
    left = int(sums[strip, : right + 1].argmin())
    return float(rises[strip, right]), (tops[strip], bottoms[strip], left, right)


def _grouped(
    design: Design, findings: Findings, patches: list[_Patch], reference: Floats
) -> list[Core]:
    """Return a core for the patches of about one height: on a plate, or else in one finding."""
    residuals, is_plate = design.residuals_from(reference), bool(plate_axes(design.coordinates))
    cores: list[Core] = []
    for points, side, _ in patches:
        if side * (offset := design.offset(residuals, points, side)) <= 0:
            continue
        rows = findings.meeting(points, side)
        for place, core in enumerate(cores):
            is_linked = is_plate or rows & findings.meeting(core.points, core.side)
            if is_linked and 0.5 <= offset / core.offset <= 2:
                cores[place] = core._replace(points=np.union1d(core.points, points))
                break
        else:
            cores.append(Core(points, side, offset))
    unserved, named = set(range(len(findings))), list[Core]()
    for points, side, *_ in cores:
        rows = findings.meeting(points, side) & unserved
        unserved -= rows
        if rows or is_plate or not named:
            offset = design.offset(residuals, points, side)
            named.append(Core(points, side, offset, tuple(sorted(rows))))
    return named
