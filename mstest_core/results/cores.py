"""The core of each finding along a curve: the range whose shift best explains the residuals.

A finding is a union of intervals that each hold a deviation somewhere. So it takes in sound points,
its median is diluted, and one effect can come as several findings. The guarantee stays with the
finding; the core is what a person would point at.
"""

from typing import NamedTuple

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.curves.stretches import noise_before_a_jump
from mstest_core.designs.base import Design
from mstest_core.results.findings import Findings
from mstest_core.sample.evidence import CAP, FAR, Core, Evidence
from mstest_core.scan.intervals import edges_of

_SHIFTS = 2.0 ** np.arange(-3, 7, 0.5)  # times that of the whole finding
_FORGONE = 0.25  # the share of the weaker fragment's gain that joining it may cost


class _Range(NamedTuple):
    begin: int
    end: int  # the point after the last
    gain: float

    @staticmethod
    def of(evidence: Evidence, begin: int, end: int) -> "_Range":
        return _Range(int(begin), int(end), evidence.gain(slice(begin, end)))


def cores_along(design: Design, findings: Findings) -> list[Core]:
    """Return the cores in reading order. Findings can share a core, and cores a finding."""
    cores, residuals, edges = [], design.residuals.values, edges_of(design.x.position)
    for side in {1 if above else -1 for above in findings.above}:
        evidence, price = design.evidence(side, CAP), _price(design)
        rows = np.flatnonzero(findings.above == (side > 0)).tolist()
        uncapped = design.evidence(side, FAR) if design.is_series and design.has_outliers else None
        for joined in _joined(_ranges(evidence, findings, rows, edges), evidence, price):
            for part in _parted(joined, evidence, edges, price):
                points = np.arange(part.begin, part.end)
                if uncapped:
                    points = _from_jump_to_jump(points, uncapped.excess, findings, side)
                shown_by = tuple(sorted(findings.meeting(points, side)))
                cores.append(Core(points, side, design.offset(residuals, points, side), shown_by))
    return sorted(cores, key=lambda core: (core.points[0], core.side))


def _from_jump_to_jump(points: Ints, z: Floats, findings: Findings, side: int) -> Ints:
    """Return a series' core without the mere noise that the cap let in beside a large step."""
    before, after = (noise_before_a_jump(z[way]) for way in (points, points[::-1]))
    inner = points[before : len(points) - after]
    return inner if findings.meeting(inner, side) == findings.meeting(points, side) else points


def with_given(given: list[Core], estimated: list[Core], findings: Findings) -> list[Core]:
    """Return the given cores with the findings that they meet, and the cores of the others."""
    cores, unserved = [], set(range(len(findings)))
    for core in given:
        rows = findings.meeting(core.points, core.side)
        cores.append(core._replace(findings=tuple(sorted(rows))))
        unserved -= rows
    for core in estimated:
        if rows := unserved.intersection(core.findings):
            cores.append(core._replace(findings=tuple(sorted(rows))))
    return sorted(cores, key=lambda core: (core.points[0], core.side))


def _price(design: Design) -> float:
    """Return the gain that a cut must bring: as much as the best of many would by chance."""
    rho = design.serial_correlation
    return 2 * np.log(len(design)) * (1 + rho) / (1 - rho)


def _ranges(evidence: Evidence, findings: Findings, rows: list[int], edges: Ints) -> list[_Range]:
    """Return the best range of each of these findings, which stops short of its neighbours."""
    ranges: list[_Range] = []
    for row, following in zip(rows, [*rows[1:], None], strict=True):
        begin, end = findings.points[row][0], findings.points[row][-1] + 1
        low = ranges[-1].end if ranges else 0
        high = edges[-1] if following is None else findings.points[following][0]
        window = edges[np.searchsorted(edges, low) : np.searchsorted(edges, high) + 1]
        ranges.append(_best_range(evidence, window, begin, end))
    return ranges


def _best_range(evidence: Evidence, edges: Ints, begin: int, end: int) -> _Range:
    """Return the range between two of these edges that gains most, and meets `begin` to `end`.

    For a given shift, the best range has the largest sum of its excess less half that shift.
    """
    excess, weights = _running_sums(evidence, edges)
    usual = np.maximum(evidence.excess[begin:end], 0).sum() / evidence.weights[begin:end].sum()
    candidates = {(begin, end)}
    for shift in usual * _SHIFTS:
        sums = excess - shift / 2 * weights
        starts = np.where(edges < end, sums, np.inf)[:-1]
        rises = np.where(edges[1:] > begin, sums[1:] - np.minimum.accumulate(starts), -np.inf)
        last = int(rises.argmax())
        candidates.add((edges[starts[: last + 1].argmin()], edges[last + 1]))
    return max(
        (_Range.of(evidence, *ends) for ends in sorted(candidates)), key=lambda one: one.gain
    )


def _running_sums(evidence: Evidence, edges: Ints) -> list[Floats]:
    """Return the excess and the weights that lie between the first edge and each."""
    inside = slice(edges[0], edges[-1])
    return [
        np.append(0, np.cumsum(values[inside]))[edges - edges[0]]
        for values in (evidence.excess, evidence.weights)
    ]


def _joined(ranges: list[_Range], evidence: Evidence, price: float) -> list[_Range]:
    """Return the ranges, with neighbours joined where one range explains them about as well."""
    kept: list[_Range] = []
    for current in ranges:
        while kept:
            whole = _Range.of(evidence, kept[-1].begin, current.end)
            if _loss(kept[-1], current, whole) > _allowed_loss(kept[-1], current, price):
                break
            current = whole
            kept.pop()
        kept.append(current)
    return kept


def _parted(whole: _Range, evidence: Evidence, edges: Ints, price: float) -> list[_Range]:
    """Return what is left of the range without the stretches inside it that are clearly sound."""
    waiting, parts = [whole], list[_Range]()
    while waiting:
        halves = _around_a_gap(waiting.pop(), evidence, edges, price)
        (waiting if halves[1:] else parts).extend(halves)
    return parts


def _around_a_gap(whole: _Range, evidence: Evidence, edges: Ints, price: float) -> list[_Range]:
    """Return the ranges before and after the soundest stretch, or the whole if it has none."""
    edges = edges[np.searchsorted(edges, whole.begin) : np.searchsorted(edges, whole.end) + 1]
    if len(edges) < 4:
        return [whole]
    excess, weights = _running_sums(evidence, edges)
    sums = (excess - excess[-1] / weights[-1] / 2 * weights)[1:-1]
    last = int((sums - np.maximum.accumulate(sums)).argmin())
    before = _Range.of(evidence, whole.begin, edges[1 + sums[: last + 1].argmax()])
    after = _Range.of(evidence, edges[1 + last], whole.end)
    is_gap = before.end < after.begin and min(before.gain, after.gain) > price
    if not is_gap or _loss(before, after, whole) <= max(price, _allowed_loss(before, after, price)):
        return [whole]
    return [before, after]


def _loss(before: _Range, after: _Range, whole: _Range) -> float:
    return before.gain + after.gain - whole.gain


def _allowed_loss(before: _Range, after: _Range, price: float) -> float:
    forgone = _FORGONE * min(before.gain, after.gain)
    return forgone + min(price, 2 * forgone)
