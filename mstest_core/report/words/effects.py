"""The cores of a result as phrases with a size and a place; and two verdicts that differ."""

import numpy as np

from mstest_core.errors import counted
from mstest_core.options import CUSTOMARY_LEVEL
from mstest_core.results.view import View
from mstest_core.sample.evidence import Core
from mstest_core.sample.places import extent, plate_axes, span_of, wells

MOST_NAMED = 3
_MOST_WORDS = 34  # in the phrases of a headline


def phrase_of(view: View, core: Core, is_first: bool = False) -> str:
    """Return words such as "about 2 below it from 3 to 8". The first says what "it" is.

    On a fitted surface, the offsets are from a fit to what lies outside the cores.
    """
    words = view.design.words
    if view.design.shape == "surface" and view.design.fit:
        return words.effect(core, "the rest")
    return words.effect(core, words.reference if is_first else "it")


def all_effects(view: View) -> str:
    """Return the phrases of a few cores. If they are long, those that lead stand for all."""
    text = _phrases(view, view.cores) if len(view.cores) <= MOST_NAMED else ""
    for n_named in (2, 1):
        if not text or (len(text.split()) > _MOST_WORDS and len(view.cores) > n_named):
            others = counted(len(view.cores) - n_named, "more place")
            text = f"{_phrases(view, view.leading_cores[:n_named], ',')}, and off in {others}"
    return text


def _phrases(view: View, cores: list[Core], last_link: str = ", and") -> str:
    """Return the phrases as a list. Beside firm effects, the weak come last, with a "perhaps"."""
    has_firm = any(not _is_weak(view, core) for core in cores)
    phrases: list[str] = []
    for core in sorted(cores, key=lambda core: _is_weak(view, core)):
        hedge = "perhaps " if has_firm and _is_weak(view, core) else ""
        phrases.append(hedge + phrase_of(view, core, is_first=not phrases))
    *others, last = phrases
    return f"{', '.join(others)}{last_link} {last}" if others else last


def _is_weak(view: View, core: Core) -> bool:
    """Return whether its evidence is weak. What is slight beside another effect needs more."""
    is_slight = abs(core.offset) < max(abs(other.offset) for other in view.cores) / 3
    level = CUSTOMARY_LEVEL / 5 if is_slight else CUSTOMARY_LEVEL
    return bool(min(view.findings.pvalues[list(core.findings)], default=0) > level)


def farthest_wells(view: View) -> str:
    """Return the wells of the cores that are at least a quarter as far off as the farthest.

    Controls and blanks are such, and without them a plate's fainter patterns can show.
    """
    if not view.cores or not plate_axes(view.design.coordinates):
        return ""
    largest = max(abs(core.offset) for core in view.cores)
    points = np.hstack([core.points for core in view.cores if abs(core.offset) >= largest / 4])
    is_few = len(np.unique(points)) <= len(view.design) / 2
    return ", ".join(wells(view.design.coordinates, points)) if is_few else ""


def confirmed_within(view: View, core: Core) -> str:
    """Return the wider range around a core, for which the guarantee holds."""
    if not core.findings:
        return "only by the overall test"
    rows = view.findings.table.iloc[list(core.findings)]
    if "wells" in rows:
        return ", ".join(rows["wells"])
    if view.design.shape == "curve":
        return view.design.x.notation.span(rows["start"].min(), rows["end"].max())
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
    more = f", and off in {counted(len(view.cores) - 1, 'more place')}" if view.cores[1:] else ""
    return f"{design.words.y_is} {phrase_of(view, view.leading_cores[0], True)}{more}"
