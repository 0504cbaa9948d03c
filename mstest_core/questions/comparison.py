"""Where do two groups differ?"""

from collections.abc import Callable, Sequence
from typing import Any

from mstest_core.designs.comparing import comparison_design
from mstest_core.inference.test import Test
from mstest_core.options import Options
from mstest_core.questions.answering import answer
from mstest_core.results.result import Result


def compare(
    x: Any,
    y: Any,
    group: Any,
    subject: Any = None,
    levels: Sequence[Any] | None = None,
    *,
    tolerance: float | None = None,
    kernel: str | Callable[[Any], Any] = "epanechnikov",
    alpha: float = 0.1,
    n_resamples: int = 999,
    seed: int | None = 0,
    method: str = "signed-rank",
    sigma: float | None = None,
    scan: str = "auto",
    block: int | str = 1,
    log_x: bool = False,
    randomized: bool = False,
    progress: Callable[[float], object] | None = None,
) -> Result:
    """Find the intervals of x in which the second group's curve differs from the first's.

    The design is recognised from the data, and named in ``result.settings["design"]``:
    ``"within subjects"``, ``"between subjects"``, or for independent points ``"shared x"`` or
    ``"different x"``. The level is exact where the groups share their x values. Only the range that
    both cover is compared. The other arguments are those of `multiscale_test`.

    Parameters
    ----------
    group
        A label for each point; or ``"columns"`` if y is a table with a column for each group.
        Columns such as WT_1, WT_2, KO_1 and KO_2 make the groups WT and KO; `subject` may then be
        ``"columns"`` too.
    subject
        For repeated measurements, a label for each point. One label in both groups means one
        subject under both conditions.
    levels
        The two groups, first and second. By default there must be just two, and they are sorted.

    Returns
    -------
    A `Result` for the second group minus the first. Its `points` are differences.

    Examples
    --------
    >>> import numpy as np
    >>> x, treated = np.tile(np.arange(20), 16), np.arange(320) >= 160
    >>> y = np.sqrt(x) + 2 * treated * (x >= 12) + np.random.default_rng(0).normal(size=320)
    >>> result = compare(x, y, treated, subject=np.arange(320) // 20)
    >>> result.settings["design"], set(result.findings["direction"])
    ('between subjects', {'above'})
    """
    options = Options.of(
        tolerance=tolerance,
        kernel=kernel,
        alpha=alpha,
        n_resamples=n_resamples,
        seed=seed,
        method=method,
        sigma=sigma,
        scan=scan,
        block=block,
        log_x=log_x,
        randomized=randomized,
    )
    design = comparison_design(x, y, group, subject, levels, options)
    return Result(answer(Test.of(design, options), progress))
