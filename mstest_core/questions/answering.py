"""From a sample and the options to the view of their test."""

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

_SCORES = {kind.shape: kind for kind in (IntervalScores, RectangleScores)}


def answer(test: Test, progress: Progress | None = None) -> View[Any]:
    statistics, calibrations = test.evidence(progress or silent)
    floor = min(calibration.maxima.min() for calibration in calibrations)
    scores = _SCORES[test.sample.shape](test.scanner.family, statistics, floor)
    parts = (test.sample, test.method, test.resampling, test.options)
    view = View(*parts, scores, calibrations, _settings(test), checks.AT_EACH_LEVEL, answer)
    doubts = (note for check in checks.ONCE for note in check(view))
    remarks = (*test.resampling.remarks, *test.method.remarks, *test.sample.notes)
    return replace(view, settled=(*doubts, *remarks))


def _settings(test: Test) -> dict[str, Any]:
    settings: dict[str, Any] = {"null": test.sample.reference_name}
    if fit := test.sample.residuals.fit:
        asked = fit.request
        settings |= {"fit": asked.model, "loss": asked.loss, "start": asked.start}
        settings |= {"fixed": asked.fixed} if asked.fixed else {}
        settings |= {"on": range_text(asked.on)} if asked.on else {}
        weights = weighting_of(asked)
        settings["weights"] = weights if isinstance(weights, str) else "given values"
        settings |= {"loss": "likelihood", "weights": "none"} if test.sample.counts else {}
    options = vars(test.resolved) | {"kernel": test.options.kernel.name, "scan": test.scanner.name}
    options |= test.resampling.settings
    for name in ("tolerance", *SIZES):
        if not isinstance(options[name], float | str | None):
            options[name] = "given values"
    options["method"] = test.options.names(test.sample.shape, test.sample.design)[0]
    options["n_subjects"] = test.sample.n_subjects or None
    options["design"] = test.sample.groups and test.sample.groups.design
    return settings | {name: value for name, value in options.items() if value is not None}
