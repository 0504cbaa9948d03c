"""The answer in plain words, claiming no more than the test does."""

from typing import NamedTuple

import numpy as np

from mstest_core.checks import counts, excursion, limits, lone_points, replicates
from mstest_core.checks.fit import unreached
from mstest_core.labels import estimate_texts, events_text, x_text
from mstest_core.notes import Note
from mstest_core.options import Options
from mstest_core.present.words.effects import all_effects, phrase_of
from mstest_core.present.words.other_verdict import both_verdicts
from mstest_core.present.words.rates import rate_noun
from mstest_core.results.view import DIAGNOSIS, View
from mstest_core.sample.groups import Groups

_PASSED_OVER = ("peak", lone_points.REMARK)


class Verdict(NamedTuple):
    headline: str
    detail: str


def verdict(view: View) -> Verdict:
    """Return the answer. Where a remedy has changed it, the other verdict is given too."""
    alone = _verdict_alone(view)
    if not view.other:
        return alone
    precaution, both = view.other.precaution, both_verdicts(view)
    if view.finds_something:
        return Verdict(alone.headline, f"{alone.detail} {both} {precaution.difference}")
    if precaution.is_cautious or not view.other.has_power:
        hint, is_fixed = "", not (view.sample.residuals.fit or view.sample.groups)
        if is_fixed and "block" in precaution.without:
            hint = " Around a fitted constant, correlation is allowed for with far more power."
        return Verdict(both, precaution.difference + hint)
    return Verdict(alone.headline, f"{both} {precaution.difference} {alone.detail}")


def _verdict_alone(view: View) -> Verdict:
    p = f"p = {view.pvalue:.3g}" + ("" if view.resampling.exact else ", approximate")
    reference, tolerance = view.sample.reference_noun, tolerance_text(view.options)
    by = beyond_text(view.options)
    if (doubt := leading_doubt(view)) and doubt.topic == limits.TOPIC:
        return _of_limits(view, doubt, p)
    if view.is_void and (doubt := leading_doubt(view)):
        seen = counts.described(view.sample)
        why = doubt.text.removeprefix(seen).strip()
        return Verdict(f"{seen} Its findings cannot be trusted.", why)
    if view.sample.are_predictions and (own := _of_predictions(view, p)):
        return own
    if view.sample.groups and (own := _of_groups(view, view.sample.groups, p)):
        return own
    if view.localized:
        headline = f"{view.diagnosis} {_half_effect(view)}".strip()
        return Verdict(headline, view.localized.caveat + _even_there(view))
    if len(view.findings) and view.diagnosis:
        opening = "That is against the fit to all points, which a deviation pulls."
        opening += " Fitted again without it:" if view.holds_somewhere else ""
        headline = f"The data leave {reference}{by} ({p}): {all_effects(view)}."
        return Verdict(headline, f"{opening} {view.diagnosis}")
    if len(view.findings):
        headline = f"The data leave {reference}{by} ({p}): {all_effects(view)}."
        return Verdict(headline, _passed_over(view) + _pull(view) + _promise(view))
    if view.reject:
        return Verdict(
            f"A borderline result ({p}), which the randomized test rejected by drawing lots.",
            f"No {view.scores.noun} can be named.",
        )
    if doubt := leading_doubt(view):
        if doubt.topic == replicates.TOPIC:
            seen, subject = replicates.described(view.sample), "The multiscale test"
        elif doubt.topic == lone_points.TOPIC:
            seen, subject = (
                lone_points.described(view.lone_points, view.sample),
                "The test as a whole",
            )
        else:
            seen, subject = excursion.described(view.excursions, view.sample), "That"
        why = f"{subject} is not significant at α = {view.alpha:.3g} ({p})."
        return Verdict(f"{seen} {view.diagnosis}".strip(), why + doubt.text.removeprefix(seen))
    if view.is_powerless:
        return Verdict(
            "The test cannot find anything with these data and settings.",
            "This says nothing about whether there is a deviation.",
        )
    size = f" of more than {tolerance}" * bool(tolerance)
    claim = f"show that the truth is within {tolerance}" if tolerance else "prove it right"
    return Verdict(
        f"{_half_effect(view)}No deviation{size} from {reference} was found at "
        f"α = {view.alpha:.3g} ({p}).",
        f"That does not {claim}: a deviation may be too small for these data to show. "
        f"{_passed_over(view)}".strip(),
    )


def _of_limits(view: View, doubt: Note, p: str) -> Verdict:
    seen = limits.described(view.sample)
    why = doubt.text.removeprefix(seen).strip()
    if view.is_void:
        return Verdict(f"{seen} This test cannot use them, so it gives no verdict.", why)
    assert view.sample.limits is not None
    too = "high" if view.sample.limits.sum() < 0 else "low"
    detail = f"{why} The known sides alone show no deviation ({p})."
    return Verdict(f"The limit is too {too} to tell. {seen}", detail)


def _half_effect(view: View) -> str:
    """What a dose-response curve is fitted for."""
    fit, table = view.sample.residuals.fit, view.estimates
    if not fit or "EC50" not in table.index or "EC50" in (fit.request.fixed or ()):
        return ""
    value, interval = estimate_texts(*table.loc["EC50"])
    if not interval:
        return "These doses do not determine the EC50. "
    if plateaus := unreached(fit):
        return f"The doses stop short of the {plateaus[0]}, so the EC50 of {value} is a guess. "
    opening = "From that range, the" if view.localized else "The"
    level = confidence(view).removeprefix("about ")
    return f"{opening} EC50 is {value} ({level} interval: {interval}). "


def _of_groups(view: View, groups: Groups, p: str) -> Verdict | None:
    """None where the words for one curve serve."""
    (first, second), by = groups.names, beyond_text(view.options)
    if len(view.findings):
        headline = f"{second} differs from {first}{by} ({p}): {all_effects(view)}."
        return Verdict(headline, f"{_passed_over(view)}{groups.text} {_promise(view)}")
    if view.reject or leading_doubt(view) or view.is_powerless:
        return None
    return Verdict(
        f"No difference{by.replace(' by', ' of')} between {first} and {second} was found at "
        f"α = {view.alpha:.3g} ({p}).",
        f"{groups.text} That does not prove them alike: a difference may be too small to show.",
    )


def _of_predictions(view: View, p: str) -> Verdict | None:
    by = beyond_text(view.options)
    if len(view.findings):
        return Verdict(f"The predictions are off{by} ({p}): {all_effects(view)}.", _promise(view))
    if view.reject or view.is_powerless:
        return None
    r = view.sample.residuals
    return Verdict(
        f"No range of predictions was found to be too high or too low{by} at α = {view.alpha:.3g} "
        f"({p}).",
        f"In all, {events_text(int(r.y.sum()), r.reference.sum())}. That does not prove the "
        "predictions right: an error may be too small for these data to show.",
    )


def leading_doubt(view: View) -> Note | None:
    """The doubt that stands in place of the answer. Its text need not be shown again."""
    seen = [replicates.TOPIC, excursion.TOPIC, lone_points.TOPIC]
    topics = [] if view.reject or view.localized else seen
    if view.other and view.other.precaution.is_cautious:  # both verdicts take that place
        topics = []
    topics = [limits.TOPIC, *topics, *([counts.TOPIC] if view.is_void else [])]
    return next((note for note in view.notes if note.is_doubt and note.topic in topics), None)


def untold_notes(view: View) -> list[Note]:
    """Those that the verdict does not hold."""
    leading = leading_doubt(view)
    told = (DIAGNOSIS, *_PASSED_OVER * (not view.diagnosis))
    return [note for note in view.notes if note is not leading and note.topic not in told]


def confidence(view: View) -> str:
    """Rounded down to the tenth of a percent, or as finely as it takes to stay below 100."""
    steps = 10 ** max(1, int(np.ceil(-np.log10(100 * view.alpha) - 1e-9)))
    percent = np.floor(100 * steps * (1 - view.alpha) + 1e-6) / steps
    return f"{'' if view.resampling.exact else 'about '}{percent:.10g}%"


def tolerance_text(options: Options) -> str:
    if options.tolerance is None:
        return ""
    return x_text(options.tolerance) if np.isscalar(options.tolerance) else "the tolerance"


def truth_noun(view: View) -> str:
    """What follows "the true"."""
    return rate_noun(view.sample.counts) if view.sample.counts else view.sample.shape


def beyond_text(options: Options) -> str:
    """What follows "they differ"."""
    return f" by more than {tolerance}" if (tolerance := tolerance_text(options)) else ""


def _even_there(view: View) -> str:
    fit = view.sample.residuals.fit
    inside = [core for core in view.leading_cores if fit and fit.used[core.points].all()]
    if not inside or view.sample.shape != "curve":
        return ""
    opening = "In that range too there are" if view.sample.counts else "Even there the data are"
    return f" {opening} {', and '.join(phrase_of(view, core) for core in inside[:2])}."


def _passed_over(view: View) -> str:
    """The peak of a wide finding, or a single reading."""
    return "".join(f"{note.text} " for note in view.notes if note.topic in _PASSED_OVER)


def _pull(view: View) -> str:
    fit, is_mixed = view.sample.residuals.fit, len(set(view.findings.above)) > 1
    text = "A deviation pulls the fit, so it can show as an opposite one elsewhere. "
    return text if fit and fit.used.all() and is_mixed and view.sample.shape == "curve" else ""


def _promise(view: View) -> str:
    tolerance, noun = tolerance_text(view.options), view.scores.noun
    differs = f"is more than {tolerance} from it" if tolerance else "differs from it"
    claim = f"the true {truth_noun(view)} {differs}"
    if view.sample.are_predictions:
        claim = claim.replace("from it", "from the prediction")
    if view.sample.groups:
        claim = f"their true curves differ{beyond_text(view.options)}"
    elif view.sample.design:
        claim = (
            f"the curve around which these {view.sample.n_subjects:,} subjects scatter {differs}"
        )
    if not view.direction_guaranteed:
        direction = "The direction is a description, outside this confidence."
    elif view.method.allows_skew:
        direction = "The direction shares this confidence."
    elif tolerance:
        direction = "This includes the direction, and needs errors with a single peak."
    else:
        direction = "If the errors have a single peak, the direction shares this confidence."
    return (
        f"Places and sizes are best estimates. With {confidence(view)} confidence, {claim} "
        f"somewhere inside each marked {noun}, not necessarily throughout; elsewhere it may be off "
        f"too. {direction}"
    )
