"""Where a model that fails still holds.

A deviation pulls a fit, and intervals then appear where the model is right. So the stretches that
do it are set aside, and all points are tested against the fit to the rest. That describes the data:
the level belongs to the first test.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from mstest_core.arrays import Bools, runs_of
from mstest_core.curves.likelihood import LikelihoodFit
from mstest_core.curves.stretches import Search, Stretch
from mstest_core.errors import InputError
from mstest_core.inference.test import Test, fitting_for
from mstest_core.notes import Note
from mstest_core.results import holding
from mstest_core.results.view import DIAGNOSIS, Localized, View, clear_level
from mstest_core.sample.curve import refitted
from mstest_core.sample.sample import Sample
from mstest_core.scan.pool import Progress, silent, stage

_WIDENINGS = (0, 0.3, 0.6, 1)


def fails(view: View) -> bool:
    """Whether this is a curve fitted to all points, and the data speak against it."""
    fit = view.sample.residuals.fit
    is_whole = fit is not None and not fit.request.on and view.sample.shape == "curve"
    return is_whole and not view.sample.calls_for and (view.reject or view.misses_replicates)


def check_localizable(view: View) -> None:
    if not (fit := view.sample.residuals.fit) or view.sample.shape != "curve":
        raise InputError(
            "Only a fitted curve can be localized. Against a fixed reference or a surface, the "
            "findings already say where the data leave it."
        )
    if fit.request.on:
        raise InputError("This model was fitted on a chosen range. To localize, fit it on all.")


def localized(view: View, progress: Progress | None = None) -> View[Any] | None:
    """None if nothing speaks against the model, or no half of the data follows it."""
    if not fails(view):
        return None
    search, watched, seen = _search(view), progress or silent, []
    options = replace(view.resolved, scan=view.options.scan, block=view.options.block)
    found = search.best()
    for attempt, share in enumerate(_WIDENINGS * bool(found)):
        if (stretches := search.widened(found, share) if share else found) in seen:
            continue
        seen.append(stretches)
        on = _ranges(view.sample, search.points(stretches))
        try:
            sample = refitted(view.sample, on, options.tolerance, fitting_for(options))
        except InputError:  # the fit failed, or its curve is undefined outside the range
            continue
        rest = sample.part(np.flatnonzero(search.points(stretches)))
        parts = Test.of(rest, options).evidence(stage(watched, attempt / 8, (attempt + 1) / 8))[1]
        pvalue = min(part.pvalue for part in parts)
        is_clear = pvalue <= min(max(clear_level(view.alpha), parts[0].smallest_pvalue), view.alpha)
        misses = options.block == 1 and rest.lack_of_fit <= clear_level(view.alpha) / 10
        if not (is_clear or misses):
            new = view.answer(Test.of(sample, options), stage(watched, 0.5, 1))
            return _explained(new, view, search, stretches, pvalue)
    return None


def diagnosed(view: View, narrower: View | None) -> View[Any]:
    """The view itself, and if it `fails`, a note on how. `narrower` is its `localized` view."""
    if not fails(view):
        return view
    text = narrower.diagnosis if narrower else holding.nowhere(view.sample, _search(view).sides())
    return replace(view, settled=(Note(DIAGNOSIS, text), *view.settled))


def _search(view: View) -> Search:
    r = view.sample.residuals
    assert r.fit
    if (own := view.sample.counts) and isinstance(r.fit, LikelihoodFit):
        band = np.zeros(len(r.y)) if r.band is None else r.band
        return Search.of_counts(r.fit, r.y, own.inflations, band)
    together = len(r.y) / view.sample.n_subjects if view.sample.design else view.settings["block"]
    y = r.tested_curve + r.tested * r.units
    return Search.of(r.fit, y, r.tested_curve, r.band, round(together))


def _ranges(sample: Sample, kept: Bools) -> list[tuple[Any, Any]]:
    return [
        (sample.x.values[first], sample.x.values[beyond - 1]) for first, beyond in runs_of(kept)
    ]


def _explained(
    new: View, first: View, search: Search, stretches: list[Stretch], rest_pvalue: float
) -> View[Any]:
    aside = [np.flatnonzero(~search.points([one])) for one in stretches]
    text = holding.where(new.sample, aside, nearly=rest_pvalue <= first.alpha)
    cause = "missed the means of the replicates"
    if first.reject:
        cause = f"was rejected (p = {first.pvalue:.3g}, approximate)"
    caveat = (
        f"Fitted to all points, the model {cause}. The ranges were then chosen by looking at the "
        "data, so they describe, and their ends are uncertain. Where the model is said to hold, "
        f"its own test gives p = {rest_pvalue:.2g}; that does not prove it right."
    )
    if sum(map(len, aside)) > len(new.sample) / 4:
        caveat += " The larger part is taken as the norm; if you trust another, fit on that."
    settled = Note(DIAGNOSIS, text), Note(DIAGNOSIS, caveat), *new.settled
    settings = new.settings | {"localize": True}
    # This is a second look. At the full level, one line in ten would be said both to hold and not.
    calibrations = tuple(replace(own, parts=2 * own.parts) for own in new.calibrations)
    new = replace(new, calibrations=calibrations)
    return replace(new, settings=settings, settled=settled, localized=Localized(aside, caveat))
