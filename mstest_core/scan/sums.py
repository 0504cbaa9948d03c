"""The engine for M = sum v s / sqrt(number of points), whose v are the same in every set.

Each M is the difference of two running sums: one step for each set, whatever its size. The sums are
exact in float32 if the v are multiples of `STEP`, so a short set loses nothing to a long past.
"""

import numpy as np
from numpy.typing import NDArray

from mstest_core.arrays import Bits, Floats, Ints, Singles
from mstest_core.scan.draws import Draws, unpack
from mstest_core.scan.interface import Family, Scan
from mstest_core.scan.intervals import COUNT, member
from mstest_core.scan.jit import compiled
from mstest_core.scan.lanes import WIDTH, load, magnitude, maximum, repeat, rows, store
from mstest_core.scan.pool import Progress, each

STEP = 1 / 8


def scan(terms: Floats, family: Family, draws: Draws, progress: Progress, signed: bool) -> Scan:
    """Return M for every set, and each resample's largest score.

    `terms` are the observed v s. If `signed`, the maxima are of M itself and not of its size.
    """
    strips, v = family.strips, np.abs(terms).astype(np.float32)
    factors = _factors(family)

    def simulate(words: Bits) -> Singles:
        return _maxima(v, words, draws.pool, *strips, *factors, signed)

    maxima = np.concatenate([[], *each(simulate, list(draws.words), progress)])
    return Scan(_statistics(terms, *strips, len(family)), maxima)


def maxima(terms: Floats, family: Family, signed: bool) -> Floats:
    """Return the largest score of each row. Sixty-four at a time serve as a pool of multipliers."""
    count, n = terms.shape
    ones, places = np.ones(n, np.float32), np.arange(n, dtype=np.uint64) * np.uint64(WIDTH)
    found, factors = [], _factors(family)
    for begin in range(0, count, WIDTH):
        pool = np.zeros((n, WIDTH), np.float32)
        pool[:, : count - begin] = terms[begin : begin + WIDTH].T
        found.append(_maxima(ones, places, pool.ravel(), *family.strips, *factors, signed))
    return np.concatenate(found, dtype=np.float64)[:count]


def sizes(family: Family) -> NDArray[np.int32]:
    """Return the number of points in each set."""
    return _sizes(*family.strips, len(family))


def _factors(family: Family) -> tuple[Singles, Singles]:
    """Return 1 / sqrt(points) and the penalty, indexed by the number of points minus one."""
    roots = np.sqrt(np.arange(1, len(family.penalties) + 1))
    return (1 / roots).astype(np.float32), family.penalties.astype(np.float32)


@compiled
def _running(values: Floats, cell: Ints, begin: int, end: int, cells: int) -> tuple[Floats, Ints]:
    """Return within one strip the sum of the values, and the number of points, before each cell."""
    S, before = np.zeros(cells + 1), np.zeros(cells + 1, np.int64)
    for i in range(begin, end):
        S[cell[i] + 1] += values[i]
        before[cell[i] + 1] += 1
    for c in range(cells):
        S[c + 1] += S[c]
        before[c + 1] += before[c]
    return S, before


@compiled
def _statistics(
    terms: Floats, begin: Ints, end: Ints, cell: Ints, runs: Ints, count: int
) -> Floats:
    M, number, cells = np.zeros(count), 0, np.arange(cell.max() + 2)
    for strip in range(len(begin)):
        S, before = _running(terms, cell, begin[strip], end[strip], len(cells) - 1)
        for run in range(len(runs)):
            for place in range(runs[run, COUNT]):
                j, k = member(cells, runs, run, place)
                M[number] = (S[k + 1] - S[j]) / np.sqrt(max(before[k + 1] - before[j], 1))
                number += 1
    return M


@compiled
def _sizes(begin: Ints, end: Ints, cell: Ints, runs: Ints, count: int) -> NDArray[np.int32]:
    found, number, cells = np.zeros(count, np.int32), 0, np.arange(cell.max() + 2)
    nothing = np.zeros(len(cell))
    for strip in range(len(begin)):
        before = _running(nothing, cell, begin[strip], end[strip], len(cells) - 1)[1]
        for run in range(len(runs)):
            for place in range(runs[run, COUNT]):
                j, k = member(cells, runs, run, place)
                found[number] = before[k + 1] - before[j]
                number += 1
    return found


@compiled
def _maxima(
    v: Singles,
    words: Bits,
    pool: Singles,
    begin: Ints,
    end: Ints,
    cell: Ints,
    runs: Ints,
    scales: Singles,
    penalties: Singles,
    signed: bool,
) -> Singles:
    """Return max over the sets of |M| - penalty, under 64 resamples."""
    count = cell.max() + 1
    S, before, cells = rows(count + 1), np.zeros(count + 1, np.int64), np.arange(count + 1)
    best = repeat(-np.inf)
    for strip in range(len(begin)):
        S[:], before[:] = 0, 0
        for i in range(begin[strip], end[strip]):
            store(S, cell[i] + 1, load(S, cell[i] + 1) + v[i] * unpack(words[i], pool))
            before[cell[i] + 1] += 1
        for c in range(count):
            store(S, c + 1, load(S, c + 1) + load(S, c))
            before[c + 1] += before[c]
        for run in range(len(runs)):
            for place in range(runs[run, COUNT]):
                j, k = member(cells, runs, run, place)
                others = before[k + 1] - before[j] - 1
                if others > 0:
                    size = magnitude(load(S, k + 1) - load(S, j), signed)
                    best = maximum(best, size * scales[others] - penalties[others])
    result = rows(1)
    store(result, 0, best)
    return result
