"""Neighbouring points that lie far off together: what anyone sees, and local ranks do not.

Heavy tails and uneven spread also put points far off. So a group counts only if it is far off for
its own neighbourhood, and if shuffled neighbours would seldom bring such values together.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.sample.noise import MEDIAN_SIZE, neighbour_order

CHANCE = 0.01  # the expected number of groups that pure noise may give in a whole sample
_FEWEST, MANY = 3, 8  # points
_EACH = 2  # standard deviations, which each point exceeds
_TYPICAL, _TYPICAL_OF_MANY = 3, 2.5  # and their median
_CHUNK = 64
_SHAPES = 3.5  # on a grid, about the factor by which one more cell multiplies a group's shapes


class Candidate(NamedTuple):
    points: Ints
    near: list[Ints]  # the points beside it, for each direction in which there are some
    around: Ints  # a wider neighbourhood
    log_shapes: float  # of the number of such groups that begin at one point


class Excursion(NamedTuple):
    points: Ints
    log_places: float  # of the number of groups like it in the sample
    log_chance: float  # that a given one lies this far to a given side, under symmetric errors
    log_chance_if_skewed: float

    def stands_out(self, chance: float = CHANCE, span: float = 1, skewed: bool = False) -> bool:
        """Return whether noise would seldom give this group.

        `span` neighbours are worth one independent point.
        """
        log_chance = self.log_chance_if_skewed if skewed else self.log_chance
        return bool(self.log_places + log_chance / span <= np.log(chance / 2))


def excursions_in(x: Floats, r: Floats, band: Floats | None) -> list[Excursion]:
    """Return the groups that stand out if the errors are independent.

    With a tolerance only what lies beyond it counts. Within it the truth may wander as it likes, so
    there the steps between neighbours show how noisy the data are.
    """
    unit = np.abs(r).max() or 1.0
    r = r / unit
    noise = np.abs(r)
    if band is not None:
        order, steps = neighbour_order(x), np.empty(len(r))
        steps[order] = np.abs(r[order] - np.roll(r[order], 1)) / np.sqrt(2)
        r = np.sign(r) * np.maximum(np.abs(r) - band / unit, 0)
        noise = np.maximum(np.abs(r), steps)
    found = (
        Excursion(np.sort(one.points), np.log(len(r)) + one.log_shapes, *_log_chances(one, r))
        for one in (_runs if x.ndim == 1 else _patches)(x, r, noise)
        if _is_far(one, r, noise)
    )
    return [one for one in found if one.stands_out()]


def _spread(r: Floats) -> float:
    return float(np.median(np.abs(r))) / MEDIAN_SIZE


def _is_far(one: Candidate, r: Floats, noise: Floats) -> bool:
    """Return whether the group is far off for its neighbourhood.

    At an end of the data the noise may still be growing. The group's own scatter shows that.
    """
    if not one.near:
        return False
    sizes = np.abs(r[one.points])
    usual = _TYPICAL if len(sizes) < MANY else _TYPICAL_OF_MANY
    loudest = max(_spread(noise[side]) for side in one.near)
    if len(one.near) == 1:
        loudest = max(loudest, 2 * np.std(sizes, ddof=1))
    return bool(
        np.median(sizes) > max(usual * _spread(noise[np.hstack(one.near)]), _EACH * loudest)
    )


def _log_chances(one: Candidate, r: Floats) -> tuple[float, float]:
    """Return the log chance of such a group, under symmetric errors and under any.

    The first shuffles the neighbourhood's sizes and tosses their signs. The second shuffles its
    values.
    """
    around, least = np.sign(r[one.points[0]]) * r[one.around], np.abs(r[one.points]).min()
    same, opposite = np.sum(around >= least), np.sum(around <= -least)
    left = np.arange(1, len(one.points) + 1)
    of_sizes, of_values = (
        float(np.log((as_far + left) / (len(around) + left)).sum())
        for as_far in (same + max(same, opposite), same)  # the longer tail counts for both
    )
    return of_sizes - len(left) * np.log(2), of_values


def _reach(n: int) -> int:
    """Return the size of the wider neighbourhood."""
    return int(np.clip(n // 4, 48, 2000))


def _runs(x: Floats, r: Floats, noise: Floats) -> Iterator[Candidate]:
    """Yield the runs that are far off. A run goes on past a single point that falls short."""
    order, n = neighbour_order(x), len(x)
    chunks = np.pad(noise[order], (0, -n % _CHUNK), "symmetric").reshape(-1, _CHUNK)
    medians = np.pad(np.median(chunks, axis=1), 1, "edge")
    quietest = np.minimum(medians[1:-1], np.minimum(medians[:-2], medians[2:]))  # not a run's own
    bar = _EACH / MEDIAN_SIZE * np.repeat(quietest, _CHUNK)[:n]
    far = np.abs(r[order]) > bar
    for side in (-1, 1):
        places = np.flatnonzero(far & (side * r[order] > 0))
        breaks = np.flatnonzero(np.diff(places, prepend=-3, append=n + 3) > 2)
        for at in np.flatnonzero(np.diff(breaks) >= _FEWEST):
            run = places[breaks[at] : breaks[at + 1]]
            run = _trimmed(run, np.abs(r[order[run]]), bar[run[0]])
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


def _trimmed(run: Ints, sizes: Floats, bar: float) -> Ints:
    """Return the run without the noise at its ends: points just over the bar, beside far ones."""
    large = np.flatnonzero(sizes >= min(np.quantile(sizes, 0.75) / 3, 2 * bar))
    return run[large[0] : large[-1] + 1]


def _patches(x: Floats, r: Floats, noise: Floats) -> Iterator[Candidate]:
    """Yield the patches that are far off.

    Each point's neighbours are the four nearest, with each axis counted in its own values.
    """
    if len(r) < 12:
        return
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    places = np.column_stack([np.unique(axis, return_inverse=True)[1] for axis in x.T]) * 1.0
    if np.prod(counts := places.max(axis=0) + 1) > 5 * len(r):  # scattered
        places /= counts
    tree = KDTree(places)
    _, cell, repeats = np.unique(places, return_inverse=True, return_counts=True, axis=0)
    count = min(round(5 * repeats.mean()), 40, len(r))
    point, other = np.repeat(np.arange(len(r)), count), tree.query(places, count)[1].ravel()
    spread = _spread((r[point] - r[other])[point != other]) / np.sqrt(
        2
    )  # a patch hardly adds to it
    sides = np.sign(r) * (np.abs(r) > _EACH * min(spread or np.inf, _spread(noise)))
    joined = (sides[point] == sides[other]) & (sides[point] != 0)
    pairs = coo_array((joined[joined], (point[joined], other[joined])), (len(r), len(r)))
    labels = connected_components(pairs, directed=False)[1]
    sizes = np.bincount(labels)
    for label in np.flatnonzero((sizes >= _FEWEST) & (sizes <= len(r) / 2)):
        points = np.flatnonzero(labels == label)
        some = places[points[:: 1 + len(points) // 50]]
        near, around = (
            np.setdiff1d(tree.query(some, min(more + len(points), len(r)))[1], points)
            for more in (20, _reach(len(r)))
        )
        cells = np.unique(cell[points])
        gaps = repeats[cells].sum() - len(points)
        shapes = (len(cells) - 1) * np.log(_SHAPES) + gaps * np.log(len(points))
        yield Candidate(points, [near, near], around, shapes)
