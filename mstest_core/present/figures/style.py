"""Colours and layout shared by all figures."""

from typing import Any

# After Okabe and Ito's colour-blind-safe palette, in tones that read on white and on near-black.
SIDES = {"above": "#D55E00", "below": "#1F83C9"}
CURVE = "#009E73"
POINTS = "#7D8590"
ACCENT = "#B8619B"
FAINT = "rgba(125, 133, 144, 0.35)"
DIVERGING = [[0, SIDES["below"]], [0.5, "rgba(170, 170, 170, 0.15)"], [1, SIDES["above"]]]


def layout(height: int, **more: Any) -> dict[str, Any]:
    """Plotly layout settings: a slim margin, and the legend in a row above the plot."""
    return {
        "template": "plotly_white",
        "height": height,
        "margin": {"l": 10, "r": 10, "t": 36, "b": 10},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "hovermode": "closest",
        **more,
    }


def axis(title: str, **more: Any) -> dict[str, Any]:
    return {"title": {"text": title}, "automargin": True, "zeroline": False, **more}
