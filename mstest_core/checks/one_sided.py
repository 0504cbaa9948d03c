"""Nearly all points on one side: usually a forgotten reference, such as the default zero."""

import numpy as np

from mstest_core.curves.fitted import Fitted
from mstest_core.notes import Note, Notes, doubt
from mstest_core.results.view import View
from mstest_core.sample.sample import Sample
from mstest_core.tables.choice import PREDICTION_NAME

TOPIC = "one-sided"
_MODELS = {"curve": ("constant", "linear"), "surface": ("constant", "plane")}
_ADVICE = "so it is probably not the curve you meant. Choose the curve that you expect, or fit one."


def check(view: View) -> Notes:
    if note := doubt_about(view.sample, view.options.method):
        yield note


def doubt_about(sample: Sample, method: str) -> Note | None:
    if sample.groups or not (seen := _described(sample)):
        return None
    # A least-squares fit can be one-sided too. Its remedy is then the Huber fit.
    remedies = ({"null": own} for own in references_for(sample, method))
    return doubt(TOPIC, f"{seen}, {_ADVICE}", *remedies)


def references_for(sample: Sample, method: str) -> list[Fitted | str]:
    """The likeliest first. Beside yes/no outcomes, x may be their predicted probability."""
    fits, x = list[Fitted | str](map(Fitted, _MODELS[sample.shape])), sample.x
    if method != "binomial" or sample.shape != "curve" or x.is_time or x.argument.min() < 0:
        return fits
    is_named, top = PREDICTION_NAME.search(x.name.casefold()), x.argument.max()
    if is_named and top <= 100:
        return ["x" if top <= 1 else "x/100", fits[0]]
    return [*fits, "x"] if top <= 1 else fits


def _described(sample: Sample) -> str:
    r, n = sample.residuals, len(sample)
    if sample.counts and not r.reference.any() and r.y.any():
        return "A reference of zero rules out every event"
    if sample.counts:  # rare events leave most points below any true reference
        is_far = not r.fit and abs(r.values.sum()) > 10 * np.sqrt(sample.counts.variances.sum())
        if not is_far or np.median(sample.counts.variances) < 1:
            return ""
    above, below = (int(np.sum(r.sides == own)) for own in (1, -1))
    is_amount = not (below or r.reference.any()) and r.y.min() >= 0 and above > n / 2
    if n < 8 or not (is_amount or max(above, below) >= 0.95 * n):
        return ""
    count = f"All {n:,}" if n in (above, below) else f"{max(above, below):,} of the {n:,}"
    return f"{count} points lie {'above' if above > below else 'below'} the reference"
