"""The charts of a model's check on the screen, one below the other."""

from functools import singledispatch
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from mstest_core.questions.model_check.charts import (
    Along,
    Chart,
    Dots,
    Map,
    shortened,
    ticks_within,
)
from mstest_core.report.figures import style
from mstest_core.report.figures.drawing import axis, dots, layout, line, wrapped
from mstest_core.report.words.escaping import in_plotly

_ABOVE, _BELOW = 46, 70  # pixels around each chart, for its title and its axis
_LEGEND = 40


class Drawn(NamedTuple):
    traces: list[Any]
    x: dict[str, Any]
    y: dict[str, Any]
    height: int
    shapes: list[dict[str, Any]]


def charts_figure(charts: list[Chart]) -> go.Figure:
    drawn = [_drawn(chart) for chart in charts]
    total = sum(one.height + _ABOVE + _BELOW for one in drawn) - _BELOW
    legend = {"orientation": "h", "yref": "container", "x": 0, "y": 0, "yanchor": "bottom"}
    margin = {"l": 10, "r": 10, "t": 0, "b": _BELOW + _LEGEND}
    figure = go.Figure(layout=layout(total + margin["b"], margin=margin, legend=legend))
    top, named = total, set[str]()
    for number, (chart, one) in enumerate(zip(charts, drawn, strict=True), 1):
        x, y = (f"{name}{number if number > 1 else ''}" for name in "xy")
        low, high = max((top - _ABOVE - one.height) / total, 0), (top - _ABOVE) / total
        top -= one.height + _ABOVE + _BELOW
        figure.layout[x.replace("x", "xaxis")] = one.x | {"anchor": y}
        figure.layout[y.replace("y", "yaxis")] = one.y | {"anchor": x, "domain": [low, high]}
        for trace in one.traces:
            is_new = bool(trace.name) and trace.name not in named
            figure.add_trace(
                trace.update(xaxis=x, yaxis=y, showlegend=is_new, legendgroup=trace.name)
            )
            named.add(trace.name)
        figure.update_traces(
            {"colorbar": {"y": (low + high) / 2, "len": high - low}},
            {"type": "heatmap", "xaxis": x},
        )
        for shape in one.shapes:
            figure.add_shape({"xref": x, "yref": y} | shape)
        place = {"xref": "paper", "yref": "paper", "x": 0, "y": high, "yanchor": "bottom"}
        text = f"<b>{wrapped(chart.title, 46)}</b>"
        figure.add_annotation(text=text, showarrow=False, xanchor="left", align="left", **place)
    return figure.update_layout(legend_tracegroupgap=0)


def _names(chart: Chart) -> dict[str, str]:
    return dict(zip(style.SIDES, chart.words.sides, strict=True))


@singledispatch
def _drawn(chart: Chart) -> Drawn:
    raise NotImplementedError


@_drawn.register
def _along(chart: Along) -> Drawn:
    hover = {"hovertemplate": "%{x}, %{y}<extra></extra>"}
    (x, y), traces = chart.points, []
    for side, symbol in ((0, "circle"), (1, "triangle-up-open"), (-1, "triangle-down-open")):
        which, name = chart.sides == side, "Off the scale" if side else "Rows"
        marks = dots(x[which], y[which], style.MUTED, 7 if side else 4, name=name)
        marks.update({"hoverinfo": "skip"} if side else hover, marker_symbol=symbol)
        traces += [marks] if which.any() else []
    if not chart.words.has_points:
        edges = np.append(chart.middles, chart.middles[::-1])
        heights = np.append(chart.centres[:, 1], chart.centres[::-1, 2])
        band = {"fill": "toself", "fillcolor": style.BAND, "hoverinfo": "skip"}
        traces.append(line(edges, heights, style.BAND, 0, name="± 2 standard errors", **band))
    name = chart.words.centre_name
    traces.append(line(chart.middles, chart.centres[:, 0], style.CURVE, 3, name=name, **hover))
    for direction, segments in chart.segments.items():
        if segments:
            x = np.array([[start, end, end] for start, end, _ in segments]).ravel()
            y = np.array([[height, height, np.nan] for *_, height in segments]).ravel()
            more: dict[str, Any] = {
                "mode": "lines+markers",
                "marker": {"size": 3, "symbol": "square"},
            }
            trace = line(x, y, style.SIDES[direction], 3, name=_names(chart)[direction], **more)
            traces.append(trace.update(hovertemplate="%{x}<extra></extra>"))
    low, high = chart.limits
    shade = {"type": "rect", "y0": low, "y1": high, "layer": "below", "line": {"width": 0}}
    shade["opacity"] = style.CORE_OPACITY
    shapes = [
        shade | {"x0": _plain(start), "x1": _plain(end), "fillcolor": style.SIDES[direction]}
        for start, end, direction in chart.shades
    ]
    upwards = {"range": [chart.bottom, high], "tickvals": ticks_within(low, high), "zeroline": True}
    upwards |= {"zerolinecolor": style.POINTS, "tickformat": "~g"}
    across = axis(in_plotly(chart.x_title), **({"type": "log"} if chart.is_log else {}))
    return Drawn(traces, across, axis(wrapped(chart.words.axis_title, 30), **upwards), 260, shapes)


def _plain(value: Any) -> Any:
    return str(value) if isinstance(value, np.datetime64) else float(value)


def _labelled(title: str, labels: list[str], **more: Any) -> dict[str, Any]:
    """Return an axis with a place for each label. Labels as values would merge if two are equal."""
    texts = list(map(in_plotly, shortened(labels)))
    places = {"tickvals": list(range(len(labels))), "range": [-0.5, len(labels) - 0.5]}
    return axis(in_plotly(title), ticktext=texts, **places, **more)


@_drawn.register
def _dots(chart: Dots) -> Drawn:
    traces, names = [], _names(chart) | {"": "Not flagged"}
    for direction, name in names.items():
        if len(places := np.flatnonzero(np.array(chart.directions) == direction)):
            middles, lows, highs = chart.centres[places].T
            colour = style.SIDES.get(direction, style.POINTS)
            bars = {
                "array": highs - middles,
                "arrayminus": middles - lows,
                "color": colour,
                "width": 0,
            }
            more = {"error_x": bars, "name": name, "hovertemplate": "%{x}<extra></extra>"}
            traces.append(dots(middles, places, colour, 9, **more))
    title = wrapped(f"{chart.words.axis_title}, ± 2 standard errors")
    across = axis(title, zeroline=True, zerolinecolor=style.POINTS, rangemode="tozero")
    return Drawn(traces, across, _labelled("", chart.labels), 30 + 24 * len(chart.labels), [])


@_drawn.register
def _map(chart: Map) -> Drawn:
    title = {"text": in_plotly(chart.words.axis_title), "side": "right"}
    cells = go.Heatmap(
        z=chart.centres,
        customdata=chart.counts,
        zmin=-chart.reach,
        zmax=chart.reach,
        colorscale=style.DIVERGING,
        colorbar={"title": title, "thickness": 12},
        hovertemplate="%{z:.3g} in %{customdata:,} rows<extra></extra>",
        hoverongaps=False,
    )
    outline = {"type": "rect", "line": {"color": style.CURVE, "width": 3}}
    shapes = [
        outline | {"y0": top - 0.5, "y1": bottom - 0.5, "x0": left - 0.5, "x1": right - 0.5}
        for top, bottom, left, right in chart.outlines
    ]
    upwards, across = (
        _labelled(*named, showgrid=False) for named in zip(chart.titles, chart.labels, strict=True)
    )
    return Drawn([cells], across, upwards, max(170, 34 * len(chart.labels[0])), shapes)
