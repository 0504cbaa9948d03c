"""Readings beyond a limit, where the test cannot use them or they could be hiding a deviation."""

from dataclasses import replace

import numpy as np

from mstest_core.combinations import switch
from mstest_core.inference.test import Test
from mstest_core.labels import listed, x_text
from mstest_core.notes import Note, Notes, doubt
from mstest_core.results.describing import span_of
from mstest_core.results.view import View
from mstest_core.sample.sample import Sample

TOPIC = "below-limit"


def check(view: View) -> Notes:
    sample = view.sample
    if sample.limits is None:
        return
    if sample.groups:
        text = "All beyond the strictest limit count as equal, so a difference is understated."
        yield Note(TOPIC, f"{described(sample)} {text}")
    elif not view.method.can_use(sample):
        yield doubt_about(sample, view.options.method)
    elif not view.reject and _could_hide_a_deviation(view):
        unknown = int(sample.residuals.unknown_signs.sum())
        text = (
            f"{unknown:,} of them may lie on either side of the reference, which could decide it."
        )
        yield doubt(TOPIC, f"{described(sample)} {text}")
    else:
        how = "They count by their side, where that is known."
        if view.options.method != "sign":
            how = "No reading counts as further from the curve than the limit is, on either side."
        yield Note(TOPIC, f"{described(sample)} {how}")


def described(sample: Sample) -> str:
    """Return a sentence on how many readings lie beyond which limit, and where."""
    assert sample.limits is not None
    y, parts = (sample.groups or sample.residuals).y, []
    for side, word in ((-1, "below"), (1, "above")):
        if (beyond := sample.limits == side).any():
            values = np.unique(y[beyond])
            limit = f"the limit of {x_text(float(values[0]))}" if len(values) == 1 else "a limit"
            verb = "is" if beyond.sum() == 1 else "are"
            parts.append(f"{beyond.sum():,} of {len(y):,} readings {verb} {word} {limit}")
    points = np.flatnonzero(sample.limits)
    if sample.shape == "curve" and not sample.groups and np.ptp(points) < 0.7 * len(y):
        return f"{listed(parts)}, {'all ' if points[1:].size else ''}{span_of(sample, points)}."
    return f"{listed(parts)}."


def doubt_about(sample: Sample, method: str) -> Note:
    """Return the doubt of a test that cannot use them. It took each to be at its limit."""
    seen = described(sample)
    if sample.design or sample.counts:
        return doubt(TOPIC, f"{seen} Test a range of x without them.")
    if not sample.residuals.signs_suffice:
        advice = "Test a range of x without them, or a fixed curve by the sign test."
        return doubt(
            TOPIC, f"{seen} A fitted curve would rest on values that are not known. {advice}"
        )
    text = f"{seen} The sign test can use them, as it needs only their side of the curve."
    return doubt(TOPIC, text, switch(method, "sign"))


def _could_hide_a_deviation(view: View) -> bool:
    """Return whether the test would reject if the unknown signs all fell to one side."""
    r = view.sample.residuals
    if not r.unknown_signs.any():
        return False
    assert r.limits is not None
    for fill in (r.limits, -r.limits):
        far = 2 * np.abs(r.tested).max() + 2 * (0 if r.band is None else r.band.max())
        tested = np.where(r.unknown_signs & (fill == r.limits), fill * far, r.tested)
        signs = np.where(r.unknown_signs, fill, r.signs)
        sample = replace(view.sample, residuals=replace(r, signs=signs, tested=tested, limits=None))
        if min(part.pvalue for part in Test.of(sample, view.resolved).evidence()[1]) <= view.alpha:
            return True
    return False
