"""Single wells far from the rest: the first thing that one looks for on a plate."""

from mstest_core.labels import size_text
from mstest_core.notes import Notes, doubt
from mstest_core.results.view import View
from mstest_core.sample.places import wells

TOPIC = "lone-well"
_MOST_NAMED = 6
_WHY = "No test that allows for outliers can confirm a single reading. Look at it, or repeat it."


def check(view: View) -> Notes:
    if len(view.lone_wells):
        yield doubt(TOPIC, f"{described(view)} {_WHY}")


def described(view: View) -> str:
    r, points = view.sample.residuals.values, view.lone_wells
    named = [
        f"{wells(view.sample, points[[i]])[0]} ({size_text(d)} {'above' if d > 0 else 'below'})"
        for i, d in enumerate(r[points[:_MOST_NAMED]])
    ]
    more = f" and {len(points) - _MOST_NAMED:,} more" * (len(points) > _MOST_NAMED)
    opening = "Single wells lie" if points[1:].size else "One well lies"
    return f"{opening} far from {view.sample.reference_noun}: {', '.join(named)}{more}."
