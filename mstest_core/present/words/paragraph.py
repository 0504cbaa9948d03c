"""A paragraph for the methods section of a paper."""

from mstest_core.errors import counted
from mstest_core.options import TEST
from mstest_core.present.words.verdict import confidence
from mstest_core.results.view import View
from mstest_core.version import __version__

CITATION = (
    "Rohde, A. (2008). Adaptive goodness-of-fit tests based on signed ranks. "
    "The Annals of Statistics 36(3), 1346–1374. doi:10.1214/009053607000000992"
)


def methods_paragraph(view: View) -> str:
    sample, settings, method, noun = view.sample, view.settings, view.method, view.scores.noun
    kernel = settings["kernel"].replace("epan", "Epan")
    family = f"all {noun}s" if settings["scan"] == "full" else f"a sparse family of {noun}s"
    reference = f"the reference given by {sample.reference_name}"
    if fit := sample.residuals.fit:
        loss = "least squares" if fit.request.loss == "squares" else "Huber's M-estimator"
        reference = f"a model fitted by {loss} ({fit.title}; y = {fit.equation})"
    draws = view.resampling.words(len(view.calibration.maxima), view.calibration.complete)
    sentences = [
        f"We compared {sample.y_name}, as a function of {sample.x_name} (n = {len(sample):,}), "
        f"with {reference}, using the multiscale {method.title} as implemented in mstest "
        f"{__version__}.",
        f"The test scanned {family} with the {kernel} kernel and was calibrated by {draws}.",
        f"Its level is {view.exactness}, provided that the errors are "
        f"{view.resampling.assumption} and {method.assumption}.",
        *(own.sentence for name, own in TEST.items() if own.sentence and settings.get(name)),
    ]
    sentences.append(
        f"The hypothesis was {'' if view.reject else 'not '}rejected at α = {view.alpha:g} "
        f"(Tₙ = {view.calibration.statistic:.3f}, p = {view.pvalue:.3g})."
    )
    if count := len(view.table):
        sentences.append(
            f"We found {counted(count, 'minimal significant ' + noun)}; with {confidence(view)} "
            "simultaneous confidence, the regression function differs from the reference somewhere "
            "within each."
        )
    return " ".join(sentences)
