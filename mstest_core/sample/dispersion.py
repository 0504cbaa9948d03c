"""How much more counts vary than their law allows, judged so that a deviation cannot fake it.

Let u = (y - E) / V be a count's relative excess over the reference, where V is its variance. In the
second difference of three neighbours' u, a smooth deviation cancels. Its square is compared with
the variance that the law gives it at the level of those three counts, not at the reference's.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mstest_core.arrays import Bools, Floats
from mstest_core.curves.count_laws import CountLaw
from mstest_core.sample.noise import neighbour_order

FEWEST = 6  # points
_CONTRAST = np.array([-1.0, 2.0, -1.0])
_OVERLAP = 35 / 18  # neighbouring differences share points: so many make one degree of freedom
_POWERS = (0.5, 0.0, 1.0)  # of the scope; the first wins where the data cannot tell
_SPIKE = 16  # a square so many times its due is a narrow peak, and no part of the spread
_AROUND = 15  # neighbours to each side, whose level sets a difference's weight


class Dispersion(NamedTuple):
    inflation: Floats  # each point's variance under the reference, over that of the law
    freedom: float  # of that estimate
    factor: float  # the same for the data as a whole; it may be below 1
    error: float  # its standard error, if the law holds
    events: float  # about how many it rests on

    @property
    def is_clear(self) -> bool:
        """Among few events, one coincidence would pass for extra spread."""
        spread = self.error**2 / 9  # of a mean square's cube root, which is nearly normal
        is_significant = np.cbrt(self.factor) > 1 - spread + 2.33 * np.sqrt(spread)
        return bool(is_significant and self.factor > 1.2 and (self.factor - 1) * self.events > 8)


class _Differences(NamedTuple):
    squares: Floats
    parts: Floats  # of a square's expectation under the law, from each of its three points
    usual: Floats  # the same at the level of a wider neighbourhood
    scopes: Floats  # there
    variances: Floats  # of the middle count, there


class _Fit(NamedTuple):
    size: float  # the c of an inflation 1 + c scope^power
    kept: Bools  # the differences that count
    freedom: float


def dispersion_of(
    x: Floats, events: Floats, sizes: Floats, rates: Floats, law: CountLaw
) -> Dispersion | None:
    """Return the extra spread; None among very few points or events, or for single trials."""
    order = neighbour_order(x if x.ndim == 1 else _in_strips(x))
    # Where the reference leaves nothing to chance, rows that obey it tell nothing of the spread.
    # If some do not, all are judged against a flat reference.
    mean = np.clip(events.sum() / sizes.sum(), 1e-300, law.top * (1 - 1e-9))
    is_sure = law.variance(rates) <= 1e-6 * law.variance(mean)
    if np.all(np.abs(events - rates * sizes)[is_sure] < 0.5):
        order = order[~is_sure[order]]
    if len(order) < FEWEST:
        return None
    with np.errstate(all="ignore"):
        differences = _differences(
            events[order], sizes[order], np.where(is_sure, mean, rates)[order], law
        )
    is_open = np.isfinite(
        differences.squares + differences.parts.sum(axis=1) + differences.usual.sum(axis=1)
    )
    is_open &= (differences.variances > 0) & differences.scopes.any(axis=1)
    if is_open.sum() < FEWEST - 2:
        return None
    differences = _Differences(*(values[is_open] for values in differences))
    fits = [_fitted(differences, power) for power in _POWERS]
    kept = np.any([one.kept for one in fits], axis=0)
    if not differences.parts[kept].any():
        return None
    misfits = [
        _misfit(differences, power, fit.size, kept)
        for power, fit in zip(_POWERS, fits, strict=True)
    ]
    best = int(np.argmin(np.array(misfits) - [1, 0, 0]))
    size, kept, freedom = fits[best]
    plain = kept / differences.usual.sum(axis=1)
    factor = plain @ differences.squares / (plain @ differences.parts.sum(axis=1) or 1)
    inflation = 1 + size * _grown(law.scope(rates, sizes), _POWERS[best])
    error = np.sqrt(2 * _OVERLAP / kept.sum())
    rarer = min(events.sum(), np.sum(sizes - events) if law.top == 1 else np.inf)
    return Dispersion(inflation, freedom, float(factor), float(error), float(rarer))


def _in_strips(x: Floats) -> Floats:
    """Return coordinates that give the points of a surface near neighbours along one path."""
    values, rows = np.unique(x[:, 1], return_inverse=True)
    if len(values) > len(x) / 4:
        rows = rows * int(np.sqrt(len(x) / 3) + 1) // len(values)
    return np.column_stack((np.where(rows % 2, -x[:, 0], x[:, 0]), rows))


def _differences(events: Floats, sizes: Floats, rates: Floats, law: CountLaw) -> _Differences:
    excess, V = events - rates * sizes, law.variance(rates) * sizes
    d, v, r, n = (sliding_window_view(values, 3) for values in (excess, V, rates, sizes))

    def at(shift: Floats) -> tuple[Floats, Floats, Floats]:
        level = law.clipped(r + shift[:, None] * v / n)
        variance = law.variance(level) * n
        return _CONTRAST**2 * variance / v**2, law.scope(level, n), variance[:, 1]

    parts = at(d.sum(axis=1) / v.sum(axis=1))[0]
    if law.top == 1:  # a share's own variance, p (1 - p), is estimated too low
        parts *= (n.sum(axis=1) / (n.sum(axis=1) - 1))[:, None]
    window = 1.0 * (np.abs(np.arange(-_AROUND, _AROUND + 1)) > 1)  # no square sets its own weight
    near, due = (np.convolve(values, window)[_AROUND + 1 : -_AROUND - 1] for values in (excess, V))
    return _Differences(((d / v) @ _CONTRAST) ** 2, parts, *at(near / (due + 1)))


def _grown(scopes: Floats, power: float) -> Floats:
    return np.where(scopes > 0, scopes**power, 0)


def _fitted(differences: _Differences, power: float) -> _Fit:
    growth = _grown(differences.scopes, power)
    due, more = differences.parts.sum(axis=1), (differences.parts * growth).sum(axis=1)
    usual, usual_more = differences.usual.sum(axis=1), (differences.usual * growth).sum(axis=1)
    reached = (differences.squares / 1.32 - due) / np.where(more > 0, more, np.inf)
    size = max(float(np.quantile(reached, 0.75)), 0.0)  # a quarter of normal squares exceed 1.32
    for _ in range(6):
        is_spike = differences.squares > _SPIKE * (due + size * more)
        kept = np.convolve(is_spike, np.ones(3), "same") == 0
        kept |= kept.sum() < len(kept) / 2
        # Low counts with extra spread come as a few clusters, and their squares tell less.
        phi = 1 + size * usual_more / usual
        reliance = kept / (
            1 + (3 * phi - 1) * (phi - 1) / (phi * 2 * _OVERLAP * differences.variances)
        )
        weights = reliance * usual_more / (phi * usual) ** 2
        size = max(float(weights @ (differences.squares - due) / (weights @ more or 1)), 0.0)
    shares = (usual_more / (phi * usual)) ** 2
    freedom = (reliance @ shares) ** 2 / (reliance @ shares**2 or 1) / _OVERLAP
    return _Fit(size, kept, float(max(freedom, 2)))


def _misfit(differences: _Differences, power: float, size: float, kept: Bools) -> float:
    """Return minus the log-likelihood of normal differences."""
    variance = (differences.usual * (1 + size * _grown(differences.scopes, power))).sum(axis=1)
    return float(kept @ (np.log(variance) + differences.squares / variance) / 2 / _OVERLAP)
