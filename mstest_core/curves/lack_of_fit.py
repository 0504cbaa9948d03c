"""The classical lack-of-fit test: the means of replicates against their own scatter.

A robust fit takes three replicates that are far off for outliers, and three signs prove nothing.
"""

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats, Ints
from mstest_core.curves.fit import Fit
from mstest_core.curves.scatter import are_replicated_by_design, places_of


def lack_of_fit(fit: Fit, residuals: Floats) -> float:
    """Return the p-value from the weighted residuals within the fit's range;
    1 without replicates.
    """
    places = places_of(*fit.weighted.variables.values())
    if not are_replicated_by_design(places):  # people of equal weight are no replicates
        return 1.0
    z = residuals[fit.used]
    within, between = len(z) - places[-1] - 1, places[-1] + 1 - fit.estimate.size
    if within < max(4, len(z) / 3) or not z.any():
        return 1.0
    from scipy.special import fdtrc

    z, shares = _tamed(z / np.abs(z).max(), places), fit.units[fit.used].min() / fit.units[fit.used]
    means = shares * (np.bincount(places, shares * z) / np.bincount(places, shares**2))[places]
    design = fit.weighted.jacobians(fit.estimate)[0].T
    design = design / np.maximum(np.abs(design).max(axis=0), 1e-300)
    missed = means - design @ np.linalg.lstsq(design, means)[0]  # by the least-squares fit
    scatter = np.sum((z - means) ** 2) / within
    if scatter < 1e-20:  # the same rows twice
        return 1.0
    return float(fdtrc(between, within, np.sum(missed**2) / between / scatter))


def _tamed(z: Floats, places: Ints) -> Floats:
    """Return the residuals with wild replicates drawn in.

    One wild replicate of three or more would swell the scatter and hide everything else.
    """
    middle = pd.Series(z).groupby(places).transform("median").to_numpy()
    apart = z - middle
    limit = 7 * np.median(np.abs(apart[apart != 0])) if apart.any() else 0.0
    return np.where(np.bincount(places)[places] > 2, middle + np.clip(apart, -limit, limit), z)
