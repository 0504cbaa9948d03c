"""The stretches whose removal best mends a fit.

Let z be a residual in units of the noise, capped at 3. Against a given curve, a stretch that is
shifted by d gains z^2 - (z - d)^2 - d^2 / 4 at each point, and running sums give the best one. For
given stretches a refit gives the best curve. The two steps take turns, from many starts.

The outcome with the least cost wins: z^2 for a point that is kept, 2 for one that is set aside, and
6 for each cut and each further stretch. Compared by their gains, a tilted line with a long, faint
stretch would often beat the true step.

Counts have no outliers to guard against, and one bin can be the finding. Their cap is 9.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from mstest_core.arrays import Bools, Floats, Ints
from mstest_core.curves.fit import Fit
from mstest_core.curves.likelihood import LikelihoodFit
from mstest_core.curves.scatter import T_SCALE, local_errors, places_of, typical_size

MOST = 3
_SHIFTS = np.outer([1, -1], [8, 4, 2, 1, 0.5, 0.25, 0.12])
_CAP, _CAP_OF_COUNTS = 3, 9
_TURNS, _FOLLOWED, _MOST_POINTS = 5, 4, 1000
_CUT, _FEW_VALUES = 6, 16
_POOLED = 3  # the variance of a pool of counts


class Stretch(NamedTuple):
    """Whole x values, by their numbers."""

    first: int
    last: int
    side: int


class Choice(NamedTuple):
    cost: float
    stretches: list[Stretch]
    fit: Fit


@dataclass(frozen=True, eq=False)
class Search:
    fit: Fit
    y: Floats
    places: Ints
    noise: Floats  # in the unit of y
    band: Floats  # what lies within it is not off
    block: float  # so many neighbours are worth one independent point
    members: Ints | None = None  # if the points stand for pools: each original point's pool
    cap: float = _CAP

    @staticmethod
    def of(fit: Fit, y: Floats, curve: Floats, band: Floats | None, block: int) -> "Search":
        """Return the search among measurements.

        `y` surrounds `curve`: they are the fit's, unless rounding had to be undone.
        """
        places, z = places_of(*fit.problem.variables.values()), (y - curve) / fit.units
        errors = z if block > 1 else local_errors(places, z)
        noise = np.full(len(z), max(typical_size(errors).item() / T_SCALE, fit.loss.least_scale))
        noise *= 1 + 4 / max(len(z) - places[-1] - 1, len(z) / 2)  # it may be too low by chance
        if len(z) >= 60:  # the spread may be larger in places, for reasons that no weight knows
            near = pd.Series(np.abs(errors)).rolling(max(31, len(z) // 8), 1, center=True)
            noise = np.maximum(noise, near.median().to_numpy() / 0.6745)
        return Search(fit, y, places, noise * fit.units, 0 * y if band is None else band, block)

    @staticmethod
    def of_counts(fit: LikelihoodFit, events: Floats, inflation: Floats, band: Floats) -> "Search":
        """Return the search among counts.

        Neighbours are pooled until their count is about normal. A pool takes the x of the point
        whose fitted rate is nearest to its own.
        """
        law, places = fit.count_law, places_of(*fit.problem.variables.values())
        shares = np.bincount(places, law.variance(fit.values) * fit.sizes / inflation) / _POOLED
        before = np.minimum(shares, 1).cumsum() - np.minimum(shares, 1)
        pools = np.unique(np.floor(before + 1e-9), return_inverse=True)[1][places]
        sizes = np.bincount(pools, fit.sizes).astype(float)
        y, fitted, extra = (
            np.bincount(pools, quantity * fit.sizes) / sizes
            for quantity in (events / fit.sizes, fit.values, inflation)
        )
        typical = pd.Series(np.abs(fit.values - fitted[pools])).groupby(pools).idxmin().to_numpy()
        # With the variance a third of the way to y, z is close to the root of the deviance.
        noise = np.sqrt(extra * (law.variance((2 * fitted + y) / 3) + 0.1 / sizes) / sizes)
        pooled = replace(fit[typical], sizes=sizes)
        return Search(pooled, y, np.arange(len(y)), noise, band[typical], 1, pools, _CAP_OF_COUNTS)

    def best(self) -> list[Stretch]:
        """Return at most MOST stretches, which leave half of the points;
        none if none stands out.
        """
        some = np.unique(np.linspace(0, len(self.y) - 1, _MOST_POINTS).astype(int))
        places = np.unique(self.places[some], return_inverse=True)[1]
        thinned = self.y[some], places, self.noise[some], self.band[some]
        small = Search(self.fit[some], *thinned, self.block, cap=self.cap)
        tried = [small._refitted(small.fit, kept) for kept in small._starts()]
        tried = sorted(tried, key=lambda one: one.cost)[:_FOLLOWED]
        fits = [self.fit, *(replace(self.fit, estimate=one.fit.estimate) for one in tried)]
        return self._closed(min(map(self._settled, fits), key=lambda one: one.cost).stretches)

    def sharpened(self, stretches: list[Stretch]) -> list[Stretch]:
        """Return the stretches without the mere noise that lies before a jump at one of their ends.

        The cap makes a point that is a little high by chance count as much as half of a large step.
        """
        if not stretches or self.members is not None or self.places[-1] + 1 < len(self.y):
            return stretches
        _, (fitted,), (settled,) = replace(self.fit, used=self.kept(stretches)).again(self.y[None])
        if not settled:
            return stretches
        sharp = []
        for first, last, side in stretches:
            z = side * ((self.y - fitted) / self.noise)[first : last + 1]
            before = noise_before_a_jump(z) if first > 0 else 0
            after = noise_before_a_jump(z[::-1]) if last < self.places[-1] else 0
            sharp.append(Stretch(first + before, last - after, side))
        return sharp

    def sides(self) -> list[int]:
        """Return the course of the data around the fit to all of them: 1 for high, -1 for low."""
        found = self._choice(self.fit, 8, lambda _: True, 4).stretches
        sides = [one.side for one in found]
        return [side for side, before in zip(sides, [0, *sides], strict=False) if side != before]

    def kept(self, stretches: list[Stretch]) -> Bools:
        kept = np.ones(self.places[-1] + 1, bool)
        for first, last, _ in stretches:
            kept[first : last + 1] = False
        return kept[self.places]

    def points(self, stretches: list[Stretch]) -> Bools:
        """Return the points of the sample that lie outside these stretches."""
        return self.kept(stretches)[slice(None) if self.members is None else self.members]

    def widened(self, stretches: list[Stretch], share: float) -> list[Stretch]:
        """Return the stretches, widened by this share of what may still be set aside.

        A smooth bend begins before it shows.
        """
        count = int(self.places[-1]) + 1
        spare = count // 2 - sum(one.last - one.first + 1 for one in stretches)
        ends = sum((one.first > 0) + (one.last < count - 1) for one in stretches)
        more, wider = int(share * max(spare, 0) / max(ends, 1)), list[Stretch]()
        for one, limit in zip(stretches, [*(s.first for s in stretches[1:]), count], strict=True):
            first = max(one.first - more, wider[-1].last + 1 if wider else 0)
            wider.append(Stretch(first, min(one.last + more, limit - 1), one.side))
        return self._closed(wider) if self._is_enough(self.kept(wider)) else stretches

    def _is_enough(self, kept: Bools) -> bool:
        """Return whether a model can be said to hold on these points.

        That takes half of them, at more x than the model could pass through.
        """
        distinct = np.count_nonzero(np.bincount(self.places[kept]))
        return bool(2 * kept.sum() >= len(kept) and distinct >= self.fit.estimate.size + 2)

    def _starts(self) -> list[Bools]:
        count = self.places[-1] + 1
        cuts = np.linspace(0, count, count + 1 if count <= 12 else 9).round()
        inside = [(a <= self.places) & (self.places < b) for a, b in combinations(cuts, 2)]
        return [
            *filter(self._is_enough, [~members for members in inside] + inside[len(cuts) - 1 :])
        ]

    def _refitted(self, fit: Fit, kept: Bools) -> Choice:
        found = replace(fit, used=kept).again(self.y[None])
        fit = replace(fit, estimate=found.parameters) if found.converged[0] else fit
        return self._choice(fit, MOST, self._is_enough)

    def _settled(self, fit: Fit) -> Choice:
        choice = self._choice(fit, MOST, self._is_enough)
        for _ in range(_TURNS):
            before, choice = choice, self._refitted(choice.fit, self.kept(choice.stretches))
            if choice.stretches == before.stretches:
                break
        return choice

    def _choice(
        self, fit: Fit, most: int, allows: Callable[[Bools], bool], price: float = 0
    ) -> Choice:
        """Return the best stretches against this curve. Each but the first must pay its price."""
        with np.errstate(all="ignore"):
            r = self.y - fit.problem.values(fit.estimate)[0]
            z = np.sign(r) * np.minimum(np.maximum(np.abs(r) - self.band, 0) / self.noise, self.cap)
        z, counts = np.nan_to_num(z, nan=self.cap), np.bincount(self.places)
        shifts = _SHIFTS[np.abs(_SHIFTS) < self.cap][:, None]
        gains = 2 * shifts * np.bincount(self.places, z) - 1.25 * shifts**2 * counts
        price = self.block * (price or 2 * np.log(len(counts)) + 8 + 100 / len(z))
        found = list[Stretch]()
        while len(found) < most:
            runs = sorted(map(_best_run, gains, shifts[:, 0]), reverse=True)
            runs = [run for run in runs if run[0] > (price if found else 0)]
            if not (run := next((r for r in runs if allows(self.kept([*found, r[1]]))), None)):
                break
            found.append(run[1])
            gains[:, run[1].first : run[1].last + 1] = -100.0 * len(z)
        kept = self.kept(found)
        cuts = np.diff(kept).sum() + len(found[1:])
        cost = np.where(kept, z**2, 2).sum() + _CUT * self.block * cuts
        if len(counts) <= _FEW_VALUES:  # each is then a good part of what the curve rests on
            cost += 4 * sum(one.last - one.first + 1 for one in found)
        return Choice(float(cost), sorted(found), fit)

    def _closed(self, stretches: list[Stretch]) -> list[Stretch]:
        """Return the stretches without the slivers between them and at the ends: nothing can be
        said to hold there.
        """
        if not stretches:
            return []
        before = np.concatenate(([0], np.cumsum(np.bincount(self.places))))
        sliver, closed = len(self.y) / 20, list[Stretch]()
        for one in stretches:
            free = closed[-1].last + 1 if closed else 0
            if before[one.first] - before[free] >= sliver:
                closed.append(one)
            elif closed and closed[-1].side == one.side:
                closed[-1] = closed[-1]._replace(last=one.last)
            else:
                closed.append(one._replace(first=free))
        if before[-1] - before[closed[-1].last + 1] < sliver:
            closed[-1] = closed[-1]._replace(last=len(before) - 2)
        return closed if self._is_enough(self.kept(closed)) else stretches


def noise_before_a_jump(z: Floats) -> int:
    """Return how many first points are noise, if the rest then jump to the stretch's height."""
    height = np.median(z)
    if height <= _CAP:  # the cap has then let in nothing that the height would not
        return 0
    sums = np.append(0, np.cumsum(np.minimum(z, height) - height / 2))
    count = int(sums[: (len(z) + 1) // 2].argmin())
    is_jump = count > 0 and z[count : count + 3].mean() - z[:count].mean() > height / 2
    return count if is_jump and z[:count].mean() < _CAP - 1 else 0


def _best_run(gains: Floats, shift: float) -> tuple[float, Stretch]:
    """Return the run with the largest sum."""
    sums = np.concatenate(([0], np.cumsum(gains)))
    rises = sums[1:] - np.minimum.accumulate(sums[:-1])
    last = int(rises.argmax())
    return float(rises[last]), Stretch(int(sums[: last + 1].argmin()), last, int(np.sign(shift)))
