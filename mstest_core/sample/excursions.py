"""Neighbouring points that lie far off together: what anyone sees, and local ranks do not.

Heavy tails and uneven spread also put points far off. So a group counts only if it is far off for
its own neighbourhood, and if shuffled neighbours would seldom bring such values together.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.sample.noise import MEDIAN_SIZE, neighbour_order
from mstest_core.sample.sample import Sample

CHANCE = 0.01  # the expected number of groups that pure noise may give in a whole sample
_FEWEST = 3
_EACH, _TYPICAL = 2, 3  # standard deviations: what each point exceeds, and what their median does
_CHUNK = 64
_SHAPES = 3.5  # on a surface, about the factor by which one more point adds to a group's shapes


class Candidate(NamedTuple):
    points: Ints
    near: list[Ints]  # the points beside it, for each direction in which there are some
    around: Ints  # a wider neighbourhood
    log_shapes: float  # of the number of such groups that begin at one point


def excursions(sample: Sample, block: int, symmetric: bool, chance: float = CHANCE) -> list[Ints]:
    """The points of each group, as far beyond any tolerance. Errors may be related in a `block`."""
    x, r, band = sample.positions, sample.residuals.tested, sample.residuals.band
    unit = np.abs(r).max() or 1.0
    r, excess = r / unit, (np.abs(r) - (0 if band is None else band)) / unit
    found = []
    for one in (_runs if x.ndim == 1 else _patches)(x, r, excess):
        if _is_far(one, r, excess):
            expected = (
                np.log(len(r))
                + one.log_shapes
                + _log_chance(one, r, symmetric) / _span(sample, block)
            )
            found += [np.sort(one.points)] * bool(expected <= np.log(chance))
    return found


def _span(sample: Sample, block: int) -> float:
    """How many neighbours are worth one independent point."""
    rho = noise.true_correlation if (noise := sample.noise) and noise.looks_correlated else 0.0
    return max(block, (1 + rho) / (1 - rho))


def _spread(r: Floats) -> float:
    return float(np.median(np.abs(r))) / MEDIAN_SIZE


def _is_far(one: Candidate, r: Floats, excess: Floats) -> bool:
    """At an end of the data the noise may still be growing. The group's own scatter shows that."""
    if not one.near:
        return False
    typical, own = np.median(excess[one.points]), r[one.points]
    loudest = max(_spread(r[side]) for side in one.near)
    if len(one.near) == 1:
        loudest = max(loudest, 2 * np.std(own, ddof=1))
    return bool(typical > max(_TYPICAL * _spread(r[np.hstack(one.near)]), _EACH * loudest))


def _log_chance(one: Candidate, r: Floats, symmetric: bool) -> float:
    """That so many given points of the neighbourhood are all this far off, on either one side."""
    count, side, around = len(one.points), np.sign(r[one.points[0]]), r[one.around]
    least = np.abs(r[one.points]).min()
    as_far, opposite = np.sum(side * around >= least), np.sum(side * around <= -least)
    as_far += max(as_far, opposite) * symmetric  # in size, as if the longer tail were on both sides
    left = np.arange(1, count + 1)
    shuffled = np.log((as_far + left) / (len(around) + left)).sum()
    return float(shuffled + np.log(2) * (1 - count * symmetric))


def _reach(n: int) -> int:
    """The size of the wider neighbourhood."""
    return int(np.clip(n // 4, 48, 2000))


def _runs(x: Floats, r: Floats, excess: Floats) -> Iterator[Candidate]:
    """A run goes on past a single point that falls short."""
    order, n = neighbour_order(x), len(x)
    chunks = np.pad(np.abs(r[order]), (0, -n % _CHUNK), "symmetric").reshape(-1, _CHUNK)
    medians = np.pad(np.median(chunks, axis=1), 1, "edge")
    quietest = np.minimum(medians[1:-1], np.minimum(medians[:-2], medians[2:]))  # not a run's own
    far = excess[order] > _EACH / MEDIAN_SIZE * np.repeat(quietest, _CHUNK)[:n]
    for side in (-1, 1):
        places = np.flatnonzero(far & (side * r[order] > 0))
        breaks = np.flatnonzero(np.diff(places, prepend=-3, append=n + 3) > 2)
        for at in np.flatnonzero(np.diff(breaks) >= _FEWEST):
            run = places[breaks[at] : breaks[at + 1]]
            run = _trimmed(run, excess[order[run]])
            if not _FEWEST <= len(run) <= n / 2:
                continue
            begin, end = run[0], run[-1] + 1
            beside, wide = max(12, 2 * len(run)), max(_reach(n) // 2, 2 * len(run))
            near = (order[max(0, begin - beside) : begin], order[end : end + beside])
            before = min(begin, max(wide, 2 * wide - (n - end)))
            around = np.append(order[begin - before : begin], order[end : end + 2 * wide - before])
            gaps = end - begin - len(run)
            shapes = np.log(2) + gaps * np.log(len(run))
            yield Candidate(order[run], [side for side in near if len(side) >= 5], around, shapes)


def _trimmed(run: Ints, sizes: Floats) -> Ints:
    """Without the noise at its ends: points that are much nearer the reference than the rest."""
    large = np.flatnonzero(sizes >= np.quantile(sizes, 0.75) / 3)
    return run[large[0] : large[-1] + 1]


def _patches(x: Floats, r: Floats, excess: Floats) -> Iterator[Candidate]:
    """Each point's neighbours are the four nearest, with each axis counted in its own values."""
    far = np.flatnonzero(excess > _EACH * _spread(r))
    if len(far) < _FEWEST or len(r) < 12:
        return
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    places = np.column_stack([np.unique(axis, return_inverse=True)[1] for axis in x.T]) * 1.0
    if np.prod(counts := places.max(axis=0) + 1) > 5 * len(r):  # scattered
        places /= counts
    tree, sides = KDTree(places), np.zeros(len(r))
    sides[far] = np.sign(r[far])
    own, other = np.repeat(far, 5), tree.query(places[far], 5)[1].ravel()
    pairs = coo_array((sides[own] == sides[other], (own, other)), (len(r), len(r))).tocsr()
    pairs.eliminate_zeros()
    labels = connected_components(pairs, directed=False)[1]
    for label in np.flatnonzero(np.bincount(labels) >= _FEWEST):
        points = np.flatnonzero(labels == label)
        near, around = (
            np.setdiff1d(
                tree.query(places[points[:: 1 + len(points) // 50]], min(count, len(r)))[1], points
            )
            for count in (20 + len(points), _reach(len(r)) + len(points))
        )
        if len(points) <= len(r) / 2:
            yield Candidate(points, [near, near], around, (len(points) - 1) * np.log(_SHAPES))
