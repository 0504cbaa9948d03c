"""The core of each finding along a curve: the range whose shift best explains the residuals.

A finding is a union of intervals that each hold a deviation somewhere. So it takes in sound points,
its median is diluted, and one effect can come as several findings. The guarantee stays with the
finding; the core is what a person would point at.
"""

from typing import NamedTuple

import numpy as np

from mstest_core.arrays import Ints
from mstest_core.results.evidence import Core, Evidence, correlation_in, offset_of
from mstest_core.results.findings import Findings
from mstest_core.sample.sample import Sample
from mstest_core.scan.intervals import edges_of

_CAP = 3  # standard deviations
_SHIFTS = 2.0 ** np.arange(-3, 7, 0.5)  # times that of the whole finding
_FORGONE = 0.25  # the share of the weaker fragment's gain that joining it may cost


class _Range(NamedTuple):
    begin: int
    end: int  # the point after the last
    gain: float
    findings: tuple[int, ...]


def cores_along(sample: Sample, findings: Findings) -> list[Core]:
    """Return the cores in reading order. The fragments of one effect share theirs."""
    cores, residuals, edges = [], sample.residuals.values, edges_of(sample.x.position)
    for side in {1 if above else -1 for above in findings.above}:
        if sample.counts:
            evidence = Evidence.of_counts(sample, sample.counts.rates, side)
        else:
            evidence = Evidence.of_measurements(sample, residuals, side, _CAP)
        rows = np.flatnonzero(findings.above == (side > 0)).tolist()
        for joined in _joined(_ranges(evidence, findings, rows, edges), evidence, _price(sample)):
            points = np.arange(joined.begin, joined.end)
            cores.append(
                Core(points, side, offset_of(sample, residuals, points, side), joined.findings)
            )
    return sorted(cores, key=lambda core: (core.points[0], core.side))


def with_given(given: list[Core], estimated: list[Core], findings: Findings) -> list[Core]:
    """Return the given cores with the findings that they meet, and the cores of the others."""
    cores, unserved = [], set(range(len(findings)))
    for core in given:
        rows = findings.meeting(core.points, core.side) & unserved
        cores.append(core._replace(findings=tuple(sorted(rows))))
        unserved -= rows
    for core in estimated:
        if rows := unserved.intersection(core.findings):
            cores.append(core._replace(findings=tuple(sorted(rows))))
    return sorted(cores, key=lambda core: (core.points[0], core.side))


def _price(sample: Sample) -> float:
    """Return the gain that a cut must bring: as much as the best of many would by chance."""
    rho = 0.0 if sample.counts else correlation_in(sample)
    return 2 * np.log(len(sample)) * (1 + rho) / (1 - rho)


def _ranges(evidence: Evidence, findings: Findings, rows: list[int], edges: Ints) -> list[_Range]:
    """Return the best range of each of these findings, which stops short of its neighbours."""
    ranges: list[_Range] = []
    for row, following in zip(rows, [*rows[1:], None], strict=True):
        begin, end = findings.points[row][0], findings.points[row][-1] + 1
        low = ranges[-1].end if ranges else 0
        high = edges[-1] if following is None else findings.points[following][0]
        window = edges[np.searchsorted(edges, low) : np.searchsorted(edges, high) + 1]
        ranges.append(_best_range(evidence, window, begin, end)._replace(findings=(row,)))
    return ranges


def _best_range(evidence: Evidence, edges: Ints, begin: int, end: int) -> _Range:
    """Return the range between two of these edges that gains most, and meets `begin` to `end`.

    For a given shift, the best range has the largest sum of its excess less half that shift.
    """
    inside = slice(edges[0], edges[-1])
    excess, weights = (
        np.append(0, np.cumsum(values[inside]))[edges - edges[0]]
        for values in (evidence.excess, evidence.weights)
    )
    usual = np.maximum(evidence.excess[begin:end], 0).sum() / evidence.weights[begin:end].sum()
    candidates = {(begin, end)}
    for shift in usual * _SHIFTS:
        sums = excess - shift / 2 * weights
        starts = np.where(edges < end, sums, np.inf)[:-1]
        rises = np.where(edges[1:] > begin, sums[1:] - np.minimum.accumulate(starts), -np.inf)
        last = int(rises.argmax())
        candidates.add((edges[starts[: last + 1].argmin()], edges[last + 1]))
    gain, first, beyond = max((evidence.gain(slice(*ends)), *ends) for ends in candidates)
    return _Range(int(first), int(beyond), gain, ())


def _joined(ranges: list[_Range], evidence: Evidence, price: float) -> list[_Range]:
    """Return the ranges, with neighbours joined where one range explains them about as well."""
    kept: list[_Range] = []
    for current in ranges:
        while kept:
            before = kept[-1]
            gain = evidence.gain(slice(before.begin, current.end))
            allowed = _FORGONE * min(before.gain, current.gain)
            allowed += min(price, 2 * allowed)
            if gain < before.gain + current.gain - allowed:
                break
            current = _Range(
                before.begin, current.end, gain, kept.pop().findings + current.findings
            )
        kept.append(current)
    return kept
