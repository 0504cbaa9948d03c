"""The test: prepare the sample, scan it under the observed and the resampled signs, calibrate."""

from collections.abc import Callable
from typing import Any

from mstest_core.inference import checks, patterns
from mstest_core.inference.calibration import calibrate
from mstest_core.inference.evidence import Evidence
from mstest_core.inference.intervals import Observed
from mstest_core.inference.kernels import kernel_from
from mstest_core.inference.result import Result
from mstest_core.inference.sample import prepare
from mstest_core.inference.settings import checked_alpha, checked_resamples, checked_seed
from mstest_core.scan import planner
from mstest_core.scan.pool import silent


def multiscale_test(
    x: Any,
    y: Any,
    *,
    null: Any = 0.0,
    kernel: str | Callable[[Any], Any] = "epanechnikov",
    alpha: float = 0.1,
    n_resamples: int = 999,
    seed: int | None = 0,
    scan: str = "auto",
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
        The reference: a number, one value for each point, a function of x, or a formula such as
        ``"3*exp(-x/2)"``. To a function or formula, dates are days since the earliest one and
        durations are seconds.
    kernel
        How the points of an interval are weighted: ``"epanechnikov"``, ``"rectangular"``,
        ``"triangular"``, ``"holder:B"`` with 0 < B <= 1, or a function on [0, 1].
    alpha
        The chance of reporting any interval in which the reference is in fact right.
    n_resamples
        The number of random sign patterns, at most 100,000. If there are no more than
        ``n_resamples + 1`` patterns, all are listed instead.
    seed
        Fixes the random draws. None draws a seed and reports it in ``result.settings``.
    scan
        ``"full"`` looks at every interval, ``"sparse"`` at a thinned family that serves large
        samples at the same level. ``"auto"`` chooses by the size of the input.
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
    alpha, n_resamples = checked_alpha(alpha), checked_resamples(n_resamples)
    seed, psi = checked_seed(seed), kernel_from(kernel)
    sample = prepare(x, y, null)
    plan = planner.plan(sample.points.x, psi, scan)
    drawn = patterns.draw(sample.points.signs, n_resamples, seed)
    statistics, maxima = plan.engine(
        sample.points, plan.family, psi, drawn.bits, progress or silent
    )
    observed = Observed(plan.family, statistics)
    calibration = calibrate(
        observed.largest_score(), maxima[: drawn.count], drawn.complete, maxima[drawn.count]
    )
    settings = {
        "null": sample.reference_name,
        "kernel": psi.name,
        "n_resamples": n_resamples,
        "seed": seed,
        "scan": plan.name,
        "randomized": bool(randomized),
    }
    notes = (*checks.one_sided(sample), *sample.notes)
    return Result(Evidence(sample, observed, calibration, settings, notes), alpha)
