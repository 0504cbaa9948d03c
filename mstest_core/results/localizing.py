"""Where a model that fails still holds.

A deviation pulls a fit, and intervals then appear where the model is right. So the stretches that
do it are set aside, and all points are tested against the fit to the rest. That describes the data:
the level belongs to the first test.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from mstest_core.arrays import Ints
from mstest_core.curves.likelihood import LikelihoodFit
from mstest_core.curves.stretches import Search, Stretch
from mstest_core.errors import InputError
from mstest_core.inference.test import Test, fitting_for
from mstest_core.notes import Note
from mstest_core.results import holding
from mstest_core.results.patches import is_pulled, without_patches
from mstest_core.results.view import DIAGNOSIS, Localized, View, clear_level
from mstest_core.sample.refitting import refitted
from mstest_core.scan.pool import Progress, silent, stage

_WIDENINGS = (0, 0.3, 0.6, 1)


def fails(view: View) -> bool:
    """Whether this is a fit to all points that the data speak against; for a surface, one that
    seems pulled."""
    fit = view.sample.residuals.fit
    if fit is None or fit.request.on or view.localized or view.sample.calls_for:
        return False
    return (
        view.reject or view.misses_replicates if view.sample.shape == "curve" else is_pulled(view)
    )


def check_localizable(view: View) -> None:
    if not (fit := view.sample.residuals.fit):
        raise InputError(
            "Only a fitted curve or surface can be localized. Against a fixed reference, the "
            "findings already say where the data leave it."
        )
    if fit.request.on:
        raise InputError("This model was fitted on a chosen range. To localize, fit it on all.")


def localized(view: View, progress: Progress | None = None) -> View[Any] | None:
    """None if nothing speaks against the model, or no half of the data follows it."""
    if not fails(view):
        return None
    if view.sample.shape != "curve":
        return _of_a_surface(view, progress or silent)
    search, watched, seen = _search(view), progress or silent, []
    options = replace(view.resolved, scan=view.options.scan, block=view.options.block)
    found = search.best()
    for attempt, share in enumerate(_WIDENINGS * bool(found)):
        if (stretches := search.widened(found, share) if share else found) in seen:
            continue
        seen.append(stretches)
        kept = search.points(stretches)
        try:
            sample = refitted(view.sample, kept, options.tolerance, fitting_for(options))
        except InputError:  # the fit failed, or its curve is undefined outside the range
            continue
        rest = sample.part(np.flatnonzero(kept))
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
    if view.sample.shape != "curve":
        return replace(view, holds_somewhere=bool(narrower))
    text = narrower.diagnosis if narrower else holding.nowhere(view.sample, _search(view).sides())
    return replace(
        view, settled=(Note(DIAGNOSIS, text), *view.settled), holds_somewhere=bool(narrower)
    )


def _search(view: View) -> Search:
    r = view.sample.residuals
    assert r.fit
    if (own := view.sample.counts) and isinstance(r.fit, LikelihoodFit):
        band = np.zeros(len(r.y)) if r.band is None else r.band
        return Search.of_counts(r.fit, r.y, own.inflations, band)
    together = len(r.y) / view.sample.n_subjects if view.sample.design else view.settings["block"]
    y = r.tested_curve + r.tested * r.units
    return Search.of(r.fit, y, r.tested_curve, r.band, round(together))


def _of_a_surface(view: View, progress: Progress) -> View[Any] | None:
    if not (new := without_patches(view, progress)):
        return None
    caveat = (
        f"Fitted to all points, the model was rejected (p = {view.pvalue:.3g}, approximate). A "
        "deviation pulls such a fit, so it was made again without the places that are off. They "
        "were chosen by looking at the data, so they describe, and their edges are uncertain."
    )
    return _told(new, holding.beside(new.sample, new.findings.points), new.findings.points, caveat)


def _explained(
    new: View, first: View, search: Search, stretches: list[Stretch], rest_pvalue: float
) -> View[Any]:
    aside = [np.flatnonzero(~search.points([one])) for one in stretches]
    text = holding.where(new.sample, aside, nearly := rest_pvalue <= first.alpha)
    meaning = "which speaks against it" if nearly else "which does not prove it right"
    cause = "missed the means of the replicates"
    if first.reject:
        cause = f"was rejected (p = {first.pvalue:.3g}, approximate)"
    caveat = (
        f"Fitted to all points, the model {cause}. The ranges were then chosen by looking at the "
        "data, so they describe, and their ends are uncertain. On the rest alone, its test "
        f"gives p = {rest_pvalue:.2g}, {meaning}."
    )
    if sum(map(len, aside)) > len(new.sample) / 4:
        caveat += " The larger part is taken as the norm; if you trust another, fit on that."
    return _told(new.second_look(), text, aside, caveat)


def _told(view: View, text: str, aside: list[Ints], caveat: str) -> View[Any]:
    settled = Note(DIAGNOSIS, text), Note(DIAGNOSIS, caveat), *view.settled
    view = replace(view, settings=view.settings | {"localize": True}, settled=settled)
    return replace(view, localized=Localized(aside, caveat), holds_somewhere=True)
