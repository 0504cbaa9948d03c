"""What the figure of a model's check shows. Screen and paper both draw these charts."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats, Ints
from mstest_core.labels import direction_of
from mstest_core.questions.model_check.places import bin_labels
from mstest_core.questions.model_check.words import TargetWords, words_for
from mstest_core.regression.check import ModelCheck
from mstest_core.regression.panels import Panel
from mstest_core.regression.predictors import Bins
from mstest_core.report.figures.packing import pack_rows
from mstest_core.streams import fixed_generator

MOST_CHARTS = 6
_MOST_POINTS, _MOST_DOTS, _MOST_ROWS = 1500, 14, 5
_FEW_VALUES, _FEW_ROWS, _LONGEST_LABEL = 8, 5, 22
_STACK = 0.25  # the height of the intervals' stack, as a share of the residuals'


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    words: TargetWords


@dataclass(frozen=True, eq=False)
class Along(Chart):
    """The residuals along a number or a time, with the intervals stacked beneath them."""

    x_title: str
    is_log: bool
    points: tuple[Any, Floats]
    sides: Ints  # of the points: 1 or -1 for one that is drawn at the edge, and lies beyond it
    middles: Any
    centres: Floats  # a row for each middle: the local centre, and the ends of its range
    limits: tuple[float, float]  # of the residuals
    bottom: float  # of the stack
    segments: dict[str, list[tuple[Any, Any, float]]]  # by direction: start, end and height
    shades: list[tuple[Any, Any, str]]  # the findings


@dataclass(frozen=True, eq=False)
class Dots(Chart):
    labels: list[str]
    centres: Floats
    directions: list[str]  # empty for a category that is not flagged


@dataclass(frozen=True, eq=False)
class Map(Chart):
    """A pair. The first predictor runs upwards."""

    titles: tuple[str, str]
    labels: tuple[list[str], list[str]]
    centres: Floats  # NaN in a cell with too few rows
    counts: Ints
    outlines: list[tuple[int, int, int, int]]  # the findings: rows, then columns, ends excluded

    @property
    def reach(self) -> float:
        return float(np.nanmax(np.abs(self.centres), initial=0)) or 1.0


def charts_of(check: ModelCheck) -> list[Chart]:
    """Return the charts of the causes and then of their echoes, or else of the closest call."""
    return [*leading_charts(check), *echo_charts(check)][:MOST_CHARTS]


def leading_charts(check: ModelCheck) -> list[Chart]:
    if not check.reject:
        return _charts(check, check.singles[0], "the closest to a finding, but not flagged")
    return [chart for panel in check.findings for chart in _charts(check, panel, "")]


def echo_charts(check: ModelCheck) -> list[Chart]:
    echoes = [(cause, echo) for cause in check.findings for echo in check.echoes_of(cause)]
    return [
        chart
        for cause, echo in echoes[:MOST_CHARTS]
        for chart in _charts(check, echo, f"an echo of {cause.name}")
    ]


def _charts(check: ModelCheck, panel: Panel, remark: str) -> list[Chart]:
    title = panel.name[0].upper() + panel.name[1:] if panel.name.startswith("the ") else panel.name
    title = (
        f"{title}: {remark}" if remark else f"{title} (p = {check.outcome.pvalue_of(panel):.2g})"
    )
    if panel.is_pair:
        return [_map(check, panel, title)]
    bins, sides = panel.axes[0], _flagged_sides(check, panel)
    if len(bins.lows) <= _FEW_VALUES:
        return [_dots(check, panel, title, bins, _sides_of_bins(panel, sides))]
    of_missing = _sides_of_bins(panel, sides)[len(bins.lows) :].sum()
    are_ranges = [one.sides[0].category is None for one in check.findings.get(panel, [])]
    charts: list[Chart] = []
    if of_missing:
        charts.append(_dots(check, panel, title, bins.merged(1), np.array([0, of_missing])))
    if any(are_ranges) or not of_missing:
        charts.insert(0 if are_ranges and are_ranges[0] else 1, _along(check, panel, title, sides))
    return charts


def _flagged_sides(check: ModelCheck, panel: Panel) -> Ints:
    """Return each set's side, or 0 if it is not significant."""
    evidence = check.outcome.evidence[panel]
    return evidence.sides * (evidence.scores > check.outcome.threshold(panel, check.alpha))


def _minimal(panel: Panel, is_flagged: Any) -> Ints:
    """Return the first bin and the one after the last, of the flagged runs that hold no other."""
    size = panel.shape[1]
    ends = np.full(size + 1, size + 1)
    np.minimum.at(ends, panel.bounds[is_flagged, 2], panel.bounds[is_flagged, 3])
    starts = np.flatnonzero(ends[:-1] < np.minimum.accumulate(ends[::-1])[::-1][1:])
    return np.column_stack([starts, ends[starts]])


def _sides_of_bins(panel: Panel, sides: Ints) -> Ints:
    found = np.zeros(panel.shape[1], np.int64)
    for side in (1, -1):
        for start, end in _minimal(panel, sides == side):
            found[start:end] = side
    return found


def _centres(check: ModelCheck, groups: Any, count: int) -> Floats:
    """Return the centre of each group's residuals, and the ends of its range."""
    ordered = check.target.shown[np.argsort(groups.astype(np.uint16), kind="stable")]
    parts = np.split(ordered, np.bincount(groups, minlength=count).cumsum()[:-1])
    return np.array([check.target.centre(part) if len(part) else [np.nan] * 3 for part in parts])


def _dots(check: ModelCheck, panel: Panel, title: str, bins: Bins, sides: Ints) -> Dots:
    """Return the dots: values in their order, and categories by their centres."""
    centres, labels = _centres(check, bins.codes, len(bins)), bin_labels(panel.predictors[0], bins)
    telling = np.argsort(-np.abs(centres[:, 0]) * np.sqrt(bins.counts) * (1 + 1e6 * np.abs(sides)))
    kept = np.sort(telling[:_MOST_DOTS])
    if not len(bins.lows):
        kept = kept[np.argsort(centres[kept, 0])]
    if len(kept) < len(bins):
        title += f", the {len(kept)} most telling of {len(bins)}"
    directions = [direction_of(sides[code]) if sides[code] else "" for code in kept]
    return Dots(title, words_for(check), [labels[code] for code in kept], centres[kept], directions)


def _map(check: ModelCheck, panel: Panel, title: str) -> Map:
    size = int(np.prod(panel.shape))
    counts = np.bincount(panel.cells, minlength=size)
    centres = np.where(counts >= _FEW_ROWS, _centres(check, panel.cells, size)[:, 0], np.nan)
    (first, second), (rows, columns) = panel.predictors, map(_in_order, panel.axes)
    labels = bin_labels(first, panel.axes[0]), bin_labels(second, panel.axes[1])
    outlines = []
    for finding in check.findings[panel]:
        top, bottom, left, right = panel.bounds[finding.number].tolist()
        row, column = rows.index(top), columns.index(left)
        outlines.append((row, row + bottom - top, column, column + right - left))
    return Map(
        title,
        words_for(check),
        (first.name, second.name),
        ([labels[0][row] for row in rows], [labels[1][column] for column in columns]),
        centres.reshape(panel.shape)[np.ix_(rows, columns)],
        counts.reshape(panel.shape)[np.ix_(rows, columns)],
        outlines,
    )


def _in_order(bins: Bins) -> list[int]:
    """Return the ranges as they are, and then the categories by their names."""
    categories = range(len(bins.lows), len(bins))
    return [*range(len(bins.lows)), *sorted(categories, key=lambda code: str(bins.category(code)))]


def _drawable(values: Any) -> Any:
    """Return values that plotly and matplotlib both take: numbers, or dates without a zone."""
    values = pd.Index(values)
    if values.dtype.kind == "m":
        return (values / pd.Timedelta(hours=1)).to_numpy()
    return (
        values.tz_localize(None).to_numpy() if values.dtype.kind == "M" else values.to_numpy(float)
    )


def _groups_along(bins: Bins, has_points: bool) -> Ints:
    """Return the first bin of each group for the local centre. Those at the ends stay small."""
    n_ranges, counts = len(bins.lows), bins.counts[: len(bins.lows)]
    smallest = min(15, max(counts.sum() // 10, 5)) * (1 if has_points else 2)
    share = np.clip(counts.sum() ** -0.4, 1 / 40, 1 / 4)
    below, edges = np.append(0, counts.cumsum()), [0]
    for code in range(1, n_ranges):
        to_an_end = min(below[edges[-1]], below[-1] - below[code])
        wanted = max(min(share * below[-1], to_an_end), smallest)
        if below[code] - below[edges[-1]] >= wanted and below[-1] - below[code] >= smallest:
            edges.append(code)
    return np.array(edges)


def _along(check: ModelCheck, panel: Panel, title: str, sides: Ints) -> Along:
    predictor, bins, words = panel.predictors[0], panel.axes[0], words_for(check)
    lows, highs, n_ranges = _drawable(bins.lows), _drawable(bins.highs), len(bins.lows)
    edges = np.append(_groups_along(bins, words.has_points), n_ranges)
    groups = np.searchsorted(edges, np.arange(len(bins)), "right") - 1
    centres = _centres(check, groups[bins.codes], len(edges))[: len(edges) - 1]
    halves = [
        first + np.searchsorted(bins.counts[first:end].cumsum(), bins.counts[first:end].sum() / 2)
        for first, end in pairwise(edges)
    ]
    drawn = _drawn_rows(bins) if words.has_points else np.empty(0, np.int64)
    shown = check.target.shown[drawn]
    heights = centres[:, 0] if words.has_points else centres.ravel()
    if words.has_points:
        heights = np.append(heights, np.quantile(shown, [0.005, 0.995]))
    low, high = min(heights.min(), 0), max(heights.max(), 0)
    room = (high - low) / 12 or 1.0
    low, high = low - room, high + room
    within = np.clip(shown, low + room / 4, high - room / 4)
    segments = _segments(panel, sides, lows, highs, low, _STACK * (high - low))
    ranges = [one for one in check.findings.get(panel, []) if one.sides[0].category is None]
    is_number = lows.dtype.kind == "f"
    return Along(
        title,
        words,
        predictor.name + (" (hours)" if predictor.values.dtype.kind == "m" else ""),
        bool(is_number and lows[0] > 0 and highs[-1] > 15 * lows[n_ranges // 2]),
        (_drawable(predictor.values.iloc[drawn]), within),
        np.sign(shown - within).astype(np.int64),
        lows[halves] + (highs[halves] - lows[halves]) / 2,
        centres,
        (low, high),
        low - _STACK * (high - low) * any(segments.values()),
        segments,
        [
            (lows[one.sides[0].start], highs[one.sides[0].end - 1], direction_of(one.side))
            for one in ranges
        ],
    )


def _drawn_rows(bins: Bins) -> Ints:
    """Return a sample of the rows that have a value. The small bins at the ends keep more."""
    codes = bins.codes
    chances = np.append(_MOST_POINTS / len(bins.lows) / bins.counts[: len(bins.lows)], 0)
    chances[:-1] = np.maximum(chances[:-1], _MOST_POINTS / len(codes))
    return np.flatnonzero(fixed_generator().random(len(codes)) < chances[codes])


def _segments(
    panel: Panel, sides: Ints, lows: Any, highs: Any, top: float, depth: float
) -> dict[str, list[tuple[Any, Any, float]]]:
    """Return the minimal intervals of each direction, thinned until they fit into a few rows."""
    found, used = {}, 0
    for side in (1, -1):
        runs = _minimal(panel, sides == side)
        runs = runs[runs[:, 0] < len(lows)]
        rows = pack_rows(runs[:, 0], runs[:, 1] - 1)
        runs, rows = runs[rows < _MOST_ROWS], rows[rows < _MOST_ROWS]
        heights = top - depth * (used + rows + 1) / (2 * _MOST_ROWS + 1)
        used += rows.max(initial=-1) + 1
        found[direction_of(side)] = list(
            zip(lows[runs[:, 0]], highs[runs[:, 1] - 1], heights, strict=True)
        )
    return found


def shortened(labels: list[str]) -> list[str]:
    """Return the labels as an axis has room for them."""
    return [
        one if len(one) <= _LONGEST_LABEL else f"{one[: _LONGEST_LABEL - 1]}…" for one in labels
    ]


def ticks_within(low: float, high: float) -> Floats:
    """Return about five round heights. The stack of intervals below them gets none."""
    rough = (high - low) / 6
    decade = 10 ** np.floor(np.log10(rough))
    step = next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= rough)
    return np.arange(np.ceil(low / step), np.floor(high / step) + 1) * step
