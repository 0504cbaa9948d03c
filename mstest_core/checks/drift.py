"""Errors that wander slowly. The check for correlation takes that for a trend, and removes it.

No test can tell drift from a deviation. But drift goes on outside the findings, and a deviation
need not.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from mstest_core.arrays import Bools, Floats
from mstest_core.checks.correlated import in_blocks
from mstest_core.checks.repeated import repeats_often
from mstest_core.notes import Notes, doubt
from mstest_core.results.view import View
from mstest_core.sample.noise import neighbour_order

_LAGS, _FEWEST, _BLOCKS = 10, 60, 10


def check(view: View) -> Notes:
    sample = view.sample
    has_long_blocks = view.settings["block"] > max(len(sample) // (2 * _BLOCKS), 1)
    if not len(view.findings) or sample.shape != "curve" or has_long_blocks:
        return
    if not (noise := sample.quiet_noise) or noise.looks_correlated or repeats_often(sample):
        return
    outside = np.ones(len(sample), bool)
    outside[np.hstack([*view.findings.points, *view.far_groups])] = False
    outside &= sample.residuals.fit.used if sample.residuals.fit else True
    if outside.sum() >= _FEWEST and sample.residuals.band is None and _wanders(view, outside):
        yield doubt(
            "drift",
            "Outside the findings, too, the data wander slowly. If such drift is noise to you, the "
            "findings may be nothing more. Long blocks allow for it, at a cost in power.",
            in_blocks(view, len(sample) // _BLOCKS),
        )


def _wanders(view: View, outside: Bools) -> bool:
    """By the sum of the first rank autocorrelations, with no trend removed."""
    order = neighbour_order(view.sample.positions)
    ranks = pd.Series(np.where(outside, _residuals(view, outside), np.nan)[order]).rank()
    scores = (ranks - ranks.mean()).fillna(0).to_numpy()
    total = sum(scores[lag:] @ scores[:-lag] for lag in range(1, _LAGS + 1)) / (
        scores @ scores or 1
    )
    return bool(total > max(1.65 * np.sqrt(_LAGS / outside.sum()), 0.1))


def _residuals(view: View, outside: Bools) -> Floats:
    """A fit is made again on these points, since the findings have pulled it."""
    r = view.sample.residuals
    if not r.fit:
        return r.tested
    y = r.tested_curve + r.tested * r.units
    _, (fitted,), (settled,) = replace(r.fit, used=outside).again(y[None])
    return (y - fitted) / r.units if settled else r.tested
