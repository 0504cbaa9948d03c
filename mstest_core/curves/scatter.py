"""What the data show of their errors, whether or not the curve is right."""

import numpy as np

from mstest_core.arrays import Floats, Ints

T_SCALE = 0.83  # `typical_size` of normal errors, in standard deviations
EPSILON = float(np.finfo(np.float64).eps)


def size_of(y: Floats) -> float:
    """Return how large the numbers are, but for outliers. It is never 0."""
    return float(np.quantile(np.abs(y), 0.9) or np.abs(y).max() or 1.0)


def rounding_step(y: Floats) -> float:
    """Return the step to which y was rounded, if that leaves many values equal; else 0."""
    values = np.unique(y)
    gaps = np.diff(values)
    gaps = gaps[gaps > 8 * EPSILON * np.abs(values[1:])]
    if not 0 < len(gaps) < 0.8 * len(y) - 1:
        return 0.0
    steps = gaps / gaps.min()
    return float(gaps.min()) if np.mean(np.abs(steps - steps.round()) < 0.02) > 0.9 else 0.0


def places_of(*coordinates: Floats) -> Ints:
    """Return the number of each sorted point's distinct place, from 0."""
    is_new = np.any([np.diff(axis) != 0 for axis in coordinates], axis=0)
    return np.concatenate(([0], np.cumsum(is_new)))


def are_replicated_by_design(places: Ints) -> bool:
    """Return whether the places have about equally many points, as chance would not give them."""
    counts = np.bincount(places)
    return bool(
        counts.mean() >= counts.max() / 2 or np.bincount(counts)[2:].max() > len(counts) / 2
    )


def local_errors(places: Ints, residuals: Floats) -> Floats:
    """Return each residual less the mean of its replicates, or if it has none, of its two
    neighbours.

    They are scaled to the errors' own spread. A smooth deviation cancels in them.
    """
    counts = np.bincount(places)
    means = np.bincount(places, residuals) / counts
    if len(means) > 1:
        around, shares = (np.pad(of_places, 1, "reflect") for of_places in (means, 1 / counts))
        variance = 1 + (shares[:-2] + shares[2:]) / 4
        variance[[0, -1]] = 1 + shares[[0, -1]]  # an end has one neighbour, twice
        alone = (means - (around[:-2] + around[2:]) / 2) / np.sqrt(variance)
    else:
        alone = means
    within = (residuals - means[places]) * np.sqrt(counts / np.maximum(counts - 1, 1))[places]
    return np.where(counts[places] > 1, within, alone[places])


def typical_size(errors: Floats) -> Floats:
    """Return the scale of a t law with 4 degrees of freedom, for each row. It resists outliers."""
    scale = np.quantile(np.abs(errors), 0.7, axis=-1, keepdims=True)
    scale = np.where(scale > 0, scale, np.abs(errors).mean(axis=-1, keepdims=True) + 1e-300)
    for _ in range(8):
        z = np.minimum(np.abs(errors) / scale, 1e100) ** 2
        ratio = np.mean(5 * z / (4 + z), axis=-1, keepdims=True)
        scale = scale * np.sqrt(np.maximum(ratio, 0.25))
    return scale
