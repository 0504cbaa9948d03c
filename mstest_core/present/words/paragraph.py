"""A paragraph for the methods section of a paper."""

from collections.abc import Iterator

import numpy as np

from mstest_core.checks import counts, excursion, given, limits, replicates
from mstest_core.checks.weighted import weights_text
from mstest_core.errors import counted
from mstest_core.options import TEST
from mstest_core.present.words.effects import phrase_of
from mstest_core.present.words.estimates import estimates_table, on_text
from mstest_core.present.words.other_verdict import both_verdicts
from mstest_core.present.words.rates import rate_noun
from mstest_core.present.words.sizes import size_lines
from mstest_core.present.words.verdict import beyond_text, confidence, tolerance_text
from mstest_core.results.view import View
from mstest_core.version import __version__

CITATION = (
    "Rohde, A. (2008). Adaptive goodness-of-fit tests based on signed ranks. "
    "The Annals of Statistics 36(3), 1346–1374. doi:10.1214/009053607000000992"
)
_MOST_LISTED = 5
_LOSSES = {
    "huber": "Huber's M-estimator",
    "squares": "least squares",
    "likelihood": "maximum likelihood",
}


def methods_paragraph(view: View) -> str:
    sample, settings, method, noun = view.sample, view.settings, view.method, view.scores.noun
    kernel = settings["kernel"].replace("epan", "Epan")
    family = f"all {noun}s" if settings["scan"] == "full" else f"a sparse family of {noun}s"
    reference = f"the reference given by {sample.reference_name}"
    if fit := sample.residuals.fit:
        loss = _LOSSES[settings["loss"]]
        details = [fit.title, *[f"y = {fit.equation}"] * (not fit.undetermined)]
        details += [
            f"{name} fixed at {value:g}" for name, value in (fit.request.fixed or {}).items()
        ]
        details += [f"weighted {weights_text(fit)}"] * (
            fit.spreads is not None and not sample.counts
        )
        reference = f"a model fitted by {loss}{on_text(view)} ({'; '.join(details)})"
    draws = view.resampling.words(len(view.calibration.maxima), view.calibration.complete)
    size = f"n = {len(sample):,}" + f", from {sample.n_subjects:,} subjects" * bool(sample.design)
    what = f"{sample.y_name}, as a function of {sample.x_name} ({size}), with {reference}"
    if groups := sample.groups:
        names = " and ".join(groups.names)
        what = f"{groups.y_name}, as a function of {sample.x_name}, between {names}"
    sentences = [
        f"We compared {what}, using the multiscale {method.title} as implemented in mstest "
        f"{__version__}.",
        *([groups.text] if groups else []),
        f"The test scanned {family} with the {kernel} kernel and was calibrated by {draws}.",
        *_on_tolerance(view),
        *_on_counts(view),
        f"Its level is {view.exactness}, provided that the "
        f"{'counts' if sample.counts else 'errors'} are "
        f"{view.resampling.assumption} and {method.assumption}"
        + (", with a unimodal law." if "tolerance" in settings and not method.allows_skew else "."),
        *(own.sentence for name, own in TEST.items() if own.sentence and settings.get(name)),
        *_on_the_outcome(view),
        *([both_verdicts(view)] if view.other else []),
        *_on_estimates(view),
    ]
    if view.excursions:
        seen = excursion.described(view.excursions, sample)
        sentences.append(f"Outside any significant {noun}, {seen}")
    return " ".join([*sentences, *size_lines(view)])


def _on_counts(view: View) -> Iterator[str]:
    if (r := view.sample.counts) and r.counting.sizes is not None:
        source = r.counting.name if np.ptp(r.sizes) else f"{r.sizes[0]:g} in each row"
        yield f"The reference is a {rate_noun(r)}, with {source} as the {r.law.size}."
    if r and r.inflation is not None:
        yield "The extra spread was estimated from the differences between neighbouring counts."
    if view.sample.calls_for:
        yield counts.described(view.sample)


def _on_tolerance(view: View) -> Iterator[str]:
    if tolerance := tolerance_text(view.options):
        yield (
            f"The hypothesis was that the truth lies within {tolerance} of the reference "
            "everywhere; each edge of this band was tested one-sidedly at α/2."
        )


def _on_the_outcome(view: View) -> Iterator[str]:
    yield from (note.text for note in view.notes if note.topic in (limits.TOPIC, given.TOPIC))
    if not view.method.can_use(view.sample):
        yield "This test cannot use such readings, so it gives no verdict."
        return
    if view.localized:
        yield from (view.localized.caveat, view.diagnosis)
        return
    yield (
        f"The hypothesis was {'' if view.reject else 'not '}rejected at α = {view.alpha:.3g} "
        f"(Tₙ = {view.calibration.statistic:.3f}, p = {view.pvalue:.3g})."
    )
    yield from (note.text for note in view.notes if note.topic == replicates.TOPIC)
    yield from _on_findings(view)


def _on_estimates(view: View) -> Iterator[str]:
    table = estimates_table(view)
    listed = [f"{name} = {value} ({ends})" for name, value, ends in table.values if " " in ends]
    if listed:
        kind = "Wald's" if view.sample.counts else "sandwich estimator"
        yield (
            f"With approximate {table.columns[-1]}s ({kind}), the parameters were "
            f"{', '.join(listed)}."
        )


def _on_findings(view: View) -> Iterator[str]:
    if not (count := len(view.findings)):
        return
    by, what = beyond_text(view.options), "the reference"
    claim = "the regression function differs from the reference"
    if view.sample.groups:
        what, claim = view.sample.reference_noun, "the two groups' regression functions differ"
    yield (
        f"We found {counted(count, 'separate deviation')} from {what}, made up of "
        f"{counted(len(view.table), 'minimal significant ' + view.scores.noun)}; with "
        f"{confidence(view)} simultaneous confidence, {claim}{by} "
        "somewhere within each."
    )
    estimates = "; ".join(phrase_of(view, core) for core in view.leading_cores[:_MOST_LISTED])
    yield f"The best estimates of size and place, which are outside that confidence: {estimates}."
    if view.direction_guaranteed:
        condition = "" if view.method.allows_skew else ", if the errors' law is unimodal"
        yield f"The directions hold with the same confidence{condition}."
    else:
        yield "The directions are descriptive."
