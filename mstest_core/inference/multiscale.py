"""The test: prepare the sample, scan it under the observed and the resampled signs, calibrate."""

from collections.abc import Callable
from typing import Any, cast

from mstest_core.arrays import Floats
from mstest_core.inference import checks, diagnostics
from mstest_core.inference.diagnostics import Diagnostics
from mstest_core.inference.evidence import Evidence
from mstest_core.inference.intervals import Observed
from mstest_core.inference.methods import method_for
from mstest_core.inference.notes import Note
from mstest_core.inference.residuals import Residuals
from mstest_core.inference.result import Result
from mstest_core.inference.sample import Sample, prepare, residuals_of
from mstest_core.inference.settings import Settings, checked, checked_alpha
from mstest_core.inference.trial import Trial
from mstest_core.scan import planner
from mstest_core.scan.families import Family
from mstest_core.scan.pool import Progress, silent


def multiscale_test(
    x: Any,
    y: Any,
    *,
    null: Any = 0.0,
    kernel: str | Callable[[Any], Any] = "epanechnikov",
    alpha: float = 0.1,
    n_resamples: int = 999,
    seed: int | None = 0,
    method: str = "signed-rank",
    sigma: float | None = None,
    scan: str = "auto",
    block: int | str = 1,
    randomized: bool = False,
    progress: Callable[[float], object] | None = None,
) -> Result:
    """Find the intervals of x in which y leaves a reference curve.

    The errors must be independent and symmetric about zero. Their spread may differ from point to
    point and their tails may be as heavy as they like: the level is exact at any sample size.

    Parameters
    ----------
    x, y
        Array-likes of equal length, in any order, paired by position. x may hold dates or
        durations. Rows with a missing value are left out and counted in a note.
    null
        The reference: a number, one value for each point, a function of x, a formula such as
        ``"3*exp(-x/2)"``, or a `Fitted` model. To a function, formula or model, dates are days
        since the earliest one and durations are seconds.
    kernel
        How the points of an interval are weighted: ``"epanechnikov"``, ``"rectangular"``,
        ``"triangular"``, ``"holder:B"`` with 0 < B <= 2, ``"sobolev:P"`` with P > 2, or a
        function on [0, 1].
    alpha
        The chance of reporting any interval in which the reference is in fact right.
    n_resamples
        The number of random sign patterns, at most 100,000. If there are no more than
        ``n_resamples + 1`` patterns, all are listed instead.
    seed
        Fixes the random draws. None draws a seed and reports it in ``result.settings``.
    method
        ``"signed-rank"``; ``"sign"``, which needs only errors of median zero; or ``"gaussian"``,
        Dümbgen and Spokoiny's test for normal errors of one spread.
    sigma
        That spread, for the Gaussian method. Estimated from neighbouring points if absent.
    scan
        ``"full"`` looks at every interval, ``"sparse"`` at a thinned family that serves large
        samples at the same level. ``"auto"`` chooses by the size of the input.
    block
        For correlated errors: how many neighbours are flipped together, or ``"auto"``. The result
        is then approximate.
    randomized
        On a tie with the critical value, draw lots so that the level is exactly alpha.
    progress
        Called now and then, in the caller's thread, with the share done. If it raises, the
        computation stops.

    Raises
    ------
    InputError
        If the input cannot be used. The message names the cause and the remedy.

    References
    ----------
    A. Rohde, Adaptive goodness-of-fit tests based on signed ranks, Annals of Statistics (2008).

    Examples
    --------
    >>> import numpy as np
    >>> x = np.linspace(0, 10, 200)
    >>> noise = np.random.default_rng(1).standard_t(3, 200)
    >>> result = multiscale_test(x, 2 * x + 3 * (abs(x - 5) < 1) + noise, null="2*x")
    >>> result.reject, set(result.intervals["direction"])
    (True, {'above'})
    """
    alpha = checked_alpha(alpha)
    settings = checked(kernel, n_resamples, seed, method, sigma, scan, block, randomized)
    return result_of(prepare(x, y, null, settings), settings, alpha, progress or silent)


def result_of(sample: Sample, settings: Settings, alpha: float, progress: Progress) -> Result:
    trial = trial_of(sample.position, sample.residuals, settings)
    statistics, calibration = trial.run(progress)
    diagnosed = diagnostics.diagnose(sample.position, sample.residuals.tested)
    evidence = Evidence(
        sample=sample,
        observed=Observed(cast(Family, trial.plan.family), statistics),
        calibration=calibration,
        diagnostics=diagnosed,
        exact=trial.exact,
        settings=trial.described(sample.reference_name),
        notes=(*trial.notes(calibration), *doubts(diagnosed, settings, trial.block), *sample.notes),
    )
    return Result(evidence, alpha)


def trial_of(x: Floats, residuals: Residuals, settings: Settings) -> Trial:
    plan = planner.plan(x, settings.kernel, settings.scan, residuals.fit is not None)
    block = settings.block or diagnostics.block_length(
        len(x), diagnostics.diagnose(x, residuals.tested)
    )
    in_a_row = residuals.tested[diagnostics.neighbour_order(x)]
    return Trial(
        x, residuals, plan, method_for(settings.method, settings.sigma, in_a_row), settings, block
    )


def quick_trial(
    position: Floats, argument: Floats, y: Floats, null: Any, settings: Settings
) -> Trial:
    """The trial of `multiscale_test` for clean, sorted arrays, without its checks and tables."""
    residuals, order = residuals_of(null, argument, y, settings)[0].in_order(position)
    return trial_of(position[order], residuals, settings)


def quick_pvalue(x: Floats, y: Floats, null: Any, settings: Settings) -> float:
    calibration = quick_trial(x, x, y, null, settings).run(silent)[1]
    return float(calibration.pvalues(calibration.statistic))


def doubts(diagnosed: Diagnostics | None, settings: Settings, block: int) -> list[Note]:
    """The doubts whose remedy is not in use already."""
    notes = [] if settings.method == "sign" else checks.skewed(diagnosed)
    if block == 1:
        return checks.correlated(diagnosed) + notes
    text = (
        f"Blocks of {block:,} neighbours were flipped together. The level is approximate, and too "
        "high if the errors are related over distances near that length."
    )
    return [*notes, Note("approximate", text)]
