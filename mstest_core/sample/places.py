"""Where some points lie, in the user's words."""

import re
from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np
import pandas as pd

from mstest_core.arrays import Bools, Ints, runs_of
from mstest_core.labels import listed, x_text
from mstest_core.sample.coordinate import Coordinate

Axes = tuple[Coordinate, ...]  # one for a curve, and two for a surface
_LARGEST_PLATE = 48, 72  # rows and columns
_MOST_BLOCKS = 5  # of wells, in a sentence


def bounds(coordinate: Coordinate, points: Ints) -> tuple[int, int]:
    """Return those of the points that come first and last along this coordinate."""
    position = coordinate.position[points]
    return int(points[position.argmin()]), int(points[position.argmax()])


def place(coordinates: Axes, points: Ints) -> str:
    """Return words such as "from 3 to 8" or "in wells A1–H2"."""
    if lines := _whole_lines(coordinates, points):
        return lines
    if blocks := wells(coordinates, points):
        if len(blocks) <= _MOST_BLOCKS + 1:
            return f"in wells {', '.join(blocks)}"
        named = ", ".join(blocks[:_MOST_BLOCKS])
        return f"in wells {named} and {len(blocks) - _MOST_BLOCKS} more blocks"
    if len(coordinates) == 1:
        return span_of(coordinates[0], np.array(bounds(coordinates[0], points)))
    return f"within {extent(coordinates, points)}"


def extent(coordinates: Axes, points: Ints) -> str:
    """Return words such as "3 to 8", or on a surface "east 1 to 2 and north 4 to 6"."""
    spans = []
    for axis in coordinates:
        ends = axis.values[list(bounds(axis, points))]
        if len(coordinates) == 1:
            return axis.notation.span(*ends)
        spans.append(f"{axis.name} {replace(axis.notation, unit='').span(*ends)}")
    return " and ".join(spans)


def span_of(x: Coordinate, points: Ints) -> str:
    """Return words such as "from 3 to 8" or "at 5", for a range of a curve."""
    return x.notation.where(*x.values[points[[0, -1]]])


def plate_axes(coordinates: Axes) -> tuple[Coordinate, Coordinate] | None:
    """Return the rows and the columns, if the one has letters and the other numbers from 1."""
    if len(coordinates) == 1:
        return None
    for rows, columns in (coordinates, coordinates[::-1]):
        letters, numbers = rows.distinct(), columns.distinct()
        if (
            len(letters) <= _LARGEST_PLATE[0]
            and all(re.fullmatch("[A-Za-z]{1,2}", str(label)) for label in letters)
            and numbers.isin(range(1, _LARGEST_PLATE[1] + 1)).all()
        ):
            return rows, columns
    return None


def well_names(coordinates: Axes, points: Ints) -> list[str]:
    """Return the name of each of these wells of a plate, row by row."""
    letters, numbers, chosen = _on_the_plate(coordinates, points)
    return [f"{letters[row]}{numbers[column]:g}" for row, column in np.argwhere(chosen)]


def _on_the_plate(coordinates: Axes, points: Ints) -> tuple[pd.Index, pd.Index, Bools]:
    """Return the plate's letters and numbers, and a grid that marks these points."""
    axes = plate_axes(coordinates)
    assert axes
    letters, numbers = (axis.distinct() for axis in axes)
    chosen = np.zeros((len(letters), len(numbers)), bool)
    chosen[tuple(pd.factorize(axis.position, sort=True)[0][points] for axis in axes)] = True
    return letters, numbers, chosen


def _whole_lines(coordinates: Axes, points: Ints) -> str:
    """Return words such as "in rows A and H", if the points are a plate's rim, rows or columns."""
    if not plate_axes(coordinates):
        return ""
    letters, numbers, chosen = _on_the_plate(coordinates, points)
    present = _on_the_plate(coordinates, np.arange(len(coordinates[0].values)))[2]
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


def wells(coordinates: Axes, points: Ints) -> list[str]:
    """Return these wells as few blocks from corner to corner, or nothing if this is no plate."""
    if not plate_axes(coordinates):
        return []
    letters, numbers, chosen = _on_the_plate(coordinates, points)
    corners = (
        dict.fromkeys((f"{letters[top]}{numbers[left]:g}", f"{letters[bottom]}{numbers[right]:g}"))
        for top, left, bottom, right in sorted(_cover(chosen))
    )
    return ["–".join(names) for names in corners]


def _cover(chosen: Bools) -> list[tuple[int, int, int, int]]:
    """Return blocks of chosen cells, each the one that takes in most of those that are left."""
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
