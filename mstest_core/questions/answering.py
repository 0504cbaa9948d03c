"""From a test to its view."""

from dataclasses import replace
from typing import Any

from mstest_core import checks
from mstest_core.combinations import SIZES
from mstest_core.curves.fitted import weighting_of
from mstest_core.inference.test import Test
from mstest_core.results.intervals import IntervalScores
from mstest_core.results.rectangles import RectangleScores
from mstest_core.results.view import View
from mstest_core.sample.fit_range import range_text
from mstest_core.scan.pool import Progress, silent

_SCORES = {"curve": IntervalScores, "surface": RectangleScores}


def answer(test: Test, progress: Progress | None = None) -> View[Any]:
    """Run the test and its checks."""
    statistics, calibrations = test.run(progress or silent)
    floor = min(calibration.maxima.min() for calibration in calibrations)
    scores = _SCORES[test.design.shape](test.scanner.family, statistics, floor)
    parts = (test.design, test.method, test.resampling, test.options)
    view = View(*parts, scores, calibrations, _settings(test), checks.at_each_level, answer)
    remarks = (*test.resampling.remarks, *test.method.remarks, *test.design.notes)
    return replace(view, settled=(*checks.once(view), *remarks))


def _settings(test: Test) -> dict[str, Any]:
    """Return the options that gave this test, with every "auto" resolved."""
    settings: dict[str, Any] = {"null": test.design.reference_name}
    if test.design.fit:
        asked = test.design.fit.request
        settings |= {"fit": asked.model, "loss": asked.loss, "start": asked.start}
        if asked.fixed:
            settings["fixed"] = asked.fixed
        if asked.own_levels:
            settings["own_levels"] = True
        if asked.on:
            settings["on"] = range_text(asked.on)
        weights = weighting_of(asked)
        settings["weights"] = weights if isinstance(weights, str) else "given values"
    options = test.resolved.values() | test.resampling.settings
    options |= {"kernel": test.options.kernel.name, "scan": test.scanner.name}
    options["method"] = test.design.scheme(test.options).method
    for name in ("tolerance", *SIZES):
        if not isinstance(options[name], float | str | None):
            options[name] = "given values"
    given = {name: value for name, value in options.items() if value is not None}
    return settings | given | test.design.settings
