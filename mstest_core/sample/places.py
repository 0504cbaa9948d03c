"""Where some points lie, in the user's words."""

import re
from itertools import combinations_with_replacement

import numpy as np
import pandas as pd

from mstest_core.arrays import Bools, Ints, runs_of
from mstest_core.labels import span_text
from mstest_core.sample.coordinate import Coordinate
from mstest_core.sample.sample import Sample

_LARGEST_PLATE = 48, 72  # rows and columns
_MOST_BLOCKS = 5  # of wells, in a sentence


def bounds(coordinate: Coordinate, points: Ints) -> tuple[int, int]:
    """Those of the points that come first and last along this coordinate."""
    position = coordinate.position[points]
    return int(points[position.argmin()]), int(points[position.argmax()])


def place(sample: Sample, points: Ints) -> str:
    """As in "within 3 to 8" or "in wells A1–H2"."""
    if blocks := wells(sample, points):
        more = f" and {len(blocks) - _MOST_BLOCKS} more blocks" * (len(blocks) > _MOST_BLOCKS + 1)
        return f"in wells {', '.join(blocks[:_MOST_BLOCKS] if more else blocks)}{more}"
    spans = [span_text(*own.values[list(bounds(own, points))]) for own in sample.coordinates]
    if sample.shape == "curve":
        return f"{'within' if np.ptp(sample.x.position[points]) else 'at'} {spans[0]}"
    named = (f"{own.name} {span}" for own, span in zip(sample.coordinates, spans, strict=True))
    return f"within {' and '.join(named)}"


def plate_axes(sample: Sample) -> tuple[Coordinate, Coordinate] | None:
    """The rows and the columns, if the one has letters and the other numbers from 1."""
    for rows, columns in [sample.coordinates, sample.coordinates[::-1]] * (sample.shape != "curve"):
        letters, numbers = rows.distinct(), columns.distinct()
        if (
            len(letters) <= _LARGEST_PLATE[0]
            and all(re.fullmatch("[A-Za-z]{1,2}", str(label)) for label in letters)
            and numbers.isin(range(1, _LARGEST_PLATE[1] + 1)).all()
        ):
            return rows, columns
    return None


def wells(sample: Sample, points: Ints) -> list[str]:
    """Just these wells, as few blocks from corner to corner. Nothing if this is no plate."""
    if not (axes := plate_axes(sample)):
        return []
    letters, numbers = (own.distinct() for own in axes)
    chosen = np.zeros((len(letters), len(numbers)), bool)
    chosen[tuple(pd.factorize(own.position, sort=True)[0][points] for own in axes)] = True
    corners = (
        dict.fromkeys((f"{letters[top]}{numbers[left]:g}", f"{letters[bottom]}{numbers[right]:g}"))
        for top, left, bottom, right in sorted(_cover(chosen))
    )
    return ["–".join(names) for names in corners]


def _cover(chosen: Bools) -> list[tuple[int, int, int, int]]:
    """Blocks of chosen cells, each the one that takes in most of those that are left."""
    blocks = []
    for top, bottom in combinations_with_replacement(range(len(chosen)), 2):
        ends = runs_of(chosen[top : bottom + 1].min(axis=0)).tolist()
        blocks += [(top, left, bottom, beyond - 1) for left, beyond in ends]
    taken, left_over = [], chosen.copy()
    while left_over.any():
        a, b, c, d = max(blocks, key=lambda k: left_over[k[0] : k[2] + 1, k[1] : k[3] + 1].sum())
        left_over[a : c + 1, b : d + 1] = False
        taken.append((a, b, c, d))
    return taken
