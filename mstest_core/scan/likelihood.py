"""The engine for counts: the signed root of a set's likelihood ratio.

    Poisson     T^2 = D(O, E)                  D(O, E) = 2 [O log(O / E) - (O - E)]
    Binomial    T^2 = D(O, E) + D(N - O, N - E)

O events were observed and E expected, in N trials. All are differences of running sums, so the
logarithm is the only dear step. Few sets need it: D <= (O - E)^2 / v for a v that costs two
additions, and most sets fall short of the best score so far even by that bound.
"""

from typing import Any, NamedTuple

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.scan.interface import Family
from mstest_core.scan.intervals import COUNT, member
from mstest_core.scan.jit import compiled, compiled_sum

LANES = 16  # samples that are scanned together
_NEVER = 1e-100  # stands for an E of zero, so that an impossible event scores high, not infinite


class Tally(NamedTuple):
    """By point. There may be several samples, one to a row; they may share what was expected."""

    observed: Floats
    expected: Floats
    room: Floats | None  # the failures that were expected, if there are trials


def statistics(tally: Tally, family: Family) -> Floats:
    """Return T for every set, of one sample."""
    return _statistics(*tally, *family.strips, len(family))


def maxima(tally: Tally, family: Family, side: int) -> Floats:
    """Return for each row the largest |T| - penalty; or of side * T, if `side` is not 0."""
    count, found = len(tally.observed), []
    for begin in range(0, count, LANES):
        batch = Tally(*(_batch(term, begin) for term in tally))
        found.append(_maxima(*batch, *family.strips, family.penalties, side))
    return np.concatenate(found)[:count]


def _batch(values: Floats | None, begin: int) -> Any:
    if values is None or values.ndim == 1:
        return values
    rows = np.ascontiguousarray(values[begin : begin + LANES], np.float64)
    return rows if len(rows) == LANES else np.resize(rows, (LANES, rows.shape[1]))


@compiled
def _deviance(d: float, E: float) -> float:
    """Return D, from d = O - E."""
    E = max(E, _NEVER)
    return 2 * max((E + d) * np.log1p(d / E) - d, 0.0) if d > -E else 2 * E


@compiled
def _least_variance(d: float, E: float) -> float:
    """Return the v of the bound.

    The first term serves d < 0, and the last an O thousands of times E.
    """
    return max(min(min(E + d / 2, E + d / 16), 500 * E), 0.0)


@compiled
def _exact_running(values: Floats, cell: Ints, begin: int, end: int, cells: int) -> Floats:
    """Return the sums before each cell, and beside them what rounding lost (Knuth's two-sum): the
    far tail of a decay keeps its digits.
    """
    S = np.zeros((cells + 1, 2))
    for i in range(begin, end):
        S[cell[i] + 1, 0] += values[i]
    for c in range(cells):
        before, added = S[c, 0], S[c + 1, 0]
        total = before + added
        taken = total - before
        S[c + 1, 0], S[c + 1, 1] = total, S[c, 1] + ((before - (total - taken)) + (added - taken))
    return S


@compiled
def _exact_sum(S: Floats, j: int, k: int) -> float:
    return (S[k + 1, 0] - S[j, 0]) + (S[k + 1, 1] - S[j, 1])


@compiled
def _statistics(
    observed: Floats,
    expected: Floats,
    room: Floats | None,
    begin: Ints,
    end: Ints,
    cell: Ints,
    runs: Ints,
    count: int,
) -> Floats:
    T, number, cells = np.zeros(count), 0, np.arange(cell.max() + 2)
    excess = observed - expected
    for strip in range(len(begin)):
        where = cell, begin[strip], end[strip], len(cells) - 1
        D, E = _exact_running(excess, *where), _exact_running(expected, *where)
        F = E if room is None else _exact_running(room, *where)
        for run in range(len(runs)):
            for place in range(runs[run, COUNT]):
                j, k = member(cells, runs, run, place)
                d = _exact_sum(D, j, k)
                square = _deviance(d, _exact_sum(E, j, k))
                if room is not None:
                    square += _deviance(-d, _exact_sum(F, j, k))
                T[number] = np.sign(d) * np.sqrt(square)
                number += 1
    return T


@compiled
def _sums_for(values: Floats, cells: int) -> Floats:
    if values.ndim == 1:
        return np.empty(cells + 1)
    return np.empty((cells + 1, LANES))


@compiled
def _fill(S: Floats, values: Floats, cell: Ints, begin: int, end: int) -> None:
    """Write the running sums of one strip, with a lane for each sample."""
    S[:] = 0
    if values.ndim == 1:
        for i in range(begin, end):
            S[cell[i] + 1] += values[i]
        for c in range(1, len(S)):
            S[c] += S[c - 1]
    else:
        for i in range(begin, end):
            for lane in range(LANES):
                S[cell[i] + 1, lane] += values[lane, i]
        for c in range(1, len(S)):
            for lane in range(LANES):
                S[c, lane] += S[c - 1, lane]


@compiled
def _sum(S: Floats, j: np.uint64, beyond: np.uint64, lane: int) -> float:
    if S.ndim == 1:
        return S[beyond] - S[j]
    return S[beyond, lane] - S[j, lane]


@compiled_sum
def _maxima(
    observed: Floats,
    expected: Floats,
    room: Floats | None,
    begin: Ints,
    end: Ints,
    cell: Ints,
    runs: Ints,
    penalties: Floats,
    side: int,
) -> Floats:
    count, ones = cell.max() + 1, np.ones(len(cell))
    seen, E, F = _sums_for(observed, count), _sums_for(expected, count), _sums_for(expected, count)
    before, cells = _sums_for(ones, count), np.arange(count + 1)
    best = np.full(LANES, -penalties[-1])  # what the set of all points scores at least
    for strip in range(len(begin)):
        where = cell, begin[strip], end[strip]
        _fill(seen, observed, *where)
        _fill(E, expected, *where)
        _fill(before, ones, *where)
        if room is not None:
            _fill(F, room, *where)
        for run in range(len(runs)):
            for place in range(runs[run, COUNT]):
                first, last = member(cells, runs, run, place)
                j, k = np.uint64(first), np.uint64(last + 1)
                points = int(before[k] - before[j])
                if not points:
                    continue
                penalty, hopeful = penalties[points - 1], 0
                for lane in range(LANES):
                    e = _sum(E, j, k, lane)
                    d = _sum(seen, j, k, lane) - e
                    v, bar = _least_variance(d, e), best[lane] + penalty
                    if room is None:
                        hopeful |= (d * d > bar * bar * v) << lane
                    else:
                        w = _least_variance(-d, _sum(F, j, k, lane))
                        hopeful |= (d * d * (v + w + _NEVER) > bar * bar * v * w) << lane
                for lane in range(LANES if hopeful else 0):
                    if hopeful >> lane & 1:
                        e = _sum(E, j, k, lane)
                        d = _sum(seen, j, k, lane) - e
                        if side * d >= 0:
                            square = _deviance(d, e)
                            if room is not None:
                                square += _deviance(-d, _sum(F, j, k, lane))
                            best[lane] = max(best[lane], np.sqrt(square) - penalty)
    return best
