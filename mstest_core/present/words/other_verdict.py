"""Both verdicts, where a remedy has changed the first."""

from mstest_core.errors import counted
from mstest_core.present.words.effects import phrase_of
from mstest_core.results.view import View
from mstest_core.sample.places import span_of


def both_verdicts(view: View) -> str:
    """Return two sentences: the verdict without the remedy, and that with it."""
    assert view.other
    precaution, plain, has_power = view.other
    without = f"{precaution.not_taken}, {_outcome(plain)} (p = {plain.pvalue:.3g})."
    if view.finds_something:
        return without
    if has_power:
        return f"{without} {precaution.taken}, that is not confirmed (p = {view.pvalue:.3g})."
    where = span_of(plain.design.x, plain.leading_cores[0].points)
    return f"{precaution.taken}, the test cannot find a deviation of any size {where}. {without}"


def _outcome(view: View) -> str:
    design = view.design
    if not view.finds_something:
        return "nothing is found"
    if not view.cores:
        return "the fit misses the means of the replicates, though no interval shows it"
    more = f", and in {counted(len(view.cores) - 1, 'more place')}" if view.cores[1:] else ""
    return f"{design.words.deviation_clause}: {phrase_of(view, view.leading_cores[0])}{more}"
