"""One track of segments for each series of a screen."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from mstest_core.errors import printable
from mstest_core.present.figures import style
from mstest_core.present.figures.curve_chart import axis_for, between
from mstest_core.present.words.escaping import in_plotly

MOST_TRACKS = 60


def screen_figure(table: pd.DataFrame, x: pd.Series) -> go.Figure:
    """A track for each row, in order. Every point's `customdata` is its row's label.

    Overlapping intervals are drawn over one another: above the track's line for "above".
    """
    whole = axis_for(pd.Index([x.min(), x.max()]), str(x.name))
    shares = np.linspace(0, 1, 41)
    line = between(whole.values[0], whole.values[1], np.append(shares, 1))
    names = [in_plotly(printable(str(name))[:40]) for name in table["series"]]
    heights = np.arange(len(table))[:, None] + np.append(0 * shares, np.nan)
    traces = [
        go.Scatter(
            x=np.tile(line, len(table)),
            y=heights.ravel(),
            mode="lines+markers",
            marker={"size": 0.1},
            line={"color": style.FAINT, "width": 1},
            showlegend=False,
            customdata=np.repeat(table.index, len(line)).tolist(),
            text=np.repeat(
                [
                    f"{n}: adjusted p = {p:.3g}"
                    for n, p in zip(names, table["p_adjusted"], strict=True)
                ],
                len(line),
            ),
            hovertemplate="%{text}<br>Click to open it in Explore<extra></extra>",
        )
    ]
    for side, shift in (("above", -0.2), ("below", 0.2)):
        found = [
            (track + shift, one["start"], one["end"])
            for track, every in enumerate(table["intervals"])
            for one in every[:: 1 + len(every) // 300]
            if one["direction"] == side
        ]
        if not found:
            continue
        ends = axis_for(
            pd.Index([x.min(), *(end for _, *both in found for end in (*both, both[1])), x.max()]),
            "",
        )
        traces.append(
            go.Scatter(
                x=ends.values[1:-1],
                y=[h for track, _, _ in found for h in (track, track, None)],
                name=side,
                hoverinfo="skip",
                mode="lines+markers",
                line={"color": style.SIDES[side], "width": 5},
                marker={"size": 5, "symbol": "square"},
            )
        )
    yaxis = {
        "tickvals": list(range(len(table))),
        "ticktext": names,
        "range": [len(table) - 0.4, -0.6],
        "showgrid": False,
        "zeroline": False,
        "automargin": True,
    }
    xaxis = style.axis(
        in_plotly(whole.title), tickformat=whole.tick_format, showgrid=True, side="top"
    )
    legend = {"orientation": "h", "y": 0, "yanchor": "top"}
    layout = style.layout(
        130 + 20 * len(table), xaxis=xaxis, yaxis=yaxis, showlegend=True, legend=legend
    )
    return go.Figure(traces, layout)
