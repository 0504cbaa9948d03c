"""The engine for resamples that have ranks of their own, as after a refit.

Each resample's points are met from the smallest magnitude up, so that a point's rank in a set is
the number of points that the set has met so far. The sets of one width that hold a point have
consecutive numbers, so one step serves FEW of them.

A set with k weighted points cannot have |T| above sqrt(k). Short sets are the most numerous, and in
a large sample that is below their penalty. So the sets are sorted into tiers by the highest score
that they can reach, and a tier is scanned only if those before it leave it a chance.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mstest_core.arrays import Bits, Floats, Ints, Singles
from mstest_core.scan.interface import Family, Kernel
from mstest_core.scan.jit import compiled
from mstest_core.scan.lanes import FEW, load_few, prefetch, store_few
from mstest_core.scan.weights import flat_points

_REACHES = (1.2, 0.5, 0.0, -0.5)  # between the tiers
_AHEAD = 4  # points
_SPELL, _MOST_SPELLS = 500, 100  # a spell has at least so many points
_HEAVIEST = 2.0**30  # weight of a set; the squares of far lighter ones then stay within float32
_ONES = np.repeat(np.array([1, 0], np.float32), FEW)
_TIERED = 200  # points; with fewer, tiers save nothing

Steps = NDArray[np.uint32]


class Tier(NamedTuple):
    """Point i has the steps `starts[i]` to `starts[i + 1] - 1`.

    Step t is for FEW sets, with the weights from `psi[FEW t]` on. `steps[t]` is FEW times the
    number of the first, plus how many of them at the end do not hold the point.
    """

    starts: Ints
    steps: Steps
    psi: Singles
    penalties: Floats


class _Sets(NamedTuple):
    """Their points and weights lie end to end."""

    points: NDArray[np.int32]
    psi: Singles
    sizes: Ints
    penalties: Floats
    reaches: Floats


Memberships = list[tuple[float, Tier]]  # each with its reach


def memberships(x: Floats, family: Family, kernel: Kernel) -> Memberships:
    tiers: dict[int, list[_Sets]] = {}
    for block in family.blocks():
        for place, sets in _by_tier(x, family, kernel, block).items():
            tiers.setdefault(place, []).append(sets)
    return [_tier(len(x), tiers[place]) for place in sorted(tiers)]


def _by_tier(x: Floats, family: Family, kernel: Kernel, block: Any) -> dict[int, _Sets]:
    piece = family.piece(block, x, kernel)
    sizes, begins = np.diff(piece.starts), piece.starts[:-1]
    points = np.arange(len(x), dtype=np.int32)[piece.points][flat_points(piece.first, piece.starts)]
    units = np.maximum(np.maximum.reduceat(np.abs(piece.psi), begins), 1e-300)
    psi = (piece.psi / np.repeat(units, sizes) * _HEAVIEST).astype(np.float32)
    penalties = family.penalties[sizes - 1]
    reaches = np.sqrt(np.add.reduceat(1.0 * (psi != 0), begins)) - penalties
    places, tiers = np.digitize(reaches, _REACHES) * (len(x) >= _TIERED), {}
    for place in np.unique(places):
        inside = np.repeat(members := places == place, sizes)
        tiers[place] = _Sets(
            points[inside], psi[inside], sizes[members], penalties[members], reaches[members]
        )
    return tiers


def _tier(n: int, parts: list[_Sets]) -> tuple[float, Tier]:
    sets = _Sets(*map(np.concatenate, zip(*parts, strict=True)))
    parts.clear()  # to free their memory
    return sets.reaches.max(), Tier(*_steps(n, sets.points, sets.psi, sets.sizes), sets.penalties)


@compiled
def _steps(
    n: int, points: NDArray[np.int32], weights: Singles, sizes: Ints
) -> tuple[Ints, Steps, Singles]:
    """Return the steps, made from the points and the weights of each set in turn.

    The first pass only counts.
    """
    starts = np.zeros(n + 1, np.int64)
    steps, psi = np.zeros(0, np.uint32), np.zeros(0, np.float32)
    for is_filling in (False, True):
        step, first, last, entry = starts[:n] - 1, np.full(n, -FEW), np.full(n, -2), 0
        for t in range(len(sizes)):
            for i in points[entry : entry + sizes[t]]:
                if t > last[i] + 1 or t == first[i] + FEW:
                    step[i], first[i] = step[i] + 1, t
                if is_filling:
                    steps[step[i]] = FEW * first[i] + (first[i] + FEW - 1 - t)
                    psi[FEW * step[i] + t - first[i]] = weights[entry]
                last[i], entry = t, entry + 1
        if not is_filling:
            starts[1:] = np.cumsum(step + 1)
            steps = np.zeros(starts[n], np.uint32)
            psi = np.zeros(FEW * starts[n], np.float32)
    return starts, steps, psi


class _Queues(NamedTuple):
    """For each resample: the points from the smallest up, with their size ranks and signs."""

    points: Ints
    size_ranks: Ints
    signs: Floats  # in float32 a tiny one would become zero, and lose its weight


def maxima(members: Memberships, size_ranks: Ints, signs: Floats, signed: bool = False) -> Floats:
    """Return T_n for each row of `size_ranks` and `signs`. `signed` is as in `Points`.

    With the shape (rows, copies, n), each set's T_jk is first averaged over a row's copies.
    """
    best, are_signs = np.full(len(size_ranks), -np.inf), np.abs(signs).max(initial=0) <= 1
    size_ranks, signs = (
        size_ranks.reshape(-1, size_ranks.shape[-1]),
        signs.reshape(-1, size_ranks.shape[-1]),
    )
    queues = _by_size(np.ascontiguousarray(size_ranks), np.ascontiguousarray(signs))
    for reach, tier in members:
        _raise(best, reach if are_signs else np.inf, tier, queues, signed)
    return best


@compiled
def _by_size(size_ranks: Ints, signs: Floats) -> _Queues:
    """Return the queues, sorted by counting."""
    queues = _Queues(np.empty_like(size_ranks), np.empty_like(size_ranks), np.empty_like(signs))
    for b in range(len(size_ranks)):
        of_the_sample, order = size_ranks[b], queues.points[b]
        places = np.zeros(of_the_sample.max() + 2, np.int64)
        for size_rank in of_the_sample:
            places[size_rank + 1] += 1
        for size_rank in range(1, len(places)):
            places[size_rank] += places[size_rank - 1]
        for i, size_rank in enumerate(of_the_sample):
            order[places[size_rank]] = i
            places[size_rank] += 1
        for place, i in enumerate(order):
            queues.size_ranks[b, place], queues.signs[b, place] = of_the_sample[i], signs[b, i]
    return queues


@compiled
def _raise(maxima: Floats, reach: float, tier: Tier, queues: _Queues, signed: bool) -> None:
    """Raise each maximum to that over the sets of |sum psi s R| / sqrt(sum psi^2 R^2) - penalty.

    Points that tie are counted half before they are ranked and half after, which gives mid-ranks.
    The two sums run in float32 for a spell, and are then taken into `totals`.
    """
    n, size, starts = queues.points.shape[1], len(tier.penalties) + FEW, tier.starts
    met, recent = np.empty(size, np.float32), np.zeros((2, size), np.float32)
    totals, spell = np.empty((2, size)), max(_SPELL, n // _MOST_SPELLS)
    spans = np.zeros((n + _AHEAD, 2), np.uint64)  # of the steps of each point in the queue
    copies, average = len(queues.points) // max(len(maxima), 1), np.zeros(size)
    for b in range(len(queues.points)):
        row, copy = divmod(b, copies)
        if maxima[row] >= reach:
            continue
        for place, i in enumerate(queues.points[b]):
            spans[place, 0], spans[place, 1] = starts[i], starts[i + 1]
        met[:], totals[:] = 0, 0
        size_ranks, signs, begin, due = queues.size_ranks[b], queues.signs[b], 0, min(spell, n)
        while begin < n:
            end, tied = _stretch(size_ranks, begin)
            together = spans[begin:end]
            if tied:
                _count_half(tier.steps, together, met)
            while begin < end:
                stop = min(end, due)
                _meet(tier.steps, tier.psi, spans[begin:], signs[begin:stop], tied, met, recent)
                if stop == due:
                    _take_in(totals, recent)
                    due = min(due + spell, n)
                begin = stop
            if tied:
                _count_half(tier.steps, together, met)
        if copies > 1:
            _average(average, totals, copy)
        if copy == copies - 1:
            maxima[row] = _highest(maxima[row], totals[0], totals[1], tier.penalties, signed)


@compiled
def _average(average: Floats, totals: Floats, earlier: int) -> None:
    """Take one more copy's T into the `average`, and leave that in `totals`, over a root of 1."""
    for t in range(len(average)):
        T = totals[0, t] / np.sqrt(totals[1, t]) if totals[1, t] > 0 else 0.0
        average[t] = (earlier * average[t] + T) / (earlier + 1)
        totals[0, t], totals[1, t] = average[t], 1.0


@compiled
def _stretch(size_ranks: Ints, begin: int) -> tuple[int, bool]:
    """Return the end of a tie, or of the points before the next one; and which of the two it is."""
    n, end = len(size_ranks), begin + 1
    while end < n and size_ranks[end] == size_ranks[begin]:
        end += 1
    if end > begin + 1:
        return end, True
    while end < n and (end + 1 == n or size_ranks[end] != size_ranks[end + 1]):
        end += 1
    return end, False


@compiled
def _meet(
    steps: Steps, psi: Singles, spans: Bits, signs: Floats, tied: bool, met: Singles, sums: Singles
) -> None:
    """Add the terms of these points to the numerators and to the sums of squares."""
    numerator, squares = sums[0], sums[1]
    own_share, count = (0.5, 0.0) if tied else (1.0, 1.0)
    for place in range(len(signs)):
        s, ahead = signs[place], np.int64(spans[place + _AHEAD, 0])
        prefetch(steps, ahead)  # the points come in no order, so the processor cannot guess
        prefetch(steps, ahead + 16)
        active = 1.0 if s != 0 else 0.0
        for step in range(spans[place, 0], spans[place, 1]):
            prefetch(psi, FEW * ahead)
            (t, holding), ahead = _sets(steps[step]), ahead + 1
            before = load_few(met, t)
            term = load_few(psi, FEW * np.int64(step)) * (before + own_share) * active
            store_few(met, t, before + holding * count)
            store_few(numerator, t, load_few(numerator, t) + term * s)
            store_few(squares, t, load_few(squares, t) + term * term)


@compiled
def _count_half(steps: Steps, spans: Bits, met: Singles) -> None:
    for place in range(len(spans)):
        for step in range(spans[place, 0], spans[place, 1]):
            t, holding = _sets(steps[step])
            store_few(met, t, load_few(met, t) + holding * 0.5)


@compiled
def _sets(step: np.uint32) -> tuple[np.int64, Any]:
    """Return the first of a step's FEW sets,
    and `Lanes` with a one for each that holds the point.
    """
    return np.int64(step) // FEW, load_few(_ONES, np.int64(step) % FEW)


@compiled
def _take_in(totals: Floats, recent: Singles) -> None:
    for row in range(len(totals)):
        for t in range(totals.shape[1]):
            totals[row, t] += recent[row, t]
            recent[row, t] = 0


@compiled
def _highest(
    best: float, numerator: Floats, squares: Floats, penalties: Floats, signed: bool
) -> float:
    for t in range(len(penalties)):
        bar = best + penalties[t]
        if bar < 0 or not numerator[t] ** 2 <= bar * bar * squares[t]:  # saves most roots
            T = numerator[t] / np.sqrt(squares[t]) if squares[t] > 0 else 0.0
            best = max(best, (T if signed else abs(T)) - penalties[t])
    return best
