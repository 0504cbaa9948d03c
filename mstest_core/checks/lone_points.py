"""Single wells or readings far from the rest: what one looks for first on a plate, or in a log."""

from mstest_core.arrays import Ints
from mstest_core.labels import size_text, x_text
from mstest_core.notes import Note, Notes, doubt
from mstest_core.results.view import View
from mstest_core.sample.noticing import could_be_counts
from mstest_core.sample.outliers import far_points
from mstest_core.sample.places import wells
from mstest_core.sample.sample import Sample

TOPIC, REMARK = "lone-point", "outlier"
_MOST_NAMED = 6
_REMARKABLE = 4  # robust standard deviations
WHY = "No test that allows for outliers can confirm so few readings. Look at them, or repeat them."


def check(view: View) -> Notes:
    if len(view.lone_points):
        yield doubt_about(view.lone_points, view.sample)
    elif _would_go_unsaid(view) and len(far := far_points(view.sample, _REMARKABLE)):
        text = f"{described(far, view.sample)} This test takes single readings for outliers."
        if could_be_counts(view.sample.residuals.y):
            text += " If these are counts of events, the Poisson method can confirm a single one."
        yield Note(REMARK, text)


def _would_go_unsaid(view: View) -> bool:
    """Whether the answer is a plain "no deviation"."""
    is_told = view.reject or view.localized or view.excursions or view.misses_replicates
    is_one_curve = view.sample.shape == "curve" and not view.sample.groups
    return is_one_curve and not (is_told or view.is_powerless)


def doubt_about(points: Ints, sample: Sample) -> Note:
    return doubt(TOPIC, f"{described(points, sample)} {WHY}")


def described(points: Ints, sample: Sample) -> str:
    def name(i: int) -> str:
        is_curve = sample.shape == "curve"
        return (
            f"at {x_text(sample.x.values[points[i]])}"
            if is_curve
            else wells(sample, points[[i]])[0]
        )

    named = [
        f"{name(i)} ({size_text(size)} {'above' if size > 0 else 'below'})"
        for i, size in enumerate(sample.residuals.values[points[:_MOST_NAMED]])
    ]
    more = f" and {len(points) - _MOST_NAMED:,} more" * (len(points) > _MOST_NAMED)
    noun = "reading" if sample.shape == "curve" else "well"
    opening = f"Single {noun}s lie" if points[1:].size else f"One {noun} lies"
    return f"{opening} far from {sample.reference_noun}: {', '.join(named)}{more}."
