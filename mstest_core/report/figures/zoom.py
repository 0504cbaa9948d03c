"""What a visitor has zoomed into. A figure that is drawn anew keeps it, and thins within it."""

from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from mstest_core.designs.base import Design
from mstest_core.looks import Look
from mstest_core.report.figures.axes import axis_of
from mstest_core.report.figures.packing import Window
from mstest_core.report.figures.scales import is_log_x


class Zoom(NamedTuple):
    """The ranges are plotly's: numbers, dates as text, or on a log axis the exponents."""

    x: list[Any] | None = None
    y: list[Any] | None = None
    tool: str = "zoom"


def window_of(zoom: Zoom | None, design: Design, look: Look, in_logs: bool = False) -> Window:
    if not (zoom and zoom.x):
        return None
    x = axis_of(design.x, is_log_x(design, look, in_logs))
    ends = np.array(zoom.x, "datetime64[us]" if x.values.dtype.kind == "M" else float)
    low, high = np.sort(x.shares_of(10.0 ** ends.clip(-300, 300) if x.is_log else ends))
    return float(low), float(high)


def zoomed(figure: go.Figure, zoom: Zoom | None) -> go.Figure:
    x, y, tool = zoom or Zoom()
    ranges = {name: {"range": ends} for name, ends in (("xaxis", x), ("yaxis", y)) if ends}
    return figure.update_layout(dragmode=tool, **ranges)
