"""The test in two dimensions (Rohde 2008, section 5.4)."""

from collections.abc import Callable
from typing import Any

from mstest_core.designs.building import surface_design
from mstest_core.inference.test import Test
from mstest_core.methods import needs_of
from mstest_core.options import Options
from mstest_core.questions.answering import answer
from mstest_core.results.result import SurfaceResult


def multiscale_test_2d(
    x: Any,
    y: Any,
    *,
    null: Any = 0.0,
    tolerance: Any = None,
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
    randomized: bool = False,
    progress: Callable[[float], object] | None = None,
) -> SurfaceResult:
    """Find the rectangles in which y leaves a reference surface.

    The assumptions and the other arguments are those of `multiscale_test`. The errors must be
    independent: that is not checked here, and `block` can only be 1.

    Parameters
    ----------
    x
        An array or DataFrame of shape (n, 2), for at most 100,000 points: scattered, or a grid with
        repeats and gaps. An ordered categorical column, such as a plate's row letters, counts its
        categories from 1.
    null
        A number, one value for each point, a formula in x1 and x2, a function of two arrays or of
        one (n, 2) array, or a `Fitted` ``"constant"``, ``"plane"`` or formula.
    kernel
        A point's weight is the product of this kernel along each axis.

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(0)
    >>> x = rng.random((500, 2))
    >>> y = 2 * (x.max(axis=1) < 0.4) + rng.standard_t(3, 500)
    >>> set(multiscale_test_2d(x, y).regions["direction"])
    {'above'}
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
        randomized=randomized,
    )
    design = surface_design(x, y, null, options.tolerance, needs_of(options))
    return SurfaceResult(answer(Test.of(design, options), progress))
