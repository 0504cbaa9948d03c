"""What the figure of a curve shows, for the screen and for paper."""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import timezone
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats, Ints, runs_of
from mstest_core.errors import InputError
from mstest_core.options import Options
from mstest_core.present.figures import style
from mstest_core.present.figures.layers import Layer, layers_of
from mstest_core.present.figures.packing import bins, far_points, stack_rows, thin
from mstest_core.present.figures.shares import are_sparse, shares_of
from mstest_core.present.words.rates import rate_title
from mstest_core.present.words.verdict import tolerance_text
from mstest_core.results.intervals import IntervalScores
from mstest_core.results.view import View
from mstest_core.sample.band import band_for
from mstest_core.sample.sample import Sample

MOST_SEGMENTS = 4_000


@dataclass(frozen=True)
class Axis:
    """The sample's x as a plotting library takes it: floats or dates without a zone."""

    values: Any
    title: str
    tick_format: str | None = None


class Band(NamedTuple):
    x: Any
    low: Floats
    high: Floats
    name: str


@dataclass(frozen=True)
class Chart:
    x: Axis
    y: Floats
    y_title: str
    y_limits: tuple[float, float] | None  # set where a few wild points would flatten the rest
    drawn: Ints  # the points that are drawn
    layers: list[Layer]
    curve: tuple[Any, Floats] | None  # none under two groups
    curve_name: str
    band: Band | None
    aside: list[Any]  # the two ends of each range that the curve was not fitted on
    far: Ints  # the points of excursions
    segments: pd.DataFrame  # rows of `result.intervals`, with first, last, row and tiny
    rows: tuple[int, int]  # the lowest and the highest row, with room for each side's label
    caption: str

    def off_scale(self) -> dict[str, tuple[Ints, float]]:
        """The points beyond each limit (150 at most), and the height at which to mark them."""
        if self.y_limits is None:
            return {}
        (low, high), y = self.y_limits, self.y[self.drawn]
        inset = (high - low) / 60
        sides = {
            "up": (self.drawn[y > high], high - inset),
            "down": (self.drawn[y < low], low + inset),
        }
        return {
            s: (which[:: 1 + len(which) // 150], at)
            for s, (which, at) in sides.items()
            if len(which)
        }


def curve_chart(view: View[IntervalScores], residuals: bool, most_points: int = 20_000) -> Chart:
    if counts := view.sample.counts:
        name = rate_title(counts, view.sample.y_name)
        sample = replace(view.sample, residuals=counts.as_rates(), y_name=name)
    else:
        sample = view.sample
    x = axis_of(sample)
    y = sample.residuals.values if residuals else sample.residuals.y
    drawn = thin(sample.x.position, y, most_points)
    curve = (x.values[[0, -1]], np.zeros(2)) if residuals else _curve(sample, x.values)
    curve = curve if residuals else _near_the_data(sample, *curve)
    band, far = _band(view.options, sample, x.values, curve, residuals), far_points(view)
    runs = (y[own] for own in view.far_groups)
    shown = np.hstack((curve[1], *runs, *(band[1:3] if band else ())))
    segments, total = _segments(view), len(view.minimal)
    segments = segments[:0] if view.is_void else segments
    rows = segments["row"].to_numpy()
    room = max(2, int(np.ptp(rows)) // 5) if len(rows) else 2
    caption = f"Minimal significant intervals at α = {view.alpha:g}"
    if view.is_void:
        caption = "No interval is drawn, as this test does not suit the data"
    elif len(segments) < total:
        caption += f" ({len(segments):,} of {total:,} drawn)"
    if not total:
        caption = f"No significant interval at α = {view.alpha:g}"
        if view.localized and max(map(len, view.localized.set_aside)) < 7:
            caption += ": what is shaded has too few points for one"
    chart = Chart(
        x=x,
        y=y,
        y_title=f"{sample.y_name} − reference" if residuals else sample.y_name,
        y_limits=_limits(y, shown),
        drawn=drawn,
        layers=[],
        curve=curve,
        curve_name=("Fit: " if sample.residuals.fit else "Reference: ")
        + _shortened(sample.reference_label),
        band=band,
        aside=_aside(sample, x.values),
        far=far,
        segments=segments,
        rows=(int(rows.min(initial=-room)), int(rows.max(initial=room))),
        caption=caption,
    )
    return (
        _of_counts(chart, view.sample, residuals) if counts else _layered(chart, sample, residuals)
    )


def _of_counts(chart: Chart, sample: Sample, residuals: bool) -> Chart:
    """A peak is what one looks for, so no point is off the scale."""
    r, chart = sample.counts, replace(chart, y_limits=None)
    if sample.are_predictions:
        chart = replace(chart, curve_name="If the predictions are right")
    if not r or not are_sparse(r):
        return chart
    place, observed, expected, spread, rows = shares_of(sample.x.position, r)
    x, base = between(chart.x.values[0], chart.x.values[-1], place), expected * residuals
    what = "share" if r.law.top == 1 else "mean"
    name = f"Running {what} of {rows:,} rows" if rows else f"The {what} at each x"
    layer = Layer("centre" if rows else "marks", x, observed - base, style.POINTS, name)
    low, high = (r.law.clipped(expected + own * spread) - base for own in (-2, 2))
    chance = Band(x, low, high, "Chance: ± 2 standard deviations")
    if sample.curve is None and not (residuals or sample.are_predictions):  # it may be ragged
        chart = replace(chart, curve=(x, expected))
    return replace(chart, drawn=chart.drawn[:0], layers=[layer], band=chart.band or chance)


def _layered(chart: Chart, sample: Sample, residuals: bool) -> Chart:
    """Subjects and groups are drawn in place of the plain points."""
    if (groups := sample.groups) and not residuals:
        x, layers = axis_for(groups.x.values, groups.x.name).values, []
        for own, colour, name in zip(
            (~groups.second, groups.second), style.GROUPS, groups.names, strict=True
        ):
            subjects = None if groups.subjects is None else groups.subjects[own]
            layers += layers_of(
                x[own], groups.x.position[own], groups.y[own], subjects, colour, f"{name} (median)"
            )
        limits = _limits(groups.y, np.hstack([own.y for own in layers[1::2]]))
        chart = replace(chart, curve=None, band=None, far=chart.far[:0], y_limits=limits)
        return replace(chart, y_title=groups.y_name, drawn=chart.drawn[:0], layers=layers)
    if groups:
        chart = replace(chart, y_title=sample.y_name, curve_name="No difference")
    if not sample.design:
        return chart
    name = f"Median of {sample.n_subjects:,} subjects"
    layers = layers_of(
        chart.x.values, sample.x.position, chart.y, sample.subjects, style.POINTS, name
    )
    return replace(chart, drawn=chart.drawn[:0], layers=layers)


def points_name(chart: Chart) -> str:
    n, drawn = len(chart.y), len(chart.drawn)
    return "Data" if drawn == n else f"Data ({drawn:,} of {n:,} drawn, extremes kept)"


def axis_of(sample: Sample) -> Axis:
    return axis_for(sample.x.values, sample.x.name)


def axis_for(x: pd.Index, name: str) -> Axis:
    """The first and the last x must be the smallest and the largest."""
    if x.dtype.kind == "M" and x.tz is not None:
        # The clock of the first point throughout: a clock that is put back would fold the axis.
        clock = timezone(x[0].utcoffset())
        changes = {moment.utcoffset() for moment in pd.date_range(x[0], x[-1], periods=101)}
        zone = x.tz if len(changes) == 1 else clock
        return Axis(x.tz_convert(clock).tz_localize(None).to_numpy(), f"{name} ({zone})")
    if x.dtype.kind == "M":
        return Axis(x.to_numpy(), name)
    if x.dtype.kind == "m" and pd.Timedelta(0) <= x[0] <= x[-1] < pd.Timedelta(days=1):
        return Axis((pd.Timestamp("2000-01-01") + x).to_numpy(), name, "%H:%M:%S")
    if x.dtype.kind == "m":
        return Axis((x / pd.Timedelta(hours=1)).to_numpy(), f"{name} (hours)")
    return Axis(x.to_numpy(np.float64), name)


def between(start: Any, end: Any, shares: Floats) -> Any:
    """Evenly placed values from `start` to `end`, numbers or dates."""
    if np.asarray(start).dtype.kind == "M" and np.datetime_data(start.dtype)[0] != "ns":
        start, end = start.astype("datetime64[us]"), end.astype("datetime64[us]")
    return np.where(shares == 1, end, start + (end - start) * shares)


def _curve(sample: Sample, x: Any) -> tuple[Any, Floats]:
    """A smooth line where the curve is known between the points; else a line through its values."""
    if sample.curve is not None and len(sample) < 2000 and np.ptp(sample.residuals.reference) > 0:
        shares, argument = np.linspace(0, 1, 400), sample.x.argument
        with suppress(InputError, LookupError):  # a function may exist at the data alone
            values = sample.curve.values(between(argument[0], argument[-1], shares))
            low, high = sample.residuals.reference.min(), sample.residuals.reference.max()
            near = np.abs(values - (low / 2 + high / 2)) <= 2 * (high - low)  # not at a pole
            places = np.concatenate((x, between(x[0], x[-1], shares)))
            heights = np.concatenate((sample.residuals.reference, np.where(near, values, np.nan)))
            order = np.argsort(places, kind="stable")
            return places[order], heights[order]
    kept = thin(sample.x.position, sample.residuals.reference, 4000)
    return x[kept], sample.residuals.reference[kept]


def _near_the_data(sample: Sample, x: Any, heights: Floats) -> tuple[Any, Floats]:
    """Outside its range, a fit may run off the scale."""
    r = sample.residuals
    if not r.fit or r.fit.used.all():
        return x, heights
    return x, np.where(np.abs(heights - np.median(r.y)) <= 2 * np.ptp(r.y), heights, np.nan)


def _aside(sample: Sample, x: Any) -> list[Any]:
    """Each reaches halfway to the points that were used, or a little past the data's end."""
    if not (fit := sample.residuals.fit):
        return []
    position = sample.x.position - sample.x.position[0]
    shares = position / position[-1]
    borders = np.concatenate(([-0.015], (shares[1:] + shares[:-1]) / 2, [1.015]))
    return [between(x[0], x[-1], borders[own]) for own in runs_of(~fit.used)]


def _band(
    options: Options, sample: Sample, x: Any, curve: tuple[Any, Floats], residuals: bool
) -> Band | None:
    if (band := sample.residuals.band) is None:
        return None
    places, middle = curve
    is_smooth = not residuals and np.isscalar(options.tolerance)
    width = band_for(options.tolerance, np.nan_to_num(middle)) if is_smooth else None
    if width is None:
        kept = thin(sample.x.position, band, 4000)
        middle = (0 * band if residuals else sample.residuals.reference)[kept]
        places, width = x[kept], band[kept]
    name = f"Tolerance: ± {tolerance_text(options)}".removesuffix(": ± the tolerance")
    return Band(places, middle - width, middle + width, name)


def _limits(y: Floats, shown: Floats) -> tuple[float, float] | None:
    """The heights in `shown` stay on the scale in any case."""
    low, high = np.quantile(y, [0.04, 0.96], method="nearest")
    low, high = min(low, np.nanmin(shown)), max(high, np.nanmax(shown))
    span = high - low
    if span == 0 or np.ptp(y) < 6 * span:
        return None
    inside = y[(y >= low - span) & (y <= high + span)]
    return min(low, inside.min()) - span / 5, max(high, inside.max()) + span / 5


def _segments(view: View[IntervalScores]) -> pd.DataFrame:
    x, (first, last) = view.sample.x.position, view.scores.family.bounds(view.minimal)
    row = stack_rows(first, last, view.scores.statistics[view.minimal] > 0)
    tiny = x[last] - x[first] <= 0.005 * (x[-1] - x[0])  # too short to see as a line
    segments = view.table.assign(first=first, last=last, row=row, tiny=tiny)
    if len(segments) <= MOST_SEGMENTS:
        return segments
    # The same number of strips in every row, and the most significant segment of each.
    strips = max(1, MOST_SEGMENTS // len(np.unique(row)))
    strip = bins(x, strips)[first]
    strongest = segments.assign(strip=strip).iloc[
        np.argsort(-view.scores.of(view.minimal), kind="stable")
    ]
    return strongest.drop_duplicates(["row", "strip"]).sort_index()


def _shortened(text: str, limit: int = 42) -> str:
    return text if len(text) <= limit else text[: limit - 1] + "…"
