"""A fit that the test lets pass, though it misses the means of the replicates."""

from mstest_core.notes import Notes, doubt
from mstest_core.results.view import View

TOPIC = "lack-of-fit"
SEEN = "The fitted {} misses the means of the replicates by more than their scatter explains."


def check(view: View) -> Notes:
    if view.misses_replicates and not view.reject and not view.localized:
        pvalue = view.sample.lack_of_fit
        yield doubt(
            TOPIC,
            f"{SEEN.format(view.sample.shape)} The classical lack-of-fit test gives "
            f"{'p < 0.0001' if pvalue < 1e-4 else f'p = {pvalue:.2g}'}. Either the model is wrong "
            "somewhere, or replicates share an error, as readings of one preparation do.",
        )
