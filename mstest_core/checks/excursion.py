"""The blind spot of local ranks: a few neighbours far off, and no interval there."""

import numpy as np

from mstest_core.arrays import Ints
from mstest_core.inference.link import SHARE
from mstest_core.labels import size_text
from mstest_core.notes import Note, Notes, doubt
from mstest_core.options import Options
from mstest_core.results.view import View
from mstest_core.sample.places import place
from mstest_core.sample.sample import Sample

TOPIC = "excursion"
_MOST_NAMED = 2


def check(view: View) -> Notes:
    if view.excursions:
        yield doubt_about(view.excursions, view.sample, view.resolved)


def described(groups: list[Ints], sample: Sample) -> str:
    """What anyone can see, the largest groups first."""
    phrases: list[str] = []
    for points in sorted(groups, key=len, reverse=True)[:_MOST_NAMED]:
        size = float(np.median(sample.residuals.values[points]))
        phrases.append(
            f"{len(points):,} points {place(sample, points)} lie about {size_text(size)} "
            f"{'above' if size > 0 else 'below'} {'it' if phrases else sample.reference_noun}"
        )
    more = f", and {len(groups) - _MOST_NAMED:,} more such groups" * (len(groups) > _MOST_NAMED)
    return ", and ".join(phrases) + more.replace(" 1 more such groups", " one more group") + "."


def explained(longest: int, options: Options) -> tuple[str, bool]:
    """Why the test is silent, and whether the combined one would have a fair chance."""
    needed = int(np.ceil(1 - np.log2(options.alpha * SHARE))) * int(options.block)
    if longest < needed:
        return (
            "So few cannot be confirmed by a test that allows for outliers: at this level it "
            f"takes about {needed} together. Look at these readings, or measure more densely there."
        ), False
    if options.method != "signed-rank":
        return "This test does not confirm it. Look at these readings.", False
    return (
        "This test often misses so few points, however far off they are. The combined test is made "
        "for them, and needs the same assumptions."
    ), True


def doubt_about(groups: list[Ints], sample: Sample, options: Options) -> Note:
    why, has_remedy = explained(max(map(len, groups)), options)
    remedies = [{"method": "combined"}] * has_remedy
    return doubt(TOPIC, f"{described(groups, sample)} {why}", *remedies)
