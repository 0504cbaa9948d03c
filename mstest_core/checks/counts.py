"""Low counts or yes/no outcomes under a method that takes the errors to be symmetric."""

from mstest_core.checks.one_sided import references_for
from mstest_core.combinations import switch
from mstest_core.notes import Note, Notes, doubt
from mstest_core.options import Options
from mstest_core.results.view import View
from mstest_core.sample.sample import Sample

TOPIC = "counts"
_NOUNS = {"poisson": "low counts", "binomial": "yes/no outcomes"}


def check(view: View) -> Notes:
    if view.sample.calls_for:
        yield doubt_about(view.sample, view.options)


def described(sample: Sample) -> str:
    return f"These look like {_NOUNS[sample.calls_for or '']}, which this test does not suit."


def doubt_about(sample: Sample, options: Options) -> Note:
    r, method = sample.residuals, sample.calls_for or ""
    why = "Their errors are not symmetric, so even a true curve is often rejected."
    if sample.design:
        advice = "Many rows for each subject, and events in most of them, make that less likely."
        return doubt(TOPIC, f"{described(sample)} {why} {advice}")
    method = "poisson" if not r.fit and r.reference.max() > 1 else method
    remedy = switch(options.method, to=method) | ({"block": 1} if options.block != 1 else {})
    remedy |= {} if options.kernel.serves_counts else {"kernel": "rectangular"}
    text = f"{described(sample)} {why} The {method.replace('p', 'P')} method is made for them."
    if r.fit or (r.reference.any() and r.reference.min() >= 0):
        return doubt(TOPIC, text, remedy)
    text += (
        " It needs a reference that can give events: choose the one that you expect, or fit one."
    )
    return doubt(TOPIC, text, *({"null": own} | remedy for own in references_for(sample, method)))
