"""A paragraph for the methods section of a paper."""

from mstest_core.errors import counted
from mstest_core.inference.result import Result, evidence_of, minimal_of
from mstest_core.present.verdict import confidence
from mstest_core.version import __version__

CITATION = (
    "Rohde, A. (2008). Adaptive goodness-of-fit tests based on signed ranks. "
    "The Annals of Statistics 36(3), 1346–1374. doi:10.1214/009053607000000992"
)


def methods_paragraph(result: Result) -> str:
    evidence, settings = evidence_of(result), result.settings
    sample, calibration = evidence.sample, evidence.calibration
    kernel = settings["kernel"].replace("epan", "Epan")
    family = "all intervals" if settings["scan"] == "full" else "a sparse family of intervals"
    draws = (
        f"all {counted(len(calibration.maxima), 'sign pattern')}"
        if calibration.complete
        else f"{counted(settings['n_resamples'], 'random sign flip')} (seed {settings['seed']})"
    )
    sentences = [
        f"We compared {sample.y_name}, as a function of {sample.x_name} (n = {result.n:,}), with "
        f"the reference curve given by {sample.reference_name}, using the multiscale signed-rank "
        f"test (Rohde, 2008) as implemented in mstest {__version__}.",
        f"The test scanned {family} with the {kernel} kernel and was calibrated by {draws}.",
        "Its level is exact if the errors are independent and symmetric about zero.",
    ]
    if settings["randomized"]:
        sentences.append("Ties with the critical value were decided at random.")
    sentences.append(
        f"The hypothesis was {'' if result.reject else 'not '}rejected at α = {result.alpha:g} "
        f"(Tₙ = {result.statistic:.3f}, p = {result.pvalue:.3g})."
    )
    if count := len(minimal_of(result)):
        sentences.append(
            f"We found {counted(count, 'minimal significant interval')}; with {confidence(result)} "
            "simultaneous confidence, the regression function differs from the reference somewhere "
            "within each."
        )
    return " ".join(sentences)
