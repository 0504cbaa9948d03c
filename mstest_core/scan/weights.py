"""Kernel weights and local ranks for intervals whose ends never move left.

The values of all the intervals lie end to end in one flat array: point i of interval t is at
`starts[t] + i - first[t]`.
"""

import numpy as np

from mstest_core.arrays import Floats, Ints, Singles
from mstest_core.scan.interface import Kernel
from mstest_core.scan.jit import compiled, compiled_sum

_EPSILON = float(np.finfo(np.float64).eps)


def flat_starts(first: Ints, last: Ints) -> Ints:
    """Return where each interval begins in the flat array, and then that array's length."""
    return np.concatenate(([0], np.cumsum(last - first + 1)))


def flat_points(first: Ints, starts: Ints) -> Ints:
    """Return the point that each place of the flat array stands for."""
    return np.arange(starts[-1]) - np.repeat(starts[:-1] - first, np.diff(starts))


def kernel_weights(x: Floats, first: Ints, last: Ints, starts: Ints, kernel: Kernel) -> Floats:
    """Return psi_jk(x_i). An interval of one x value has constant weight."""
    psi = kernel.psi(*_positions(x, first, last, starts))
    no_width = x[first] == x[last]
    return np.where(np.repeat(no_width, np.diff(starts)), 1.0, psi) if no_width.any() else psi


@compiled
def _positions(x: Floats, first: Ints, last: Ints, starts: Ints) -> tuple[Floats, Floats]:
    """Return each point's distances u and v to the ends of its interval, as shares of the width.

    A point within rounding error of the middle is put exactly there. At the cusp of a Hölder
    kernel that error would be magnified, and the result would depend on the unit of x.
    """
    u, v = np.empty(starts[-1]), np.empty(starts[-1])
    for t in range(len(first)):
        inside = x[first[t] : last[t] + 1]
        left, right = inside[0], inside[-1]
        rounding = min(4 * _EPSILON * max(abs(left), abs(right)), 1e-5 * (right - left))
        u_t, v_t = u[starts[t] :], v[starts[t] :]
        for i in range(len(inside)):
            before, after = inside[i] - left, right - inside[i]
            middle = abs(before - after) <= rounding
            u_t[i] = 0.5 if middle else before / (right - left)
            v_t[i] = 0.5 if middle else after / (right - left)
    return u, v


def local_ranks(size_ranks: Ints, first: Ints, last: Ints, starts: Ints) -> Singles:
    """Return R_jk(i), the mid-rank of point i among the points of its interval."""
    covered = size_ranks[first[0] : last[-1] + 1]
    keys = np.sort(covered << 32 | np.arange(len(covered)))  # several times as fast as argsort
    return _count_ranks(keys >> 32, keys & 0xFFFFFFFF, first - first[0], last - first[0], starts)


@compiled
def _holders(first: Ints, last: Ints, order: Ints) -> Ints:
    """Return for each point of `order` the range of the intervals that hold it."""
    ranges = np.empty((len(order), 2), np.int32)
    ended = begun = 0
    for i in range(len(order)):
        while ended < len(last) and last[ended] < i:
            ended += 1
        while begun < len(first) and first[begun] <= i:
            begun += 1
        ranges[i, 0], ranges[i, 1] = ended, begun
    in_order = np.empty((len(order), 2), np.int64)
    for place, i in enumerate(order):
        in_order[place, 0], in_order[place, 1] = ranges[i, 0], ranges[i, 1]
    return in_order


@compiled
def _count_ranks(
    sorted_levels: Ints, order: Ints, first: Ints, last: Ints, starts: Ints
) -> Singles:
    """Return the ranks: from the smallest point up, how many each one's interval has met so far.

    Points that tie are counted half before they are ranked and half after. float32 holds such
    halves exactly up to eight million.
    """
    held_by, origin = _holders(first, last, order), starts[:-1] - first
    ranks, met = np.empty(starts[-1], np.float32), np.zeros(len(first), np.float32)
    begin = 0
    while begin < len(order):
        end = begin + 1
        while end < len(order) and sorted_levels[end] == sorted_levels[begin]:
            end += 1
        if end == begin + 1:
            for t in range(np.uint64(held_by[begin, 0]), np.uint64(held_by[begin, 1])):
                met[t] += np.float32(1)
                ranks[np.uint64(origin[t] + order[begin])] = met[t]
        else:
            for sweep in range(3):
                for tied in range(begin, end):
                    for t in range(held_by[tied, 0], held_by[tied, 1]):
                        if sweep == 1:
                            ranks[origin[t] + order[tied]] = met[t] + 0.5
                        else:
                            met[t] += 0.5
        begin = end
    return ranks


@compiled_sum
def outranks(size_rank: float, other: float) -> float:
    """Return 1, 1/2 or 0 as a size rank is above, equal to or below another. They are whole."""
    return min(max(0.5 + size_rank - other, 0.0), 1.0)
