"""The answer in plain words, claiming no more than the test does."""

from typing import Any

import numpy as np

from mstest_core.checks.counts import LikelyCounts
from mstest_core.checks.far_points import Excursions, LonePoints, Outliers, Peaks
from mstest_core.checks.fit import LackOfFit, unreached
from mstest_core.checks.limits import BeyondLimits, UnknownSides, UnusableLimits
from mstest_core.labels import estimate_texts, x_text
from mstest_core.notes import Doubt, Note
from mstest_core.report.base import Verdict
from mstest_core.report.words.effects import all_effects, both_verdicts, phrase_of
from mstest_core.results.view import Diagnosis, View

# The doubts that lead an answer without findings, and what is then said to be not significant.
_UNCONFIRMED: dict[type[Doubt], str] = {
    LackOfFit: "The multiscale test",
    Excursions: "That",
    LonePoints: "The test as a whole",
}


def verdict(view: View) -> Verdict:
    """Return the answer. Where a remedy has changed it, the other verdict is given too."""
    alone = _verdict_alone(view)
    if not view.other:
        return alone
    precaution, both = view.other.precaution, both_verdicts(view)
    if view.finds_something:
        return Verdict(alone.headline, f"{alone.detail} {both} {precaution.difference}")
    if precaution.is_cautious or not view.other.has_power:
        hint, is_fixed = "", view.design.is_one_curve and not view.design.fit
        if is_fixed and "block" in precaution.without:
            hint = " Around a fitted constant, correlation is allowed for with far more power."
        return Verdict(both, precaution.difference + hint)
    return Verdict(alone.headline, f"{both} {precaution.difference} {alone.detail}")


def _verdict_alone(view: View) -> Verdict:
    p = f"p = {view.pvalue:.3g}" if view.resampling.exact else f"p = {view.pvalue:.3g}, approximate"
    words, tolerance = view.design.words, tolerance_text(view.options.tolerance)
    if doubt := leading_doubt(view):
        return _of_a_doubt(view, doubt, p)
    if view.localized:
        headline = _joined(view.diagnosis, _half_effect(view))
        return Verdict(headline, _joined(view.localized.caveat, _even_there(view)))
    if len(view.findings):
        headline = f"{words.deviation(tolerance)} ({p}): {all_effects(view)}."
        return Verdict(headline, _on_the_findings(view))
    if view.reject:
        return Verdict(
            f"A borderline result ({p}), which the randomized test rejected by drawing lots.",
            f"No {view.scores.noun} can be named.",
        )
    if view.is_powerless:
        return Verdict(
            "The test cannot find anything with these data and settings.",
            "This says nothing about whether there is a deviation.",
        )
    outcome = f"{words.no_deviation(tolerance)} at α = {view.alpha:.3g} ({p})."
    detail = _joined(*words.comparison, words.no_proof(tolerance), *_passed_over(view))
    return Verdict(_joined(_half_effect(view), outcome), detail)


def _of_a_doubt(view: View, doubt: Doubt, p: str) -> Verdict:
    """Return the answer where this doubt stands in its place."""
    seen = doubt.observation
    if isinstance(doubt, UnusableLimits):
        return Verdict(f"{seen} This test cannot use them, so it gives no verdict.", doubt.advice)
    if isinstance(doubt, UnknownSides):
        assert view.design.limits is not None
        too = "high" if view.design.limits.sum() < 0 else "low"
        detail = f"{doubt.advice} The known sides alone show no deviation ({p})."
        return Verdict(f"The limit is too {too} to tell. {seen}", detail)
    if isinstance(doubt, LikelyCounts):
        return Verdict(f"{seen} Its findings cannot be trusted.", doubt.advice)
    outcome = f"{_UNCONFIRMED[type(doubt)]} is not significant at α = {view.alpha:.3g} ({p})."
    return Verdict(_joined(seen, view.diagnosis), f"{outcome} {doubt.advice}")


def _on_the_findings(view: View) -> str:
    if not view.diagnosis:
        comparison = view.design.words.comparison
        return _joined(*_passed_over(view), _pull(view), *comparison, _promise(view))
    again = "Fitted again without it:" if view.holds_somewhere else ""
    opening = "That is against the fit to all points, which a deviation pulls."
    return _joined(opening, again, view.diagnosis)


def _half_effect(view: View) -> str:
    """Return the sentence on the EC50, which is what a dose-response curve is fitted for."""
    fit, table = view.design.fit, view.estimates
    if not fit or "EC50" not in table.index or "EC50" in (fit.request.fixed or ()):
        return ""
    value, interval = estimate_texts(*table.loc["EC50"])
    if not interval:
        return "These doses do not determine the EC50."
    if plateaus := unreached(fit):
        return f"The doses stop short of the {plateaus[0]}, so the EC50 of {value} is a guess."
    opening = "From that range, the" if view.localized else "The"
    return f"{opening} EC50 is {value} ({percent(view.alpha)} interval: {interval})."


def leading_doubt(view: View) -> Doubt | None:
    """Return the doubt that stands in place of the answer. Its text need not be shown again."""
    kinds: list[type[Doubt]] = [BeyondLimits]
    has_two_verdicts = view.other and view.other.precaution.is_cautious
    if not (view.reject or view.localized or has_two_verdicts):
        kinds += _UNCONFIRMED
    if view.is_void:
        kinds.append(LikelyCounts)
    return next((doubt for doubt in view.doubts if isinstance(doubt, tuple(kinds))), None)


def untold_notes(view: View) -> list[Note]:
    """Return the notes that the verdict does not hold."""
    leading = leading_doubt(view)
    told = Diagnosis if view.diagnosis else Peaks | Outliers
    return [note for note in view.notes if note is not leading and not isinstance(note, told)]


def percent(alpha: float) -> str:
    """Return 1 - alpha, rounded down to a tenth of a percent or as finely as stays below 100.

    >>> percent(0.05), percent(0.00004)
    ('95%', '99.996%')
    """
    steps = 10 ** max(1, int(np.ceil(-np.log10(100 * alpha) - 1e-9)))
    return f"{np.floor(100 * steps * (1 - alpha) + 1e-6) / steps:.10g}%"


def confidence(view: View) -> str:
    """Return words such as "90%", or "about 90%" where the level is approximate."""
    return percent(view.alpha) if view.resampling.exact else f"about {percent(view.alpha)}"


def tolerance_text(tolerance: Any) -> str:
    """Return a checked tolerance in words, or nothing if there is none."""
    if tolerance is None:
        return ""
    return x_text(tolerance) if np.isscalar(tolerance) else "the tolerance"


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def _even_there(view: View) -> str:
    """Return the sentence on the effects inside the range that a localized fit has kept."""
    fit = view.design.fit
    inside = [core for core in view.leading_cores if fit and fit.used[core.points].all()]
    if not inside or view.design.shape != "curve":
        return ""
    effects = ", and ".join(phrase_of(view, core) for core in inside[:2])
    return f"{view.design.words.even_there} {effects}."


def _passed_over(view: View) -> list[str]:
    """Return the sentences on the peak of a wide finding, or on a single reading."""
    return [note.text for note in view.notes if isinstance(note, Peaks | Outliers)]


def _pull(view: View) -> str:
    fit, is_mixed = view.design.fit, len(set(view.findings.above)) > 1
    if fit and fit.used.all() and is_mixed and view.design.shape == "curve":
        return "A deviation pulls the fit, so it can show as an opposite one elsewhere."
    return ""


def _promise(view: View) -> str:
    tolerance = tolerance_text(view.options.tolerance)
    if not view.direction_guaranteed:
        direction = "The direction is a description, outside this confidence."
    elif view.method.allows_skew:
        direction = "The direction shares this confidence."
    elif tolerance:
        direction = "This includes the direction, and needs errors with a single peak."
    else:
        direction = "If the errors have a single peak, the direction shares this confidence."
    return (
        f"Places and sizes are best estimates. With {confidence(view)} confidence, "
        f"{view.design.words.claim(tolerance)} somewhere inside each marked {view.scores.noun}, "
        f"not necessarily throughout; elsewhere it may be off too. {direction}"
    )
