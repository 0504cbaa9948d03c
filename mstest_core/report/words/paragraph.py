"""A paragraph for the methods section of a paper."""

from collections.abc import Iterator

import numpy as np

from mstest_core.checks.counts import LikelyCounts
from mstest_core.checks.far_points import Excursions
from mstest_core.checks.fit import LackOfFit
from mstest_core.checks.limits import BeyondLimits, LimitsUsed
from mstest_core.designs.words import by_more_than
from mstest_core.errors import counted
from mstest_core.notes import first_of
from mstest_core.options import TEST
from mstest_core.report.words.effects import both_verdicts, phrase_of
from mstest_core.report.words.estimates import estimates_table, on_text
from mstest_core.report.words.sizes import size_facts
from mstest_core.report.words.verdict import confidence, tolerance_text
from mstest_core.results.view import View
from mstest_core.version import __version__

CITATION = (
    "Rohde, A. (2008). Adaptive goodness-of-fit tests based on signed ranks. "
    "The Annals of Statistics 36(3), 1346–1374. doi:10.1214/009053607000000992"
)
_MOST_LISTED = 5
_UNSUITED = "The values were low counts or binary outcomes, whose errors are not symmetric."
_LOSSES = {
    "huber": "Huber's M-estimator",
    "squares": "least squares",
    "likelihood": "maximum likelihood",
}


def methods_paragraph(view: View) -> str:
    """Return the paragraph on what was tested, how, and with what outcome."""
    words, settings, method, noun = view.design.words, view.settings, view.method, view.scores.noun
    kernel = "Epanechnikov" if settings["kernel"] == "epanechnikov" else settings["kernel"]
    family = f"all {noun}s" if settings["scan"] == "full" else f"a sparse family of {noun}s"
    draws = view.resampling.words(len(view.calibration.maxima), view.calibration.complete)
    unimodal = ", with a unimodal law" if "tolerance" in settings and not method.allows_skew else ""
    sentences = [
        f"We compared {words.compared(_reference(view))}, using the multiscale {method.title} as "
        f"implemented in mstest {__version__}.",
        *words.comparison,
        f"The test scanned {family} with the {kernel} kernel and was calibrated by {draws}.",
        *_on_tolerance(view),
        *words.details,
        *(_UNSUITED for doubt in view.doubts if isinstance(doubt, LikelyCounts)),
        f"Its level is {view.exactness}, provided that the {words.observations} are "
        f"{view.resampling.assumption} and {method.assumption}{unimodal}.",
        *(one.sentence for name, one in TEST.items() if one.sentence and settings.get(name)),
        *_on_the_outcome(view),
    ]
    if view.other:
        sentences.append(both_verdicts(view))
    sentences += _on_estimates(view)
    if excursions := first_of(Excursions, view.notes):
        sentences.append(f"Outside any significant {noun}, {excursions.observation}")
    return " ".join([*sentences, *size_facts(view)])


def _reference(view: View) -> str:
    if not (fit := view.design.fit):
        return f"the reference given by {view.design.reference_name}"
    details = [fit.title] if fit.undetermined else [fit.title, f"y = {fit.equation}"]
    details += [f"{name} fixed at {value:g}" for name, value in (fit.request.fixed or {}).items()]
    if weighting := view.design.words.weighting:
        details.append(f"weighted {weighting}")
    loss = _LOSSES[view.settings["loss"]]
    return f"a model fitted by {loss}{on_text(view)} ({'; '.join(details)})"


def _on_tolerance(view: View) -> Iterator[str]:
    if tolerance := tolerance_text(view.options.tolerance):
        yield (
            f"The hypothesis was that the truth lies within {tolerance} of the reference "
            "everywhere; each edge of this band was tested one-sidedly at α/2."
        )


def _on_the_outcome(view: View) -> Iterator[str]:
    yield from (note.text for note in view.notes if isinstance(note, LimitsUsed))
    yield from (note.observation for note in view.notes if isinstance(note, BeyondLimits))
    if not view.method.can_use(view.design):
        yield "This test cannot use such readings, so it gives no verdict."
        return
    if view.localized:
        yield from (view.localized.caveat, view.diagnosis)
        return
    yield (
        f"The hypothesis was {'' if view.reject else 'not '}rejected at α = {view.alpha:.3g} "
        f"(Tₙ = {view.calibration.statistic:.3f}, p = {view.pvalue:.3g})."
    )
    if lack := first_of(LackOfFit, view.notes):
        yield f"The classical lack-of-fit test on the replicates gave {lack.p_text}."
    yield from _on_findings(view)


def _on_estimates(view: View) -> Iterator[str]:
    table, ends = estimates_table(view), view.estimates[["lower", "upper"]]
    has_ends = ((ends["lower"] < ends["upper"]) & np.isfinite(ends).any(axis=1)).to_numpy()
    if values := [f"{name} = {value} ({span})" for name, value, span in table[has_ends].values]:
        kind = view.design.words.interval_kind
        yield (
            f"With approximate {table.columns[-1]}s ({kind}), the parameters were "
            f"{', '.join(values)}."
        )


def _on_findings(view: View) -> Iterator[str]:
    if not (count := len(view.findings)):
        return
    words, by = view.design.words, by_more_than(tolerance_text(view.options.tolerance))
    what, claim = words.reference, words.simultaneous_claim
    yield (
        f"We found {counted(count, 'separate deviation')} from {what}, made up of "
        f"{counted(len(view.table), 'minimal significant ' + view.scores.noun)}; with "
        f"{confidence(view)} simultaneous confidence, {claim}{by} "
        "somewhere within each."
    )
    estimates = "; ".join(phrase_of(view, core, True) for core in view.leading_cores[:_MOST_LISTED])
    yield f"By point estimates, outside that confidence, {words.y_is} {estimates}."
    if view.direction_guaranteed:
        condition = "" if view.method.allows_skew else ", if the errors' law is unimodal"
        yield f"The directions hold with the same confidence{condition}."
    else:
        yield "The directions are descriptive."
