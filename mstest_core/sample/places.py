"""Where some points lie, in the user's words."""

import re
from itertools import combinations_with_replacement

import numpy as np
import pandas as pd

from mstest_core.arrays import Bools, Ints, runs_of
from mstest_core.labels import listed, span_text, x_text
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
    if lines := _whole_lines(sample, points):
        return lines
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


def well_names(sample: Sample, points: Ints) -> list[str]:
    """Return the name of each of these wells of a plate, row by row."""
    letters, numbers, chosen = _on_the_plate(sample, points)
    return [f"{letters[row]}{numbers[column]:g}" for row, column in np.argwhere(chosen)]


def _on_the_plate(sample: Sample, points: Ints) -> tuple[pd.Index, pd.Index, Bools]:
    """Return the plate's letters and numbers, and a grid that marks these points."""
    axes = plate_axes(sample)
    assert axes
    letters, numbers = (axis.distinct() for axis in axes)
    chosen = np.zeros((len(letters), len(numbers)), bool)
    chosen[tuple(pd.factorize(axis.position, sort=True)[0][points] for axis in axes)] = True
    return letters, numbers, chosen


def _whole_lines(sample: Sample, points: Ints) -> str:
    """Return words such as "in rows A and H", if the points are a plate's rim, rows or columns."""
    if not plate_axes(sample):
        return ""
    letters, numbers, chosen = _on_the_plate(sample, points)
    present = _on_the_plate(sample, np.arange(len(sample)))[2]
    rim = np.pad(np.zeros(np.maximum(np.array(chosen.shape) - 2, 0), bool), 1, constant_values=True)
    if np.array_equal(chosen, present):
        return "in all wells"
    if min(chosen.shape) > 2 and np.array_equal(chosen, rim & present):
        return "in the wells of the rim"
    for noun, labels, axis in (("row", letters, 1), ("column", numbers, 0)):
        lines = chosen.any(axis=axis, keepdims=True)
        if np.array_equal(chosen, lines & present):
            names = []
            for first, beyond in runs_of(lines.ravel()):
                run = [x_text(label) for label in labels[first:beyond]]
                names += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
            return f"in {noun}{'s' if lines.sum() > 1 else ''} {listed(names)}"
    return ""


def wells(sample: Sample, points: Ints) -> list[str]:
    """Just these wells, as few blocks from corner to corner. Nothing if this is no plate."""
    if not plate_axes(sample):
        return []
    letters, numbers, chosen = _on_the_plate(sample, points)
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
