"""The blind spot of local ranks: a few neighbours far off, and no interval there."""

from dataclasses import replace

import numpy as np

from mstest_core.arrays import Ints
from mstest_core.inference.link import SHARE
from mstest_core.labels import size_text
from mstest_core.notes import Note, Notes, doubt
from mstest_core.options import Options
from mstest_core.results.describing import is_a_bound
from mstest_core.results.view import View
from mstest_core.sample.places import place
from mstest_core.sample.sample import Sample

TOPIC = "excursion"
_MOST_NAMED = 2


def check(view: View) -> Notes:
    if view.excursions:
        options = replace(view.resolved, block=view.settings["block"])
        yield doubt_about(view.excursions, view.sample, options)


def described(groups: list[Ints], sample: Sample) -> str:
    """What anyone can see, the largest groups first."""
    phrases: list[str] = []
    for points in sorted(groups, key=len, reverse=True)[:_MOST_NAMED]:
        size = float(np.median(sample.residuals.values[points]))
        opening = "at least" if is_a_bound(sample, points) else "about"
        phrases.append(
            f"{len(points):,} points {place(sample, points)} lie {opening} {size_text(size)} "
            f"{'above' if size > 0 else 'below'} {'it' if phrases else sample.reference_noun}"
        )
    more = f", and {len(groups) - _MOST_NAMED:,} more such groups" * (len(groups) > _MOST_NAMED)
    return ", and ".join(phrases) + more.replace(" 1 more such groups", " one more group") + "."


def doubt_about(groups: list[Ints], sample: Sample, options: Options) -> Note:
    """The combined test is offered only where it has a fair chance."""
    seen, longest = described(groups, sample), max(groups, key=len)
    needed = round(np.log2(2 / (options.alpha * SHARE))) * int(options.block)
    if len(longest) < needed:
        return doubt(
            TOPIC,
            f"{seen} So few cannot be confirmed by a test that allows for outliers: at this level "
            f"it takes about {needed} together. Look at these readings, or measure more densely.",
        )
    if _is_dwarfed(longest, sample):
        return doubt(
            TOPIC,
            f"{seen} With so wide a tolerance it takes a longer run to confirm that. Look at these "
            "readings, or test with a narrower tolerance.",
        )
    if options.method != "signed-rank":
        return doubt(TOPIC, f"{seen} This test cannot confirm them. Look at these readings.")
    return doubt(
        TOPIC,
        f"{seen} This test often misses so few points, however far off they are. The combined test "
        "is made for them, and needs the same assumptions.",
        {"method": "combined"},
    )


def _is_dwarfed(points: Ints, sample: Sample) -> bool:
    """Seen from the edge of a wide tolerance, the points well inside it are as far off. A run then
    competes with every run of equal signs that the flips bring about anywhere."""
    r = sample.residuals
    if r.margin is None:
        return False
    sizes = np.abs(r.signs[points[0]] * r.tested - r.margin)
    return bool(np.median(sizes[points]) < 1.5 * np.quantile(sizes, 0.8))
