"""The pieces fitted together, and the breaks between them, each with its range."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats, Ints
from mstest_core.series.cutting import Cutting, Errors, scaled
from mstest_core.series.pieces import Cutter, Piece

_CLEAR_JUMP = 3.5  # standard errors, as the cut was put where the jump is largest
_MOST_TRUSTED = 0.7  # correlation
_NEAR = 4  # points
_AS_GOOD = 4  # squared standard errors


class Break(NamedTuple):
    """Each place is the first point of the new piece."""

    cut: int
    earliest: int
    latest: int
    is_step: bool
    is_abrupt: bool = True  # one move of the readings makes over half of the step


@dataclass(frozen=True, eq=False)
class Description:
    pieces: list[Piece]
    breaks: list[Break]
    fitted: Floats
    has_sharp_step: bool = False
    may_be_a_step: int | None = None  # where one would do as well as the only line
    may_be_gradual: bool = False  # a line would do as well as the only step

    @staticmethod
    def of(
        clock: Floats,
        values: Floats,
        confirmed: pd.DataFrame,
        correlation: float,
        alpha: float,
        variance: float = 0.0,
    ) -> "Description":
        """Return the description of a series whose minimal windows are the `confirmed` ones.

        `variance` is that of each value, if it is a mean of replicates. One then makes a piece.
        """
        y, origin, unit = scaled(values)
        shortest = 1 if variance else 2 if len(y) < 12 else 3
        cutter = Cutter(clock / (clock[-1] or 1), y, shortest)
        cutting = Cutting(cutter, correlation, confirmed, variance / unit**2)
        pieces = cutting.pieces()
        pieces, breaks = _placed(cutter, pieces, cutting.errors(pieces), alpha)
        is_sharp = any(one.is_abrupt and one.cut in cutting.sharp_steps for one in breaks)
        fitted = _joined(cutter, pieces, breaks) * unit + origin
        return Description(pieces, breaks, fitted, is_sharp, *_rivals(cutting, pieces))

    def in_rows(self, edges: Ints) -> "Description":
        """Return the same description with the first row of each place in place of its number."""
        rows = edges.tolist()
        pieces = [Piece(rows[start], rows[end], is_line) for start, end, is_line in self.pieces]
        breaks = [
            one._replace(cut=rows[one.cut], earliest=rows[one.earliest], latest=rows[one.latest])
            for one in self.breaks
        ]
        return Description(pieces, breaks, np.repeat(self.fitted, np.diff(edges)))


def _placed(
    cutter: Cutter, pieces: list[Piece], errors: Errors, alpha: float
) -> tuple[list[Piece], list[Break]]:
    """Return the pieces with their bends at the best places, and the breaks.

    A range holds the middle 1 - alpha of the likelihood, with the other cuts where they are.
    """
    pieces, breaks = list(pieces), []
    for index in range(1, len(pieces)):
        before, after = pieces[index - 1 : index + 1]
        is_step = _is_a_step(cutter, before, after, errors.variance)
        cuts, misfits = cutter.profile(before, after, meet=not is_step)
        is_abrupt = is_step and _is_abrupt(cutter, before, after)
        if is_step:
            rho = min(errors.correlation, _MOST_TRUSTED) if is_abrupt else 0.0
            misfits = misfits + _for_the_jump(cutter, before, after, cuts, rho)
        cut = int(cuts[misfits.argmin()])
        likelihood = np.exp((misfits.min() - misfits) / errors.variance / 2).cumsum()
        tails = likelihood[-1] * np.array([alpha / 2, 1 - alpha / 2])
        earliest, latest = cuts[likelihood.searchsorted(tails)].tolist()
        pieces[index - 1 : index + 1] = before._replace(end=cut), after._replace(start=cut)
        breaks.append(Break(cut, min(earliest, cut), max(latest, cut), is_step, is_abrupt))
    return pieces, breaks


def _for_the_jump(cutter: Cutter, before: Piece, after: Piece, cuts: Ints, rho: float) -> Floats:
    """Return what correlated errors add to each cut's misfit, and rule out the other direction.

    The sum of (e_t - rho e_(t-1))^2 is (1 - rho)^2 times that of e_t^2, plus rho times that of the
    squared differences. Of these, a cut changes only the one across it. That holds for an abrupt
    step; a turn that takes several points would be pinned on its largest move.
    """
    jumps, moves = cutter.jump(before, after, cuts)[0], cutter.y[cuts] - cutter.y[cuts - 1]
    added = rho / (1 - rho) ** 2 * jumps * (jumps - 2 * moves)
    return np.where(jumps * jumps[cuts == after.start] < 0, np.inf, added)


def _is_abrupt(cutter: Cutter, before: Piece, after: Piece) -> bool:
    cut = after.start
    moves = np.diff(cutter.y[max(cut - _NEAR - 1, before.start) : min(cut + _NEAR + 1, after.end)])
    return bool(np.max(moves / (cutter.jump(before, after, cut)[0] or 1)) > 1 / 2)


def _is_a_step(cutter: Cutter, before: Piece, after: Piece, variance: float) -> bool:
    if not (before.is_line or after.is_line):
        return True
    loss = cutter.profile(before, after, meet=True)[1].min() - cutter.misfit([before, after])
    return bool(loss > _CLEAR_JUMP**2 * variance) or _is_sudden(cutter, before, after)


def _is_sudden(cutter: Cutter, before: Piece, after: Piece) -> bool:
    """Return whether the pieces jump by far more than they scatter, and the readings too."""
    cut, n = after.start, after.end - before.start
    jump, _, misfit = cutter.jump(before, after, cut)
    onward = cutter.fits(*before).at(cutter.times[cut : min(cut + _NEAR, after.end)])
    backward = cutter.fits(*after).at(cutter.times[max(cut - _NEAR, before.start) : cut])
    later = np.mean(cutter.y[cut : cut + len(onward)] - onward)
    earlier = np.mean(backward - cutter.y[cut - len(backward) : cut])
    return bool(jump**2 > 2.5**2 * misfit / n + 1e-12 and min(later / jump, earlier / jump) > 0.6)


def _joined(cutter: Cutter, pieces: list[Piece], breaks: list[Break]) -> Floats:
    """Return the least-squares values at each point, with the pieces meeting at each bend."""
    fits = [cutter.fits(*piece) for piece in pieces]
    values = np.array([[fit.mean, fit.slope] for fit in fits])
    variances = np.array([[1 / fit.count, 1 / fit.reach] for fit in fits]).ravel()
    bends = [index for index, one in enumerate(breaks) if not one.is_step]
    gaps = np.zeros((len(bends), *values.shape))
    for gap, index in zip(gaps, bends, strict=True):
        time = cutter.junction(breaks[index].cut)
        gap[index] = -1, fits[index].middle - time
        gap[index + 1] = 1, time - fits[index + 1].middle
    if bends:
        gaps = gaps.reshape(len(bends), -1)
        pulls = np.linalg.lstsq(gaps * variances @ gaps.T, gaps @ values.ravel())[0]
        values -= (variances * (pulls @ gaps)).reshape(values.shape)
    return np.hstack(
        [
            mean + slope * (cutter.times[piece.start : piece.end] - fit.middle)
            for piece, fit, (mean, slope) in zip(pieces, fits, values, strict=True)
        ]
    )


def _rivals(cutting: Cutting, pieces: list[Piece]) -> tuple[int | None, bool]:
    """Return where a step would fit as well as the only line, or whether the reverse holds."""
    cutter, kinds = cutting.cutter, [piece.is_line for piece in pieces]
    as_good = cutter.misfit(pieces) + _AS_GOOD * cutting.errors(pieces).variance
    if kinds == [True]:
        level = Piece(0, len(cutter), False)
        cuts, misfits = cutter.profile(level, level)
        return int(cuts[misfits.argmin()]) if misfits.min() < as_good else None, False
    line = Piece(0, len(cutter), True)
    return None, kinds == [False, False] and cutter.misfit([line]) < as_good
