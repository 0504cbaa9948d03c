"""The medians of many ranges of one array, in O((n + ranges) log n) steps."""

import numpy as np

from mstest_core.arrays import Floats, Ints


def range_medians(values: Floats, first: Ints, last: Ints) -> Floats:
    """Return the median of `values[first[t] : last[t] + 1]` for each t.

    >>> range_medians(np.array([5.0, 1.0, 2.0, 9.0]), np.array([0, 0]), np.array([2, 3]))
    array([2. , 3.5])
    """
    if np.sum(last - first + 40) < len(values):  # too little to be worth sorting everything
        return np.array([np.median(values[j : k + 1]) for j, k in zip(first, last, strict=True)])
    order = np.argsort(values)
    ranks = np.empty_like(order)
    ranks[order] = np.arange(len(order))
    middles = np.stack(((last - first) // 2, (last - first + 1) // 2))
    lower, upper = values[order[_select(ranks, first, last + 1, middles)]]
    return lower / 2 + upper / 2


def _select(ranks: Ints, begin: Ints, end: Ints, place: Ints) -> Ints:
    """Return the `place`-th smallest of `ranks[begin:end]`, found bit by bit (a wavelet matrix).

    At each bit the ranks with a 0 move to the front, in order. A range stays a range on either
    side, and follows the side that holds its answer.
    """
    answer = np.zeros_like(place)
    for bit in reversed(range(len(ranks).bit_length())):
        zero = (ranks >> bit) & 1 == 0
        zeros_before = np.concatenate(([0], np.cumsum(zero)))
        low, high, zeros = zeros_before[begin], zeros_before[end], zeros_before[-1]
        one = place >= high - low
        answer |= one << bit
        place = place - one * (high - low)
        begin = np.where(one, zeros + begin - low, low)
        end = np.where(one, zeros + end - high, high)
        ranks = np.concatenate((ranks[zero], ranks[~zero]))
    return answer
