"""The cores of a result as phrases with a size and a place; and two verdicts that differ."""

import numpy as np

from mstest_core.errors import counted
from mstest_core.labels import span_text
from mstest_core.results.view import View
from mstest_core.sample.evidence import Core
from mstest_core.sample.places import extent, span_of

MOST_NAMED = 3


def phrase_of(view: View, core: Core) -> str:
    """Return words such as "about 2 below it from 3 to 8".

    On a fitted surface, the offsets are from a fit to what lies outside the cores.
    """
    is_of_the_rest = view.design.shape == "surface" and view.design.fit
    return view.design.words.effect(core, "the rest" if is_of_the_rest else "it")


def all_effects(view: View) -> str:
    """Return the phrases of a few cores; of many, those of the two that lead."""
    if len(view.cores) > MOST_NAMED:
        first, second = (phrase_of(view, core) for core in view.leading_cores[:2])
        return f"{first}; {second}; and in {counted(len(view.cores) - 2, 'more place')}"
    *others, last = (phrase_of(view, core) for core in view.cores)
    return ", ".join([*others, f"and {last}"]) if others else last


def confirmed_within(view: View, core: Core) -> str:
    """Return the wider range around a core, for which the guarantee holds."""
    if not core.findings:
        return "not by itself"
    rows = view.findings.table.iloc[list(core.findings)]
    if "wells" in rows:
        return ", ".join(rows["wells"])
    if view.design.shape == "curve":
        return span_text(rows["start"].min(), rows["end"].max())
    points = np.hstack([view.findings.points[row] for row in core.findings])
    return extent(view.design.coordinates, points)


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
