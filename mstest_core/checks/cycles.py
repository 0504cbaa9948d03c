"""A cycle in what the reference leaves. It can hide a change, or pass for correlation."""

from dataclasses import dataclass

import numpy as np

from mstest_core.labels import size_text
from mstest_core.notes import Doubt, Notes, Priority
from mstest_core.results.view import View
from mstest_core.series.cycles import seasons_of
from mstest_core.series.readings import Readings

_FEWEST, _MOST = 20, 5000  # points; of a longer series, the first are looked at
_NOTABLE = 0.1  # of the variance of the differences between neighbours


@dataclass(frozen=True)
class Seasonal(Doubt):
    topic, priority, leads_to = "cycle", Priority.CYCLE, "changes"
    advice = (
        "This test takes it for a deviation or for noise, and it can hide a step. The search for "
        "changes takes it out first."
    )
    cycle: str

    @property
    def observation(self) -> str:
        return f"There is {self.cycle}."


def check(view: View) -> Notes:
    design = view.design
    if design.shape != "curve" or not design.is_one_curve or not design.x.is_time:
        return
    some = np.arange(min(len(design), _MOST))
    readings = Readings(design.x[some], design.residuals.values[some], design.y_name)
    if len(readings.counts) < _FEWEST:
        return
    residuals = readings.at_each_x(readings.y)
    for cycle in seasons_of(residuals, readings.timeline, "auto").cycles[:1]:
        if cycle.values.var() > _NOTABLE * np.diff(residuals).var():
            yield Seasonal(cycle.text(size_text(cycle.swing)))
