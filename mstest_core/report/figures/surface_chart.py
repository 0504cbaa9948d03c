"""What the figure of a surface shows, for the screen and for paper."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats, Ints
from mstest_core.designs.base import Design
from mstest_core.designs.counts import Counts
from mstest_core.errors import counted
from mstest_core.labels import x_text
from mstest_core.looks import Look
from mstest_core.report.figures.packing import far_points
from mstest_core.report.figures.shares import are_sparse, local_offsets
from mstest_core.report.words.verdict import tolerance_text
from mstest_core.results.rectangles import RectangleScores
from mstest_core.results.view import View
from mstest_core.scan.rectangles import Ranges

OUTLINES = {"above": ("#7A2E00", "solid"), "below": ("#06365C", "dash")}
_MOST_BOLD, _MOST_FAINT, _MOST_POINTS = 15, 600, 20_000


@dataclass(frozen=True)
class SurfaceAxis:
    title: str
    borders: Floats  # halfway between neighbouring coordinates
    ticks: tuple[Floats, list[str]] | None  # for letters, dates and small grids
    downwards: bool


@dataclass(frozen=True)
class SurfaceChart:
    axes: tuple[SurfaceAxis, SurfaceAxis]
    grid: Floats | None  # the mean residual of each cell, by second and first coordinate
    points: Floats
    residuals: Floats
    far: Floats  # where the points of excursions lie
    limit: float  # of the colour scale, which outliers must not stretch
    value_title: str
    boxes: pd.DataFrame  # rows of `result.regions`, with left, right, bottom, top and bold
    caption: str
    cores: dict[str, tuple[Floats, Floats]]  # their outline for each direction, a line with gaps

    def drawn(self, side: str, bold: bool) -> pd.DataFrame:
        part = self.boxes[(self.boxes["direction"] == side) & (self.boxes["bold"] == bold)]
        return part.iloc[:: 1 + len(part) // _MOST_FAINT]

    @property
    def faintness(self) -> float:
        return float(np.clip(4 / np.sqrt(len(self.boxes) + 1), 0.12, 0.5))


def surface_chart(view: View[RectangleScores], look: Look) -> SurfaceChart:
    design, family, numbers = view.design, view.scores.family, view.minimal
    both, (residuals, title) = (family.first, family.second), _coloured(design)
    labels = [coordinate.distinct() for coordinate in design.coordinates]
    names = look.x_label or design.x.name, look.y_label or design.coordinates[1].name
    first, second = (_axis(both[i], labels[i], names[i], i == 1) for i in (0, 1))
    shape, grid = (len(family.second.values), len(family.first.values)), None
    shift = np.array(list(map(_shift, both, labels)))
    if shape[0] * shape[1] <= 5 * len(design):
        i, j = (
            np.searchsorted(r.values, column)
            for r, column in zip(both, design.positions.T, strict=True)
        )
        means = pd.Series(residuals).groupby(j * shape[1] + i).mean()
        grid = means.reindex(range(shape[0] * shape[1])).to_numpy().reshape(shape)

    a, b = np.divmod(numbers, len(family.second))
    (left, right), (bottom, top) = family.first.ends(a), family.second.ends(b)
    corners = np.column_stack((left, right + 1, bottom, top + 1))
    bold = _apart(corners, np.argsort(-view.scores.of(numbers), kind="stable"))
    boxes = view.table.assign(
        left=first.borders[left],
        right=first.borders[right + 1],
        bottom=second.borders[bottom],
        top=second.borders[top + 1],
        bold=bold,
    )
    level = f"at α = {view.alpha:.3g}"
    if tolerance := tolerance_text(view.options.tolerance):
        level += f", more than {tolerance} off"
    caption = f"{counted(len(boxes), 'minimal significant rectangle')} {level}"
    step, cores = 1 + len(design) // _MOST_POINTS, {}
    for name, side in () if view.is_void else (("above", 1), ("below", -1)):
        if found := [core.points for core in view.cores if core.side == side]:
            cores[name] = _around(design, found, (first, second), grid is not None)
    return SurfaceChart(
        axes=(first, second),
        grid=grid,
        points=design.positions[::step] + shift,
        residuals=residuals[::step],
        far=design.positions[far_points(view)] + shift,
        limit=_limit(np.abs(residuals)),
        value_title=title,
        boxes=boxes,
        caption=caption if len(boxes) else f"No significant rectangle {level}",
        cores=cores,
    )


def _around(
    design: Design, cores: list[Ints], axes: tuple[SurfaceAxis, SurfaceAxis], is_grid: bool
) -> tuple[Floats, Floats]:
    """Return the outline of these cores: along their cells on a grid, and else as boxes."""
    cells = np.array([pd.factorize(column, sort=True)[0] for column in design.positions.T])
    (across, upwards), pieces = (axis.borders for axis in axes), []
    for points in cores:
        i, j = cells[:, points]
        if not is_grid:
            x, y = across[[i.min(), i.max() + 1]], upwards[[j.min(), j.max() + 1]]
            pieces.append(np.column_stack((x[[0, 1, 1, 0, 0]], y[[0, 0, 1, 1, 0]])))
            continue
        inside = np.zeros((len(across) + 1, len(upwards) + 1), bool)
        inside[i + 1, j + 1] = True
        for a, b in np.argwhere(np.diff(inside, axis=0)):
            pieces.append(np.column_stack((across[[a, a]], upwards[[b - 1, b]])))
        for a, b in np.argwhere(np.diff(inside, axis=1)):
            pieces.append(np.column_stack((across[[a - 1, a]], upwards[[b, b]])))
    x, y = np.vstack([row for piece in pieces for row in (piece, [[np.nan, np.nan]])]).T
    return x, y


def _limit(sizes: Floats) -> float:
    """Return the end of the colour scale. Noise stays pale beside a single cell that is far off."""
    return float(max(np.quantile(sizes, 0.95), min(8 * np.median(sizes), sizes.max()))) or 1.0


def _coloured(design: Design) -> tuple[Floats, str]:
    """Return what is shown as colour, and its name. Sparse counts are pooled with neighbours."""
    title = f"{design.words.y_title} − reference"
    if not isinstance(design, Counts):
        return design.residuals.values, title
    r = design.residuals
    if not are_sparse(r) or 4 * len(np.unique(design.positions, axis=0)) < len(design):
        return r.offsets, title
    offsets, count = local_offsets(design.positions, r)
    return offsets, f"{title}, over {count} neighbours"


def outlines(boxes: pd.DataFrame) -> tuple[Floats, Floats]:
    """Return the boxes as one line with gaps: six values for each."""
    gap = np.full(len(boxes), np.nan)
    left, right, bottom, top = (boxes[name] for name in ("left", "right", "bottom", "top"))
    x = np.column_stack((left, right, right, left, left, gap))
    return x.ravel(), np.column_stack((bottom, bottom, top, top, bottom, gap)).ravel()


def _shift(ranges: Ranges, labels: pd.Index) -> float:
    """Return what puts whole numbers where they belong. They were counted from their smallest."""
    return float(labels[0]) - ranges.values[0] if labels.dtype.kind in "iu" else 0.0


def _axis(ranges: Ranges, labels: pd.Index, name: str, upright: bool) -> SurfaceAxis:
    values = ranges.values + _shift(ranges, labels)
    gaps: Any = np.diff(values) if len(values) > 1 else np.ones(1)
    borders = np.concatenate(
        ([values[0] - gaps[0] / 2], (values[1:] + values[:-1]) / 2, [values[-1] + gaps[-1] / 2])
    )
    is_number, is_date = labels.dtype.kind in "iuf", labels.dtype.kind in "Mm"
    ticks = None
    if not is_number or (labels.dtype.kind in "iu" and len(labels) <= 24):
        step = 1 + (len(labels) - 1) // (6 if is_date else 32 if upright else 12)
        ticks = values[::step], [x_text(label) for label in labels[::step]]
    return SurfaceAxis(name, borders, ticks, downwards=upright and not is_number and not is_date)


def _apart(corners: Ints, order: Ints) -> Any:
    """Go through the boxes in this order, and take each that barely overlaps those before."""
    taken, free = np.zeros(len(corners), bool), np.ones(len(corners), bool)
    left, right, bottom, top = corners.T
    area = (right - left) * (top - bottom)
    while free.any() and taken.sum() < _MOST_BOLD:
        box = order[free[order].argmax()]
        taken[box] = True
        across = np.minimum(right, right[box]) - np.maximum(left, left[box])
        upwards = np.minimum(top, top[box]) - np.maximum(bottom, bottom[box])
        free &= np.maximum(across, 0) * np.maximum(upwards, 0) < np.minimum(area, area[box]) / 3
    return taken
