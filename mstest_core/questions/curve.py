"""Where do my data leave this curve?"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from mstest_core.arrays import Floats, Ints
from mstest_core.curves.fitted import Fitted
from mstest_core.designs.building import clean_design, curve_design
from mstest_core.inference.test import Test
from mstest_core.methods import needs_of
from mstest_core.options import Options
from mstest_core.questions.answering import answer
from mstest_core.results.result import Result
from mstest_core.sample.coordinate import Coordinate


def multiscale_test(
    x: Any,
    y: Any,
    *,
    null: Any = 0.0,
    tolerance: Any = None,
    subject: Any = None,
    kernel: str | Callable[[Any], Any] = "epanechnikov",
    alpha: float = 0.1,
    n_resamples: int = 999,
    seed: int | None = 0,
    method: str = "signed-rank",
    sigma: float | None = None,
    exposure: Any = None,
    trials: Any = None,
    dispersion: str | None = None,
    scan: str = "auto",
    block: int | str = 1,
    log_x: bool = False,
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
        durations. Rows with a missing value are left out and counted in a note. y may hold text
        such as ``"<6"`` or ``">40"`` for a reading beyond a limit, which the sign test can use.
    null
        The reference: a number, one value for each point, a function of x, a formula such as
        ``"3*exp(-x/2)"``, or a `Fitted` model. To a function, formula or model, dates are days
        since the earliest one and durations are seconds.
    tolerance
        Report only where the truth is further than this from the reference: a distance in the unit
        of y, a percentage of the reference such as ``"5%"``, or one distance for each point. The
        errors' law must then have a single peak.
    subject
        For repeated measurements: a label for each point that names its person, run or preparation.
        Only these must be independent, and each one's errors symmetric as a whole. Or
        ``"columns"`` if y is a table with a column for each, ``"row order"`` if their curves are
        listed one after the other, or ``"each x"`` if the repeats of an x are readings of one
        preparation. The test then compares the subjects' means, and takes no `method` or `block`.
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
        ``"signed-rank"``; ``"combined"``, which is as exact and also finds a few points in a row
        that are far off; ``"sign"``, which needs only errors of median zero; ``"gaussian"``,
        Dümbgen and Spokoiny's test for normal errors of one spread; ``"poisson"`` for counts; or
        ``"binomial"`` for successes and yes/no outcomes. For the last two the reference is a rate
        or a probability, as is a tolerance, and the kernel is rectangular.
    sigma
        That spread, for the Gaussian method. Estimated from neighbouring points if absent.
    exposure
        For the Poisson method: the time, area or population behind each count, or one for all.
    trials
        For the binomial method: out of how many each y is, or one number for all. 1 if absent.
    dispersion
        ``"auto"`` allows for counts that vary more than their law. The result is then approximate.
    scan
        ``"full"`` looks at every interval, ``"sparse"`` at a thinned family that serves large
        samples at the same level. ``"auto"`` chooses by the size of the input.
    block
        For correlated errors: how many neighbours are flipped together, or ``"auto"``. The result
        is then approximate.
    log_x
        Lay the kernel over log x, as suits doses over decades. A zero stands a step below the rest.
        The reference and the findings stay in x itself, and the level stays exact.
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
    options = Options.of(
        tolerance=tolerance,
        kernel=kernel,
        alpha=alpha,
        n_resamples=n_resamples,
        seed=seed,
        method=method,
        sigma=sigma,
        exposure=exposure,
        trials=trials,
        dispersion=dispersion,
        scan=scan,
        block=block,
        log_x=log_x,
        randomized=randomized,
    )
    design = curve_design(x, y, null, options.tolerance, needs_of(options), subject)
    return Result(answer(Test.of(design, options), progress))


def clean_test(
    x: Coordinate,
    y: Floats,
    null: Any,
    options: Options,
    name: str = "y",
    limits: Ints | None = None,
) -> Test:
    """The same test, not yet run, for rows that are complete and sorted."""
    design = clean_design(x, y, null, options.tolerance, needs_of(options), limits=limits)
    return Test.of(replace(design, y_name=name), options)


def quick_pvalue(x: Floats, y: Floats, null: Any, options: Options) -> float:
    return clean_test(Coordinate.of(x), y, null, options).pvalue()


def warm_up() -> None:
    """Load the compiled engines, or compile them if this computer has not yet."""
    x = list(range(40))
    y = [value * value % 7 + value for value in x]
    repr(multiscale_test(x, y))
    repr(multiscale_test(x, y, null=Fitted("linear"), n_resamples=9))


def warm_up_others() -> None:
    """For an image, whose visitors should not wait for the commoner of the other engines either."""
    x = list(range(1, 41))
    y = [value * value % 7 + value for value in x]
    repr(multiscale_test(x, y, null=Fitted("power"), method="combined", n_resamples=9))
    repr(multiscale_test(x, y, null=Fitted("linear"), method="poisson", n_resamples=9))
    repr(multiscale_test(x, y, kernel="triangular"))
