"""Readings beyond a limit, where the test cannot use them or they could be hiding a deviation."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mstest_core.combinations import METHODS, switch
from mstest_core.designs.base import Design
from mstest_core.inference.test import Test
from mstest_core.labels import listed, x_text
from mstest_core.notes import Doubt, Note, Notes, Priority
from mstest_core.results.view import View
from mstest_core.sample.places import span_of


class Beyond(NamedTuple):
    """The readings beyond the limits of one side."""

    side: str  # "below" or "above"
    n_readings: int
    limit: float | None  # None if they have several


class Censoring(NamedTuple):
    """How many readings lie beyond which limit, and where."""

    sides: list[Beyond]
    n_readings: int  # in all
    span: str  # empty if they lie all over

    @staticmethod
    def of(design: Design) -> "Censoring":
        assert design.limits is not None
        y, sides = design.readings, []
        for side, name in ((-1, "below"), (1, "above")):
            if (is_beyond := design.limits == side).any():
                limits = np.unique(y[is_beyond])
                limit = float(limits[0]) if len(limits) == 1 else None
                sides.append(Beyond(name, int(is_beyond.sum()), limit))
        points, span = np.flatnonzero(design.limits), ""
        if design.shape == "curve" and design.is_one_curve and np.ptp(points) < 0.7 * len(y):
            span = f"{'all ' if len(points) > 1 else ''}{span_of(design.x, points)}"
        return Censoring(sides, len(y), span)

    @property
    def text(self) -> str:
        clauses = []
        for side, n, limit in self.sides:
            which = "a limit" if limit is None else f"the limit of {x_text(limit)}"
            verb = "is" if n == 1 else "are"
            clauses.append(f"{n:,} of {self.n_readings:,} readings {verb} {side} {which}")
        return f"{listed(clauses)}, {self.span}." if self.span else f"{listed(clauses)}."


@dataclass(frozen=True)
class LimitsUsed(Note):
    """The test could use the readings beyond a limit."""

    censoring: Censoring
    how: str = ""

    @property
    def text(self) -> str:
        return f"{self.censoring.text} {self.how}".strip()


@dataclass(frozen=True)
class BeyondLimits(Doubt):
    """Readings beyond a limit keep the test from a plain answer."""

    topic, priority = "below-limit", Priority.BELOW_LIMIT
    censoring: Censoring

    @property
    def observation(self) -> str:
        return self.censoring.text


@dataclass(frozen=True)
class UnusableLimits(BeyondLimits):
    """The method cannot use them, and gives no verdict."""

    spoils_the_fit: bool = False

    @property
    def advice(self) -> str:
        if self.remedies:
            return "The sign test can use them, as it needs only their side of the curve."
        if self.spoils_the_fit:
            return (
                "A fitted curve would rest on values that are not known. Test a range of x without "
                "them, or a fixed curve by the sign test."
            )
        return "Test a range of x without them."


@dataclass(frozen=True)
class UnknownSides(BeyondLimits):
    """Nothing was found, but the readings whose side is unknown could decide it."""

    n_unknown: int

    @property
    def advice(self) -> str:
        return (
            f"{self.n_unknown:,} of them may lie on either side of the reference, which could "
            "decide it."
        )


def check(view: View) -> Notes:
    design, method = view.design, view.options.method
    if design.limits is None:
        return
    if not view.method.can_use(design):
        yield unusable_limits(design, method)
    elif not view.reject and _could_hide_a_deviation(view):
        yield UnknownSides(Censoring.of(design), int(design.residuals.unknown_signs.sum()))
    else:
        yield LimitsUsed(Censoring.of(design), design.words.use_of_limits(method))


def unusable_limits(design: Design, method: str) -> UnusableLimits:
    """Return the doubt of a test that cannot use them, with the sign test where that can."""
    censoring = Censoring.of(design)
    if not design.takes_methods or METHODS[method].counts:
        return UnusableLimits(censoring)
    if not design.residuals.signs_suffice:
        return UnusableLimits(censoring, spoils_the_fit=True)
    return UnusableLimits(censoring, remedies=(switch(method, "sign"),))


def _could_hide_a_deviation(view: View) -> bool:
    """Return whether the test would reject if the unknown signs all fell to one side."""
    r = view.design.residuals
    if not r.unknown_signs.any():
        return False
    assert r.limits is not None
    for fill in (r.limits, -r.limits):
        far = 2 * np.abs(r.tested).max() + 2 * (0 if r.band is None else r.band.max())
        tested = np.where(r.unknown_signs & (fill == r.limits), fill * far, r.tested)
        signs = np.where(r.unknown_signs, fill, r.signs)
        design = replace(view.design, residuals=replace(r, signs=signs, tested=tested, limits=None))
        if Test.of(design, view.resolved).pvalue() <= view.alpha:
            return True
    return False
