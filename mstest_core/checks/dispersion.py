"""Counts that vary more than their law allows, or so much less that they must be totals."""

import numpy as np

from mstest_core.notes import Note, Notes, doubt
from mstest_core.results.view import View
from mstest_core.sample.sample import Sample

TOPIC = "dispersion"


def check(view: View) -> Notes:
    if _are_totals(view.sample):
        yield doubt(
            "running-totals",
            "These counts never fall, as if each included the earlier ones. Running totals are not "
            "independent, so the result does not hold. Give the new events of each row.",
        )
    elif note := doubt_about(view.sample):
        yield note


def _are_totals(sample: Sample) -> bool:
    """Counts that grow fast never fall either, but they are rougher."""
    y = sample.residuals.y
    if not sample.counts or sample.shape != "curve" or not np.diff(sample.x.position).all():
        return False
    steps = np.diff(y)
    if steps.min() < 0 or np.count_nonzero(steps) < 10:
        return False
    left = sample.counts.law.variance(y / sample.counts.sizes) * sample.counts.sizes
    return bool(np.median(np.diff(y, 3) ** 2 / (20 * left[1:-2] + 1)) < 0.05)


def doubt_about(sample: Sample) -> Note | None:
    r = sample.counts
    if not r or r.inflation is not None or not (found := sample.dispersion) or not found.is_clear:
        return None
    return doubt(
        TOPIC,
        f"Neighbouring counts vary about {float(f'{found.factor:.2g}'):,g} times as much as chance "
        "alone allows, as when events come in clusters or conditions change from row to row. That "
        "makes chance look like a deviation, so the result may be overconfident.",
        {"dispersion": "auto"},
    )
