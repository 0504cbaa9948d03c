"""Errors that resemble their neighbours: from one point to the next, slowly, or on a surface."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mstest_core.arrays import Bools, Floats, Ints
from mstest_core.checks.repeated import repeats_often
from mstest_core.combinations import offers, switch
from mstest_core.notes import Doubt, Notes, Priority, Remedy
from mstest_core.results.view import View
from mstest_core.sample.noise import neighbour_order
from mstest_core.streams import fixed_generator

_LAGS, _FEWEST_OUTSIDE, _LONG_BLOCKS = 10, 60, 10
_FEWEST_PLACES, _MOST_PLACES, _SHUFFLES = 60, 5000, 40
_NEAR, _FAR = slice(1, 5), slice(9, 21)  # among each place's nearest


@dataclass(frozen=True)
class CorrelatedErrors(Doubt):
    """Each error resembles the one before."""

    topic, priority = "correlated", Priority.CORRELATED
    correlation: float

    @property
    def observation(self) -> str:
        return (
            f"Each reading's error resembles the last (correlation about {self.correlation:.1g})."
        )

    @property
    def advice(self) -> str:
        why = "That can make chance look like a deviation."
        if self.remedies:
            return why
        return f"{why} Add up the rows over longer periods, and test those."


class CorrelatedSurface(Doubt):
    """On a surface, each error resembles those around it."""

    topic, priority = CorrelatedErrors.topic, Priority.CORRELATED
    observation = "Neighbouring errors look correlated."
    advice = (
        "That makes chance look like a deviation, so read the rectangles as a description. For a "
        "test, average the values over cells that are wider than the correlation reaches."
    )


class Drift(Doubt):
    """The errors wander slowly. The check of neighbours takes that for a trend, and removes it."""

    topic = "drift"
    observation = "Outside the findings, too, the data wander slowly."
    advice = (
        "If such drift is noise to you, the findings may be nothing more. Long blocks allow for "
        "it, at a cost in power."
    )


def check_neighbours(view: View) -> Notes:
    design = view.design
    if view.settings["block"] > 1 or repeats_often(design):  # blocks along x would make that worse
        return
    if (noise := design.quiet_noise) and noise.looks_correlated:
        remedies = (_in_blocks(view, "auto"),) if design.has_blocks else ()
        yield CorrelatedErrors(noise.correlation, remedies=remedies)


def check_drift(view: View) -> Notes:
    """Yield the doubt if the data wander outside the findings too.

    No test can tell drift from a deviation. But drift goes on outside the findings.
    """
    design = view.design
    has_long_blocks = view.settings["block"] > max(len(design) // (2 * _LONG_BLOCKS), 1)
    if not len(view.findings) or design.shape != "curve" or has_long_blocks:
        return
    if not (noise := design.quiet_noise) or noise.looks_correlated or repeats_often(design):
        return
    outside = design.fit.used.copy() if design.fit else np.ones(len(design), bool)
    outside[np.hstack([*view.findings.points, *view.far_groups])] = False
    if (
        outside.sum() >= _FEWEST_OUTSIDE
        and design.residuals.band is None
        and _wanders(view, outside)
    ):
        yield Drift(remedies=(_in_blocks(view, len(design) // _LONG_BLOCKS),))


def check_surface(view: View) -> Notes:
    if view.design.shape == "surface" and len(view.findings) and _looks_correlated(view):
        yield CorrelatedSurface()


def _in_blocks(view: View, block: int | str) -> Remedy:
    method = view.settings["method"]
    able = method if offers(method, view.scores.shape, "block") else "signed-rank"
    return switch(method, to=able) | {"block": block}


def _wanders(view: View, outside: Bools) -> bool:
    """Return whether the first rank autocorrelations add up to much, with no trend removed."""
    order = neighbour_order(view.design.positions)
    ranks = pd.Series(np.where(outside, _residuals(view, outside), np.nan)[order]).rank()
    scores = (ranks - ranks.mean()).fillna(0).to_numpy()
    total = sum(scores[lag:] @ scores[:-lag] for lag in range(1, _LAGS + 1)) / (
        scores @ scores or 1
    )
    return bool(total > max(1.65 * np.sqrt(_LAGS / outside.sum()), 0.1))


def _residuals(view: View, outside: Bools) -> Floats:
    """Return the residuals of a fit to these points, since the findings have pulled the first."""
    r = view.design.residuals
    if not r.fit:
        return r.tested
    y = r.tested_curve + r.tested * r.units
    _, (fitted,), (settled,) = replace(r.fit, used=outside).again(y[None])
    return (y - fitted) / r.units if settled else r.tested


def _looks_correlated(view: View) -> bool:
    """Return whether nearest neighbours differ less than places a little further apart.

    A smooth deviation hardly shows over such distances, and no pair crosses a finding's edge.
    """
    from scipy.spatial import KDTree

    design = view.design
    cells = np.column_stack([pd.factorize(axis, sort=True)[0] for axis in design.positions.T])
    points = np.unique(cells, axis=0, return_index=True)[1]  # one of each place
    if len(points) < _FEWEST_PLACES or len(points) < len(design) / 2:
        return False
    region, cores = np.zeros(len(design), np.int64), [core.points for core in view.cores]
    for number, members in enumerate([*view.findings.points, *view.far_groups, *cores], 1):
        region[members] = number
    some = np.unique(np.linspace(0, len(points) - 1, _MOST_PLACES).astype(int))
    around = points[KDTree(cells[points]).query(cells[points[some]], _FAR.stop)[1]]
    ranks = pd.Series(design.residuals.symmetric()).groupby(region).rank(pct=True).to_numpy()
    rng, by_region = fixed_generator(), np.argsort(region, kind="stable")
    shuffled = []
    for _ in range(_SHUFFLES):
        mixed = np.empty(len(ranks))
        mixed[by_region] = ranks[np.lexsort((rng.random(len(ranks)), region))]
        shuffled.append(_likeness(mixed, around, region))
    return bool(_likeness(ranks, around, region) > max(3 * np.std(shuffled), 0.06))


def _likeness(ranks: Floats, around: Ints, region: Ints) -> float:
    """Return by what share the near differences are smaller than the far ones."""
    same = region[around] == region[around[:, :1]]
    differences = np.abs(ranks[around] - ranks[around[:, :1]]) * same
    near, far = (differences[:, ring].sum() / max(same[:, ring].sum(), 1) for ring in (_NEAR, _FAR))
    return float(1 - near / far) if far else 0.0
