"""A fit's residuals and findings, small enough to stand beside a dozen others."""

import numpy as np

from mstest_core.curves.scatter import places_of
from mstest_core.report.figures import style
from mstest_core.report.figures.packing import thin
from mstest_core.results.view import View

_WIDTH, _MIDDLE, _REACH = 240, 42, 37
_MOST_POINTS = 400


def thumbnail(view: View) -> str:
    """An SVG. The x values are evenly spaced, so that doses over decades can be told apart."""
    places, r = places_of(view.design.x.position), view.design.residuals.symmetric()
    x = 6 + (_WIDTH - 12) * places / max(places[-1], 1)
    limit = min(np.abs(r).max(), 3 * np.quantile(np.abs(r), 0.9)) or np.abs(r).max() or 1
    y, drawn = _MIDDLE - _REACH * np.clip(r / limit, -1, 1), thin(x, r, _MOST_POINTS)
    radius = 2.4 if len(drawn) <= 100 else 1.4
    dots = "".join(f'<circle cx="{x[i]:.1f}" cy="{y[i]:.1f}" r="{radius}"/>' for i in drawn)
    segments = "".join(
        f'<path d="M{x[points.min()]:.1f},{88 if above else 95} H{x[points.max()]:.1f}" '
        f'stroke="{style.SIDES["above" if above else "below"]}"/>'
        for points, above in zip(view.findings.points, view.findings.above, strict=True)
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} 100" width="{_WIDTH}" '
        f'height="100"><path d="M0,{_MIDDLE} H{_WIDTH}" stroke="{style.CURVE}" stroke-width="1.5"/>'
        f'<g fill="{style.POINTS}" fill-opacity="0.8">{dots}</g>'
        f'<g stroke-width="4" stroke-linecap="square">{segments}</g></svg>'
    )
