"""The functions that run many tests, and return a row for each: of models, or of series."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from typing import Any

import pandas as pd

from mstest_core.curves.fitted import Fitted
from mstest_core.designs.building import curve_design
from mstest_core.methods import needs_of
from mstest_core.options import Options
from mstest_core.questions.curve import curve_view
from mstest_core.questions.models.trying import table_of, tried_models
from mstest_core.questions.screening.screen import screened
from mstest_core.results.view import View
from mstest_core.scan.pool import Progress


def compare_models(
    x: Any,
    y: Any,
    models: Iterable[str | Fitted] | None = None,
    *,
    loss: str = "huber",
    weights: Any = None,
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
    progress: Callable[[float], object] | None = None,
) -> pd.DataFrame:
    """Fit several models and test each, as `multiscale_test` does.

    A true model is rejected with a chance of about alpha, however many are tried. So prefer the
    simplest that is not rejected and has no doubt. None of them is shown to be right, and a larger
    p-value is no reason to prefer one.

    Parameters
    ----------
    models
        Names, formulas or `Fitted` requests. By default, the named models that suit the data.
    loss, weights
        As in `Fitted`, for the models that are given as text.

    Returns
    -------
    One row for each model, those with the fewest parameters first: `model`, `n_parameters`,
    `pvalue`, `reject`, `doubts` (the topics of `Result.doubts`, and ``"outdone"`` if another model
    leaves far smaller residuals; joined by commas) and `error`. If a model could not be fitted,
    `error` says why, `pvalue` is NaN, and `reject` is True, since it is no candidate.

    Examples
    --------
    >>> import numpy as np
    >>> x = np.linspace(0, 10, 60)
    >>> y = (x - 3) ** 2 + np.random.default_rng(1).normal(size=60)
    >>> compare_models(x, y, ["poly:2", "linear"])[["model", "reject"]].values.tolist()
    [['linear', True], ['poly:2', False]]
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
    )

    def run(null: Fitted, progress: Progress) -> View[Any]:
        return curve_view(x, y, options, progress, null=null, subject=subject)

    design = curve_design(x, y, 0.0, None, needs_of(options), subject)
    usual = Fitted("constant", loss=loss, weights=weights)
    return table_of(tried_models(design, models, usual, run, progress))


def screen(
    table: pd.DataFrame,
    *,
    x: Any = None,
    y: Any = None,
    by: Any = None,
    null: Any = 0.0,
    tolerance: float | str | None = None,
    kernel: str | Callable[[Any], Any] = "epanechnikov",
    alpha: float = 0.1,
    adjust: str = "holm",
    relative: bool = False,
    n_resamples: int | None = None,
    seed: int | None = 0,
    method: str = "signed-rank",
    sigma: float | None = None,
    exposure: Any = None,
    trials: Any = None,
    dispersion: str | None = None,
    scan: str = "auto",
    block: int | str = 1,
    log_x: bool = False,
    executor: Executor | None = None,
    progress: Callable[[float], object] | None = None,
) -> pd.DataFrame:
    """Test each series of a table, and flag those that leave the reference.

    Parameters
    ----------
    table, x, y, by
        A long table, in which column `by` names each row's series; or, without `by`, a wide one in
        which each column of the list `y` is a series (all numeric ones by default). Without `x`,
        a series goes against its row number.
    null
        As for `multiscale_test`. A `Fitted` model is fitted to each series; an array, of
        references or of weights, has one value for each row of the table.
    tolerance
        A distance in the unit of y, or a percentage of the reference such as ``"5%"``.
    exposure, trials
        For the methods for counts: a column's name, a value for each row, or one number.
    adjust
        ``"holm"`` bounds by alpha the chance of any false flag. ``"bh"`` (Benjamini and Hochberg)
        bounds the expected share of false flags, for independent series.
    relative
        First subtract from each series the median of the others at the same x, to see which differ
        from the rest. With ``null=Fitted("constant")`` each may have an offset of its own. This
        takes five series or more on shared x values, and the level is approximate.
    n_resamples
        The most that a series may get. By default enough for the corrected level; a series stops
        as soon as it is plainly unremarkable.
    executor
        Any `concurrent.futures` executor; by default this computer's cores. The result is the same.

    Returns
    -------
    One row for each series, sorted by name: `series`, `n`, `statistic`, `pvalue`, `p_adjusted`,
    `reject`, `exact`, `resamples`, `seed`, `notes` and `error` (empty unless it could not be
    tested). A flagged series has its corrected `level`, and lists of records as in
    `Result.findings`, `Result.intervals` and `Result.doubts`. Its `cores` list each effect once;
    for a fit they are measured from where the model holds. `multiscale_test` finds the same
    intervals with that level, that seed and `interval_resamples`, which are too few to resolve the
    p-value any further. Flagged or not, a series lists its `excursions`: short runs of points far
    off and outside any finding, for which it also has a doubt. `parameters` are those of its fit,
    by name, with NaN for one that its data do not determine. `estimates` has the `value`,
    `lower` and `upper` of each, as in `Result.estimates`: not corrected for their number.

    Examples
    --------
    >>> import numpy as np
    >>> wide = pd.DataFrame(np.random.default_rng(0).normal(size=(60, 3)), columns=["a", "b", "c"])
    >>> wide.loc[20:45, "b"] += 3
    >>> screen(wide, alpha=0.01)["reject"].tolist()
    [False, True, False]
    """
    return screened(
        table,
        x,
        y,
        by,
        null,
        executor,
        progress,
        tolerance=tolerance,
        kernel=kernel,
        alpha=alpha,
        adjust=adjust,
        relative=relative,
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
    ).table
