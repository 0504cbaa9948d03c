"""A tolerance as a distance from the reference, at each point."""

from typing import Any

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.errors import InputError


def band_for(tolerance: Any, reference: Floats) -> Floats | None:
    """From a checked option: a number, a percentage as text, or one value for each point."""
    if tolerance is None:
        return None
    if isinstance(tolerance, str):
        if not reference.any():
            raise InputError(
                f"A tolerance of {tolerance} of a reference of zero is nothing. "
                "Give it in the unit of y, or choose another reference."
            )
        return float(tolerance.removesuffix("%")) / 100 * np.abs(reference)
    band = np.full(len(reference), tolerance, np.float64)
    if band.min() < 0:
        raise InputError(f"A tolerance cannot be negative, but one is {band.min():g}.")
    return band
