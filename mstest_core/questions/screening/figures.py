"""One track of segments for each series of a screen."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from mstest_core.errors import printable
from mstest_core.questions.screening.series import Series
from mstest_core.report.figures import style
from mstest_core.report.figures.axes import axis_for, between
from mstest_core.report.figures.drawing import axis, axis_along, figure_of, line
from mstest_core.report.figures.packing import thin
from mstest_core.report.words.escaping import in_plotly

MOST_TRACKS = 60
_KINDS = [  # the name, the column, the shift from the track, and the colour
    ("above", "cores", -0.2, style.SIDES["above"]),
    ("below", "cores", 0.2, style.SIDES["below"]),
    (style.FAR_NAME, "excursions", 0.0, style.ACCENT),
]


def screen_figure(table: pd.DataFrame, x: pd.Series) -> go.Figure:
    """Return a track for each row, in order. Every point's `customdata` is its row's label.

    The cores are drawn above the track's line for "above", and else below it.
    """
    whole = axis_for(pd.Index([x.min(), x.max()]), str(x.name))
    shares = np.linspace(0, 1, 41)
    stops = between(whole.values[0], whole.values[1], np.append(shares, 1))
    names = [in_plotly(printable(str(name))[:40]) for name in table["series"]]
    heights = np.arange(len(table))[:, None] + np.append(0 * shares, np.nan)
    texts = [f"{n}: adjusted p = {p:.3g}" for n, p in zip(names, table["p_adjusted"], strict=True)]
    tracks = line(np.tile(stops, len(table)), heights.ravel(), style.FAINT, 1, showlegend=False)
    tracks.update(mode="lines+markers", marker={"size": 0.1}, text=np.repeat(texts, len(stops)))
    tracks.hovertemplate = "%{text}<br>Click to open it<extra></extra>"
    traces = [tracks.update(customdata=np.repeat(table.index, len(stops)).tolist())]
    for name, column, shift, colour in _KINDS:
        prefix = "core_" if column == "cores" else ""
        found = [
            (track + shift, one[f"{prefix}start"], one[f"{prefix}end"])
            for track, every in enumerate(table[column])
            for one in every[:: 1 + len(every) // 300]
            if name in (one["direction"], style.FAR_NAME)
        ]
        if not found:
            continue
        ends = pd.Index([x.min(), *(at for _, a, b in found for at in (a, b, b)), x.max()])
        y = [height for track, _, _ in found for height in (track, track, None)]
        segments = line(axis_for(ends, "").values[1:-1], y, colour, 5, name=name)
        marker = {"size": 5, "symbol": "square"}
        traces.append(segments.update(hoverinfo="skip", mode="lines+markers", marker=marker))
    yaxis = axis(
        "",
        tickvals=list(range(len(table))),
        ticktext=list(map(_short, table["series"])),
        showgrid=False,
    )
    yaxis["range"] = [len(table) - 0.4, -0.6]
    xaxis = axis_along(whole, side="top")
    legend = {"orientation": "h", "y": 0, "yanchor": "top"}
    return figure_of(traces, 130 + 20 * len(table), xaxis, yaxis, showlegend=True, legend=legend)


def _short(name: object) -> str:
    """Return a series' name so that it leaves room for the tracks on a phone. Its end is kept."""
    text = printable(str(name))
    return in_plotly(text if len(text) <= 16 else f"{text[:7]}…{text[-8:]}")


def series_figure(series: list[Series], x_name: str) -> go.Figure:
    """Return a thin line for each of the first series, before any question."""
    drawn = [one for one in series if not one.error][:MOST_TRACKS]
    traces, whole = [], axis_for(pd.Index([0.0, 1.0]), x_name)
    for one in drawn:
        whole, name = axis_for(one.x, x_name), in_plotly(printable(str(one.name))[:40])
        kept = thin(whole.shares, one.y, 400)
        traces.append(
            line(whole.values[kept], one.y[kept], style.POINTS, 1, name=name, opacity=0.6)
        )
    return figure_of(traces, 400, axis_along(whole), "", showlegend=False)
