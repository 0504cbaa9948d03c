"""A paragraph for the methods section of a paper."""

from mstest_core.errors import counted
from mstest_core.inference.methods import METHODS
from mstest_core.inference.result import Outcome, findings_of, found_of
from mstest_core.present.verdict import confidence
from mstest_core.version import __version__

CITATION = (
    "Rohde, A. (2008). Adaptive goodness-of-fit tests based on signed ranks. "
    "The Annals of Statistics 36(3), 1346–1374. doi:10.1214/009053607000000992"
)


def methods_paragraph(result: Outcome) -> str:
    evidence, settings = findings_of(result), result.settings
    sample, calibration = evidence.sample, evidence.calibration
    kernel = settings["kernel"].replace("epan", "Epan")
    noun, found = found_of(result)
    family = f"all {noun}s" if settings["scan"] == "full" else f"a sparse family of {noun}s"
    method, fit = METHODS[settings["method"]], sample.residuals.fit
    reference = f"the reference given by {sample.reference_name}"
    if fit is not None:
        loss = "least squares" if fit.request.loss == "squares" else "Huber's M-estimator"
        reference = f"a model fitted by {loss} ({fit.title}; y = {fit.equation})"
    draws = f"{counted(settings['n_resamples'], 'random sign flip')} (seed {settings['seed']})"
    if calibration.complete:
        draws = f"all {counted(len(calibration.maxima), 'sign pattern')}"
    elif "sigma" in settings:
        draws = (
            draws.replace("random sign flip", "normal sample")
            + f" with σ = {settings['sigma']:.4g}"
        )
    if settings["block"] > 1:
        draws += f" of blocks of {settings['block']} neighbouring points"
    if fit is not None:
        draws += ", refitting the model each time"
    independent = "dependent only over short distances" if settings["block"] > 1 else "independent"
    sentences = [
        f"We compared {sample.y_name}, as a function of {sample.x_name} (n = {result.n:,}), with "
        f"{reference}, using the multiscale {method.title} as implemented in mstest {__version__}.",
        f"The test scanned {family} with the {kernel} kernel and was calibrated by {draws}.",
        f"Its level is {'exact' if result.exact else 'approximate'}, provided that the errors are "
        f"{independent} and {method.assumption}.",
    ]
    if settings["randomized"]:
        sentences.append("Ties with the critical value were decided at random.")
    sentences.append(
        f"The hypothesis was {'' if result.reject else 'not '}rejected at α = {result.alpha:g} "
        f"(Tₙ = {result.statistic:.3f}, p = {result.pvalue:.3g})."
    )
    if count := len(found):
        sentences.append(
            f"We found {counted(count, 'minimal significant ' + noun)}; with {confidence(result)} "
            "simultaneous confidence, the regression function differs from the reference somewhere "
            "within each."
        )
    return " ".join(sentences)
