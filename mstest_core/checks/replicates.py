"""A fit that the test lets pass, though it misses the means of the replicates."""

from mstest_core.notes import Note, Notes, doubt
from mstest_core.results.view import View
from mstest_core.sample.sample import Sample

TOPIC = "lack-of-fit"


def check(view: View) -> Notes:
    if view.misses_replicates and not view.reject and not view.localized:
        yield doubt_about(view.sample)


def described(sample: Sample) -> str:
    return (
        f"The fitted {sample.shape} misses the means of the replicates by more than their scatter "
        "explains."
    )


def doubt_about(sample: Sample) -> Note:
    pvalue = "p < 0.0001" if sample.lack_of_fit < 1e-4 else f"p = {sample.lack_of_fit:.2g}"
    return doubt(
        TOPIC,
        f"{described(sample)} The classical lack-of-fit test gives {pvalue}. Either the model is "
        "wrong somewhere, or replicates share an error, as readings of one preparation do.",
    )
