"""The test in two dimensions (Rohde 2008, section 5.4)."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from mstest_core.curves.fit import fit
from mstest_core.curves.fitted import Fitted
from mstest_core.curves.reference import fixed_surface
from mstest_core.errors import InputError, printable
from mstest_core.inference import ties
from mstest_core.inference.inputs import as_axis, curve_argument, name_of, positions
from mstest_core.inference.methods import method_for
from mstest_core.inference.regions import Surface, SurfaceEvidence, SurfaceResult
from mstest_core.inference.residuals import against_fit, against_fixed
from mstest_core.inference.rows import check_defined, complete_rows
from mstest_core.inference.settings import Settings, checked, checked_alpha
from mstest_core.inference.trial import Trial
from mstest_core.labels import x_text
from mstest_core.scan import products, rectangles
from mstest_core.scan.planner import Plan
from mstest_core.scan.pool import silent


def multiscale_test_2d(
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
    >>> rng = np.random.default_rng(0)
    >>> x = rng.random((500, 2))
    >>> y = 2 * (x.max(axis=1) < 0.4) + rng.standard_t(3, 500)
    >>> set(multiscale_test_2d(x, y).regions["direction"])
    {'above'}
    """
    alpha = checked_alpha(alpha)
    settings = checked(kernel, n_resamples, seed, method, sigma, scan, block, randomized)
    if settings.block != 1:
        raise InputError(
            "A surface has no blocks: its errors must be independent. Leave block at 1."
        )
    sample, (name, family) = _prepare(x, y, null, settings)
    residuals = sample.residuals
    shuffled = np.lexsort((np.random.default_rng(0).random(len(sample)), *sample.positions.T))
    used = method_for(settings.method, settings.sigma, residuals.tested[shuffled])
    trial = Trial(sample.positions, residuals, Plan(name, family, products.scan), used, settings)
    statistics, calibration = trial.run(progress or silent)
    evidence = SurfaceEvidence(
        sample=sample,
        calibration=calibration,
        exact=trial.exact,
        settings=trial.described(sample.reference_name),
        notes=(*trial.notes(calibration), *sample.notes),
        family=family,
        statistics=statistics,
    )
    return SurfaceResult(evidence, alpha)


def _prepare(
    x: Any, y: Any, null: Any, settings: Settings
) -> tuple[Surface, tuple[str, rectangles.Rectangles]]:
    table = _two_columns(x)
    given = {"x1": table.iloc[:, 0], "x2": table.iloc[:, 1]}
    whole = {name: _as_coordinate(column, name) for name, column in given.items()}
    rows, notes = complete_rows(whole, y, null)
    axes = {name: pd.Index(rows[name]) for name in given}
    position = np.column_stack([positions(axis) for axis in axes.values()])
    rectangles.check_size(len(rows), isinstance(null, Fitted))
    x1, x2 = (curve_argument(axes[name], whole[name].min()) for name in given)
    values = rows["y"].to_numpy()

    if isinstance(null, Fitted):
        found = fit(null, {"x1": x1, "x2": x2}, values, to_median=settings.method == "sign")
        name, residuals = found.equation, against_fit(values, found, settings.seed)
    else:
        pointwise = "reference" in rows
        name, reference = (
            (name_of(null, "given values"), rows["reference"].to_numpy())
            if pointwise
            else fixed_surface(null, x1, x2)
        )
        check_defined(
            reference, lambda i: f"x1 = {x_text(axes['x1'][i])}, x2 = {x_text(axes['x2'][i])}"
        )
        size = np.abs(reference) if pointwise else ties.surface_size(x1, x2, reference)
        residuals = against_fixed(values, reference, size)

    residuals, order = residuals.in_order(*position.T)
    one, two = (
        _labelled(axes[key][np.unique(column, return_index=True)[1]], given[key])
        for key, column in zip(given, position.T, strict=True)
    )
    first, second = (
        printable(label) if isinstance(label, str) else key
        for key, label in zip(given, table.columns, strict=True)
    )
    sample = Surface(
        position[order],
        (one, two),
        residuals,
        name,
        (first, second),
        name_of(y, "y"),
        (*notes, *residuals.notes),
    )
    return sample, rectangles.family_for(sample.positions, settings.scan, residuals.fit is not None)


def _two_columns(x: Any) -> pd.DataFrame:
    try:
        table = pd.DataFrame(x)
    except (TypeError, ValueError):
        table = pd.DataFrame()
    if table.shape[1] != 2:
        raise InputError(
            f"x must have shape (n, 2), one row for each point, but has shape {table.shape}. "
            "Stack two columns with numpy.column_stack."
        )
    return table


def _is_ordered(column: pd.Series) -> bool:
    return isinstance(column.dtype, pd.CategoricalDtype) and bool(column.dtype.ordered)


def _as_coordinate(column: pd.Series, name: str) -> pd.Series:
    return as_axis(
        (column.cat.codes + 1.0).where(column.notna()) if _is_ordered(column) else column, name
    )


def _labelled(values: pd.Index, column: pd.Series) -> pd.Index:
    return column.cat.categories[values.astype(int) - 1] if _is_ordered(column) else values
