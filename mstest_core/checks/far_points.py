"""Points that anyone can see to be far off, and that no finding accounts for.

Local ranks are blind to a few neighbours, however far off, and every test ignores single points.
"""

from dataclasses import dataclass, replace
from enum import Enum
from typing import NamedTuple

import numpy as np

from mstest_core.arrays import Ints
from mstest_core.designs.base import Design
from mstest_core.inference.link import SHARE
from mstest_core.labels import direction_of, size_text
from mstest_core.notes import Doubt, Note, Notes
from mstest_core.options import Options
from mstest_core.results.view import View
from mstest_core.sample.noticing import could_be_counts
from mstest_core.sample.places import place, wells

_MOST_GROUPS, _MOST_POINTS = 2, 6  # that are named
_REMARKABLE = 4  # robust standard deviations


class FarGroup(NamedTuple):
    n_points: int
    place: str
    offset: float
    is_a_bound: bool


class Obstacle(Enum):
    """Why a group was not confirmed."""

    TOO_FEW = (
        "So few cannot be confirmed by a test that allows for outliers: at this level it takes "
        "about {needed} together. Look at these readings, or measure more densely."
    )
    WIDE_TOLERANCE = (
        "With so wide a tolerance it takes a longer run to confirm that. Look at these readings, "
        "or test with a narrower tolerance."
    )
    RANKS = (
        "This test often misses so few points, however far off they are. The combined test is "
        "made for them, and needs the same assumptions."
    )
    OTHER = "This test cannot confirm them. Look at these readings."


@dataclass(frozen=True)
class Excursions(Doubt):
    """Neighbouring points lie far off together, and no interval is significant there."""

    topic = "excursion"
    groups: list[FarGroup]  # the largest first
    reference: str
    obstacle: Obstacle
    needed: int  # points in a row, for the combined test

    @property
    def observation(self) -> str:
        return _groups_text(self.groups, self.reference)

    @property
    def advice(self) -> str:
        return self.obstacle.value.format(needed=self.needed)


@dataclass(frozen=True)
class Peaks(Note):
    """A short run lies far off inside a wide finding, whose core hides it."""

    groups: list[FarGroup]
    reference: str

    @property
    def text(self) -> str:
        return f"Part of a finding is much further off: {_groups_text(self.groups, self.reference)}"


@dataclass(frozen=True)
class LonePoints(Doubt):
    """Single wells or readings lie far off: what one looks for first on a plate, or in a log."""

    topic = "lone-point"
    advice = (
        "No test that allows for outliers can confirm so few readings. Look at them, or repeat "
        "them."
    )
    noun: str
    reference: str
    farthest: list[tuple[str, float]]  # the place and the residual of each that is named
    n_points: int

    @staticmethod
    def of(points: Ints, design: Design) -> "LonePoints":
        """Return the doubt about these points, which are given the farthest first."""
        named, is_curve = points[:_MOST_POINTS], design.shape == "curve"
        if is_curve:
            places = [design.x.notation.at(x) for x in design.x.values[named]]
        else:
            places = [wells(design.coordinates, point)[0] for point in named[:, None]]
        farthest = list(zip(places, design.residuals.values[named], strict=True))
        noun = "reading" if is_curve else "well"
        return LonePoints(noun, design.words.reference, farthest, len(points))

    @property
    def named(self) -> str:
        """The points with their sizes, as a list."""
        named = ", ".join(f"{where} ({_size_and_side(size)})" for where, size in self.farthest)
        more = self.n_points - len(self.farthest)
        return f"{named} and {more:,} more" if more else named

    @property
    def in_brief(self) -> str:
        """The observation for a cell of a table."""
        return f"far off {self.named}"

    @property
    def observation(self) -> str:
        opening = f"Single {self.noun}s lie" if self.n_points > 1 else f"One {self.noun} lies"
        return f"{opening} far from {self.reference}: {self.named}."


@dataclass(frozen=True)
class Outliers(Note):
    """Single readings stand out, under an answer that would be a plain "no deviation"."""

    points: LonePoints
    could_be_counts: bool

    @property
    def text(self) -> str:
        text = f"{self.points.observation} This test takes single readings for outliers."
        if self.could_be_counts:
            text += " If these are counts of events, the Poisson method can confirm a single one."
        return text


def check_excursions(view: View) -> Notes:
    if view.excursions:
        options = replace(view.resolved, block=view.settings["block"])
        yield doubt_of_excursions(view.excursions, view.design, options)


def doubt_of_excursions(groups: list[Ints], design: Design, options: Options) -> Excursions:
    """Return the doubt, which offers the combined test only where that has a fair chance."""
    longest = max(groups, key=len)
    needed = round(np.log2(2 / (options.alpha * SHARE))) * int(options.block)
    if len(longest) < needed:
        obstacle = Obstacle.TOO_FEW
    elif _is_dwarfed(longest, design):
        obstacle = Obstacle.WIDE_TOLERANCE
    else:
        obstacle = Obstacle.RANKS if options.method == "signed-rank" else Obstacle.OTHER
    remedies = ({"method": "combined"},) if obstacle is Obstacle.RANKS else ()
    facts = _far_groups(groups, design)
    return Excursions(facts, design.words.reference, obstacle, needed, remedies=remedies)


def check_peaks(view: View) -> Notes:
    if peaks := [run for run in view.far_groups if _is_hidden(run, view)]:
        yield Peaks(_far_groups(peaks, view.design), view.design.words.reference)


def check_lone_points(view: View) -> Notes:
    design = view.design
    if len(view.lone_points):
        yield LonePoints.of(view.lone_points, design)
    elif _would_go_unsaid(view) and len(far := design.far_points(_REMARKABLE)):
        yield Outliers(LonePoints.of(far, design), could_be_counts(design.residuals.y))


def _would_go_unsaid(view: View) -> bool:
    """Return whether the answer is a plain "no deviation" from one curve."""
    is_told = view.finds_something or view.excursions or view.is_powerless
    return view.design.shape == "curve" and view.design.is_one_curve and not is_told


def _far_groups(groups: list[Ints], design: Design) -> list[FarGroup]:
    """Return the facts of these groups, the largest first. Only those to be named get a place."""
    return [
        FarGroup(
            len(points),
            place(design.coordinates, points) if rank < _MOST_GROUPS else "",
            float(np.median(design.residuals.values[points])),
            design.is_a_bound(points),
        )
        for rank, points in enumerate(sorted(groups, key=len, reverse=True))
    ]


def _groups_text(groups: list[FarGroup], reference: str) -> str:
    phrases: list[str] = []
    for n_points, where, offset, is_a_bound in groups[:_MOST_GROUPS]:
        size = f"{'at least' if is_a_bound else 'about'} {_size_and_side(offset)}"
        phrases.append(f"{n_points:,} points {where} lie {size} {'it' if phrases else reference}")
    if more := len(groups[_MOST_GROUPS:]):
        phrases.append("one more group" if more == 1 else f"{more:,} more such groups")
    return ", and ".join(phrases) + "."


def _size_and_side(offset: float) -> str:
    return f"{size_text(offset)} {direction_of(offset)}"


def _is_hidden(run: Ints, view: View) -> bool:
    """Return whether most of the run is in a finding, and no core there is half as far off."""
    if np.mean(view.findings.holders(run) >= 0) < 0.5:
        return False
    height = np.median(view.design.residuals.values[run])
    return not any(
        core.offset / height >= 0.5 and np.isin(run, core.points).any() for core in view.cores
    )


def _is_dwarfed(points: Ints, design: Design) -> bool:
    """Return whether a wide tolerance hides this run.

    Seen from the edge of a wide tolerance, the points well inside it are as far off. A run then
    competes with every run of equal signs that the flips bring about anywhere.
    """
    r = design.residuals
    if r.margin is None:
        return False
    sizes = np.abs(r.signs[points[0]] * r.tested - r.margin)
    return bool(np.median(sizes[points]) < 1.5 * np.quantile(sizes, 0.8))
