"""Signs that the answer cannot be trusted, or is not the one the user needs, in plain words."""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from mstest_core.arrays import Floats, Ints
from mstest_core.curves.fit import Fit
from mstest_core.errors import counted
from mstest_core.inference.diagnostics import Diagnostics
from mstest_core.inference.notes import Note

_STRETCH = 16


def one_sided(signs: Floats) -> list[Note]:
    """Nearly all points on one side: usually a forgotten reference, such as the default zero."""
    n = len(signs)
    above, below = (int(np.sum(signs == sign)) for sign in (1, -1))
    if n < 8 or max(above, below) < 0.95 * n:
        return []
    count = f"All {n:,}" if n in (above, below) else f"{max(above, below):,} of the {n:,}"
    text = (
        f"{count} points lie {'above' if above > below else 'below'} the reference, so it is "
        "probably not the curve you meant. Choose the curve that you expect, or fit one."
    )
    return [Note("one-sided", text)]


def looks_correlated(found: Diagnostics) -> bool:
    return found.correlation > max(2.5 * found.correlation_error, 0.08)


def looks_skewed(found: Diagnostics) -> bool:
    return abs(found.skewness) > max(2.5 * found.skewness_error, 0.05)


def correlated(found: Diagnostics | None) -> list[Note]:
    if found is None or not looks_correlated(found):
        return []
    text = (
        f"Neighbouring errors look correlated (about {found.correlation:.1g} around a local "
        "trend). That makes chance look like a deviation, so the result may be overconfident. "
        "Flip blocks of neighbours together (block 'auto')."
    )
    return [Note("correlated", text)]


def skewed(found: Diagnostics | None) -> list[Note]:
    if found is None or not looks_skewed(found):
        return []
    text = (
        f"The errors look skewed, with a longer tail {'above' if found.skewness > 0 else 'below'}. "
        "This test takes skew for a deviation. The sign test (method 'sign') does not."
    )
    return [Note("skewed", text)]


def coarse(levels: Ints) -> list[Note]:
    """So many zeros or ties that little can be found."""
    n, off = len(levels), int(np.count_nonzero(levels))
    if n >= 10 and 0 < off < n / 2:
        text = (
            f"{n - off:,} of the {n:,} points lie exactly on the reference and carry no evidence, "
            "so little can be found. Use values with more digits if you have them."
        )
    elif n >= 20 and 0 < levels.max() <= 3:
        text = (
            f"The residuals come in only {counted(levels.max(), 'size')}. With such coarse values "
            "little can be found, and a reference between two steps can look wrong by rounding "
            "alone. Use values with more digits if you have them."
        )
    else:
        return []
    return [Note("coarse", text)]


def stuck(y: Floats, signs: Floats) -> list[Note]:
    """A stretch on one value, off the reference: low counts, or readings below the resolution."""
    if len(y) < _STRETCH:
        return []
    values, off = (sliding_window_view(a, _STRETCH)[::4] for a in (y, signs != 0))
    middle = np.median(values, axis=1)
    share = np.mean((values == middle[:, None]) & off, axis=1)
    if share.max() < 0.8:
        return []
    text = (
        f"Along a stretch, nearly every y is {pd.Series(middle[share >= 0.8]).mode()[0]:g}, as "
        f"with low counts or "
        "readings near the instrument's resolution. Errors there are not centred on the curve, so "
        "even a true curve is rejected, by any method. Do not trust a finding in that stretch; "
        "leave it out, or pool the counts."
    )
    return [Note("coarse", text)]


def of_fit(fit: Fit, method: str, failed: int, resamples: int) -> list[Note]:
    text = (
        "The curve was fitted to these data, so the level is approximate. The intervals show where "
        "the data leave the best-fitting curve; one bump can pull the fit away elsewhere too."
    )
    notes = [Note("approximate", text)]
    if failed:
        text = (
            f"The fit failed for {failed:,} of {resamples:,} resamples. They count against "
            "rejection, so the p-value may be too large."
        )
        notes.append(Note("fit", text))
    if not fit.is_determined:
        text = "The data do not determine the parameters: other values give nearly the same curve."
        notes.append(Note("fit", text))
    if fit.request.loss == "squares" and method != "gaussian":
        text = (
            "A least-squares fit follows outliers and skew, and then the test rejects too often. "
            "The Huber loss is safer."
        )
        notes.append(Note("approximate", text))
    return notes
