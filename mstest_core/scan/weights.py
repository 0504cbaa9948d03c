"""Kernel weights and local ranks for intervals whose ends never move left.

The values of all the intervals lie end to end in one flat array: point i of interval t is at
`starts[t] + i - first[t]`.
"""

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.scan.jit import compiled
from mstest_core.scan.problem import Kernel

_EPSILON = float(np.finfo(np.float64).eps)


def flat_starts(first: Ints, last: Ints) -> Ints:
    """Where each interval begins in the flat array, and then that array's length."""
    return np.concatenate(([0], np.cumsum(last - first + 1)))


def kernel_weights(x: Floats, first: Ints, last: Ints, starts: Ints, kernel: Kernel) -> Floats:
    """psi_jk(x_i). An interval of one x value has constant weight."""
    psi = kernel.psi(*_positions(x, first, last, starts))
    no_width = x[first] == x[last]
    return np.where(np.repeat(no_width, np.diff(starts)), 1.0, psi) if no_width.any() else psi


@compiled
def _positions(x: Floats, first: Ints, last: Ints, starts: Ints) -> tuple[Floats, Floats]:
    """Each point's distances u and v to the ends of its interval, as shares of the width.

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


def local_ranks(levels: Ints, first: Ints, last: Ints, starts: Ints) -> Floats:
    """R_jk(i), the mid-rank of point i among the points of its interval."""
    covered = levels[first[0] : last[-1] + 1]
    return _count_ranks(covered, np.argsort(covered), first - first[0], last - first[0], starts)


@compiled
def holders(first: Ints, last: Ints, n: int) -> tuple[Ints, Ints]:
    """For each point i, the range `low[i]:high[i]` of the intervals that hold it."""
    low, high = np.empty(n, np.int64), np.empty(n, np.int64)
    ended = begun = 0
    for i in range(n):
        while ended < len(last) and last[ended] < i:
            ended += 1
        while begun < len(first) and first[begun] <= i:
            begun += 1
        low[i], high[i] = ended, begun
    return low, high


@compiled
def _count_ranks(levels: Ints, order: Ints, first: Ints, last: Ints, starts: Ints) -> Floats:
    """Meet the points from the smallest up; a rank is how many its interval has met so far.

    Points that tie are counted half before they are ranked and half after.
    """
    n = len(levels)
    low, high = holders(first, last, n)
    ranks, met, origin = np.empty(starts[-1]), np.zeros(len(first)), starts[:-1] - first
    begin = 0
    while begin < n:
        end = begin + 1
        while end < n and levels[order[end]] == levels[order[begin]]:
            end += 1
        if end == begin + 1:
            i = order[begin]
            for t in range(low[i], high[i]):
                met[t] += 1.0
                ranks[origin[t] + i] = met[t]
        else:
            for sweep in range(3):
                for tied in range(begin, end):
                    i = order[tied]
                    for t in range(low[i], high[i]):
                        if sweep == 1:
                            ranks[origin[t] + i] = met[t] + 0.5
                        else:
                            met[t] += 0.5
        begin = end
    return ranks
