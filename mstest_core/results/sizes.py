"""The size bound and the detectable shifts of a view. They take many scans."""

from dataclasses import replace

import numpy as np

from mstest_core.combinations import offers, switch
from mstest_core.inference.detectable import detectable
from mstest_core.inference.sensitivity import sensitivity
from mstest_core.inference.size_bound import size_bound
from mstest_core.results.view import Kind, Sizes, View
from mstest_core.scan.pool import Progress, silent, stage

_QUICK = 10**7  # points times resamples


def bound_of(view: View, progress: Progress = silent) -> float:
    band, found = view.sample.residuals.band, view.findings
    if not view.method.can_use(view.sample) or (band is None and not len(found)):
        return 0.0
    sizes = (found.sizes[found.above == side] for side in (False, True))
    options = replace(view.resolved, scan=view.options.scan)
    if view.sample.residuals.limits is not None:  # under a tolerance, only their signs are known
        options = replace(options, **switch(options.method, "sign"))
    bound = size_bound(view.sample, options, [max(own, default=0.0) for own in sizes], progress)
    return bound if band is None or not len(found) else max(bound, float(band.min()))


def is_quick(view: View) -> bool:
    """Whether the sizes take a few seconds at most, so that nobody need ask for them."""
    dearer = (10 if view.parameters else 1) * (
        5 if view.sample.shape == "surface" or view.sample.design else 1
    )
    return len(view.sample) * max(view.options.n_resamples, 999) * dearer <= _QUICK


def is_null_result(view: View) -> bool:
    """Whether to say what the data could have shown."""
    is_measured = view.sample.limits is None  # a shift cannot be added to a reading beyond a limit
    return view.sample.shape == "curve" and is_measured and not (view.reject or view.diagnosis)


def has_sizes(view: View) -> bool:
    """Whether `sized` would add something to say."""
    return not (view.diagnosis or view.is_void) and (view.reject or is_null_result(view))


def _may_drift(view: View) -> bool:
    """Findings in time, where blocks can judge them: not around a fitted slope."""
    sample, fit = view.sample, view.sample.residuals.fit
    if (
        sample.shape != "curve"
        or sample.design
        or not offers(view.options.method, "curve", "block")
    ):
        return False
    is_series = sample.x.is_time and len(sample) >= 32 and np.diff(sample.x.position).all()
    return bool(len(view.findings) and is_series and not (fit and fit.estimate.size > 1))


def sized(view: View[Kind], progress: Progress | None = None) -> View[Kind]:
    watched = progress or silent
    if not is_null_result(view):
        bound = bound_of(view, stage(watched, 0, 0.6))
        survived = None
        if _may_drift(view):
            survived = sensitivity(view.sample, view.options, stage(watched, 0.6, 1))
        return replace(view, sizes=Sizes(bound, None, survived))
    heights = detectable(view.sample, view.resolved, watched)
    return replace(view, sizes=Sizes(bound_of(view), heights))
