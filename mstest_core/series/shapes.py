"""Two shapes that the search for pieces overprices, since it fits each piece by itself.

A ramp between two levels has four parameters and not six, as its pieces meet. A step on a steady
trend has four and not five, as its lines share their slope. Unless they are offered at their true
price, a ramp is told as a step and a slope, and a step on a trend is lost.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mstest_core.series.pieces import Criterion, Cutter, Piece, n_parameters

_PARAMETERS = 4  # of either shape
_LONGEST_RUN = 4  # pieces
_MOST_ENDS = 60  # that are tried for a ramp; the breaks are placed finely afterwards


class Shape(NamedTuple):
    pieces: list[Piece]
    misfit: float


def reshaped(
    cutter: Cutter, pieces: list[Piece], kept: list[int], criterion: Criterion
) -> list[Piece]:
    """Return the pieces with one of these shapes wherever it lowers the criterion."""
    whole = cutter.misfit(pieces)

    def gain(run: list[Piece], shape: Shape) -> float:
        elsewhere, count = whole - cutter.misfit(run), n_parameters(run)
        now = criterion(whole, min(count, _PARAMETERS))  # stairs give way only to a closer fit
        if len(run) == 2 and (run[0].is_line or run[1].is_line):
            as_a_bend = cutter.profile(run[0], run[1], meet=True)[1].min()
            now = min(now, criterion(elsewhere + as_a_bend, count - 1))
        return now - criterion(elsewhere + shape.misfit, _PARAMETERS)

    offers = [(gain(run, shape), run, shape) for run, shape in _offers(cutter, pieces, kept)]
    remaining, added = set(pieces), []
    for benefit, run, shape in sorted(offers, key=lambda offer: -offer[0]):
        if benefit > 0 and remaining.issuperset(run):
            remaining.difference_update(run)
            added += shape.pieces
    return sorted([*remaining, *added])


def _offers(
    cutter: Cutter, pieces: list[Piece], kept: list[int]
) -> Iterator[tuple[list[Piece], Shape]]:
    """Yield each line and each short run of pieces, with a shape that could take its place."""
    for index, piece in enumerate(pieces):
        if piece.is_line:
            yield [piece], _ramp(cutter, piece.start, piece.end)
            yield [piece], _step_on_a_trend(cutter, piece.start, piece.end)
        run = [piece]
        for following in pieces[index + 1 : index + _LONGEST_RUN]:
            if following.start in kept:
                break
            run = [*run, following]
            yield run, _ramp(cutter, piece.start, following.end)


def _ramp(cutter: Cutter, start: int, end: int) -> Shape:
    """Return the best line that joins two levels. Its misfit is infinite if there is no room."""
    cuts = np.unique(np.linspace(start + 1, end - 1, _MOST_ENDS).astype(int))
    foot, top = cuts[:, None], cuts[None, :]
    low, line = cutter.fits(start, foot, False), cutter.fits(foot, np.maximum(top, foot), True)
    high, times = cutter.fits(top, end, False), (cutter.junction(foot), cutter.junction(top))
    is_possible = np.isfinite(apart := low.misfit + line.misfit + high.misfit)
    line = line._replace(reach=np.where(is_possible, line.reach, 1))
    # Closing the two gaps adds their squares, weighed by the inverse of their covariance.
    gaps = line.at(times[0]) - low.mean, line.at(times[1]) - high.mean
    variances = line.leverage(times[0]) + 1 / low.count, line.leverage(times[1]) + 1 / high.count
    shared = 1 / line.count + (times[0] - line.middle) * (times[1] - line.middle) / line.reach
    added = (
        variances[1] * gaps[0] ** 2 - 2 * shared * gaps[0] * gaps[1] + variances[0] * gaps[1] ** 2
    )
    misfits = apart + added / (variances[0] * variances[1] - shared**2)
    first, last = cuts[list(np.unravel_index(misfits.argmin(), misfits.shape))].tolist()
    pieces = [Piece(start, first, False), Piece(first, last, True), Piece(last, end, False)]
    return Shape(pieces, float(misfits.min()))


def _step_on_a_trend(cutter: Cutter, start: int, end: int) -> Shape:
    """Return the best two lines of one slope. Their misfit is infinite if there is no room."""
    cuts = np.arange(start + 1, end)
    before, after = cutter.fits(start, cuts, True), cutter.fits(cuts, end, True)
    for_one_slope = (after.slope - before.slope) ** 2 / (1 / before.reach + 1 / after.reach)
    misfits = before.misfit + after.misfit + for_one_slope
    cut = int(cuts[misfits.argmin()])
    return Shape([Piece(start, cut, True), Piece(cut, end, True)], float(misfits.min()))
