"""The step at an x that was known beforehand, with an interval.

It is a regression with autoregressive errors: a step on a common trend, the cycles' harmonics, and
the other pieces with parameters of their own. Unless the correlation is given, the interval is
averaged over its values by their restricted likelihood. A single estimate would be too sure.
"""

from typing import NamedTuple

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.series.cutting import scaled
from mstest_core.series.cycles import Seasons, harmonics_of
from mstest_core.series.description import Description
from mstest_core.series.pieces import Piece

_CORRELATIONS = 1 - np.geomspace(1, 0.002, 60)
_FEWEST_FOR_A_TREND, _FEWEST_FOR_CORRELATION = 4, 12  # distinct x: on each side, and in all
_CLEAR_BEND = 0.01  # a p-value


class StepThere(NamedTuple):
    value: float
    lower: float
    upper: float
    pvalue: float
    before: float  # the level that the step starts from, without the cycles
    has_trend: bool
    turns: bool  # the slope differs after the date
    fitted: Floats  # without the cycles
    pieces: list[Piece]


class _Estimates(NamedTuple):
    """One regression for each correlation."""

    weights: Floats
    parameters: Floats
    errors: Floats
    freedom: int

    def share_below(self, value: float, parameter: int = 0) -> float:
        """Return the confidence that the parameter is below this value."""
        from scipy.special import stdtr

        distances = (value - self.parameters[:, parameter]) / self.errors[:, parameter]
        return float(self.weights @ stdtr(self.freedom, distances))

    def pvalue(self, parameter: int = 0) -> float:
        below = self.share_below(0, parameter)
        return max(2 * min(below, 1 - below), 0)

    def quantile(self, share: float) -> float:
        from scipy.special import stdtrit

        ends = self.parameters[:, 0] + self.errors[:, 0] * stdtrit(self.freedom, share)
        low, high = ends.min(), ends.max()
        for _ in range(50):
            middle = (low + high) / 2
            low, high = (middle, high) if self.share_below(middle) < share else (low, middle)
        return float(low + high) / 2


def step_at(
    cut: int,
    clock: Floats,
    values: Floats,
    seasons: Seasons,
    described: Description,
    correlation: float | None,
    alpha: float,
) -> StepThere:
    """Return the step from the point before `cut` to that one. The clock may repeat its values."""
    y, origin, unit = scaled(values)
    n_before, n_after = (len(np.unique(part)) for part in np.split(clock, [cut]))
    if correlation is None and n_before + n_after < _FEWEST_FOR_CORRELATION:
        correlation = 0.0
    around, others = _split(described, cut, len(y))
    has_trend = min(n_before, n_after) >= 2 and n_before + n_after >= 2 * _FEWEST_FOR_A_TREND
    time = (clock - (clock[cut - 1] + clock[cut]) / 2) / clock[-1]
    is_after = (np.arange(len(y)) >= cut) & _within(around, len(y))
    columns = [is_after * 1.0, _within(around, len(y)) * 1.0]
    if has_trend:
        columns.append(time * columns[1])
    for piece in others:
        inside = _within(piece, len(y))
        columns += [inside * 1.0, (time - time[inside].mean()) * inside][: 1 + piece.is_line]
    waves = [harmonics_of(clock, cycle.period, cycle.n_harmonics) for cycle in seasons.cycles]
    correlations = _CORRELATIONS if correlation is None else np.array([correlation])
    found = _estimates(np.column_stack([*columns, *waves]), y, correlations)
    turns = False
    if has_trend and min(n_before, n_after) >= _FEWEST_FOR_A_TREND:
        bent = _estimates(np.column_stack([*columns, time * is_after, *waves]), y, correlations)
        if turns := bent.pvalue(len(columns)) < _CLEAR_BEND:
            found, columns = bent, [*columns, time * is_after]
    parameters = (found.weights @ found.parameters)[: len(columns)]
    value, lower, upper = (unit * found.quantile(p) for p in (0.5, alpha / 2, 1 - alpha / 2))
    fitted = np.column_stack(columns) @ parameters * unit + origin
    pieces = sorted(
        [*others, Piece(around.start, cut, has_trend), Piece(cut, around.end, has_trend)]
    )
    before = parameters[1] * unit + origin
    return StepThere(value, lower, upper, found.pvalue(), before, has_trend, turns, fitted, pieces)


def _within(piece: Piece, n: int) -> np.ndarray:
    return (piece.start <= np.arange(n)) & (np.arange(n) < piece.end)


def _split(described: Description, cut: int, n: int) -> tuple[Piece, list[Piece]]:
    """Return the range around the cut, and the other pieces.

    A break that may be this very one is dropped, and so is one that would leave hardly any points.
    """
    near = max(3, n // 50)
    kept = [
        one.cut
        for one in described.breaks
        if not one.earliest <= cut <= one.latest and abs(one.cut - cut) > near
    ]
    start = max((one for one in kept if one < cut), default=0)
    end = min((one for one in kept if one > cut), default=n)
    others = [piece for piece in described.pieces if piece.end <= start or piece.start >= end]
    return Piece(start, end, True), others


def _estimates(columns: Floats, y: Floats, correlations: Floats) -> _Estimates:
    """Return the generalised least-squares fits, from three tables of cross products."""
    rest = y - columns @ (plain := np.linalg.lstsq(columns, y, rcond=1e-9)[0])
    both = np.column_stack([columns, rest])  # with the residuals, no digits cancel
    squares, lagged = both.T @ both, both[1:].T @ both[:-1]
    inner = both[1:-1].T @ both[1:-1]
    rank = int(np.linalg.matrix_rank(squares[:-1, :-1], rtol=1e-12, hermitian=True))
    freedom, fits = max(len(y) - rank, 1), []
    for rho in correlations:
        table = squares - rho * (lagged + lagged.T) + rho**2 * inner
        sizes, axes = (part[..., -rank:] for part in np.linalg.eigh(table[:-1, :-1]))
        inverse = axes / sizes @ axes.T
        parameters = inverse @ table[:-1, -1]
        misfit = max(table[-1, -1] - parameters @ table[:-1, -1], 1e-24)
        likelihood = (np.log1p(-(rho**2)) - np.log(sizes).sum() - freedom * np.log(misfit)) / 2
        errors = np.sqrt(np.diag(inverse) * misfit / freedom) + 1e-300
        fits.append((likelihood + np.log1p(-rho), plain + parameters, errors))
    logs, estimates, errors = map(np.array, zip(*fits, strict=True))
    weights = np.exp(logs - logs.max())
    return _Estimates(weights / weights.sum(), estimates, errors, freedom)
