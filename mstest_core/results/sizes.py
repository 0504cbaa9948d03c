"""The size bound and the detectable shifts of a view. They take many scans."""

from dataclasses import replace

from mstest_core.combinations import offers, switch
from mstest_core.inference.detectable import detectable
from mstest_core.inference.robustness import sensitivity, size_bound
from mstest_core.results.view import Kind, Sizes, View
from mstest_core.scan.pool import Progress, silent, stage

_QUICK = 10**7  # points times resamples


def bound_of(view: View, progress: Progress = silent) -> float:
    band, found = view.design.residuals.band, view.findings
    if not view.method.can_use(view.design) or (band is None and not len(found)):
        return 0.0
    sizes = (found.sizes[found.above == side] for side in (False, True))
    options = replace(view.resolved, scan=view.options.scan)
    if view.design.residuals.limits is not None:  # under a tolerance, only their signs are known
        options = replace(options, **switch(options.method, "sign"))
    bound = size_bound(view.design, options, [max(one, default=0.0) for one in sizes], progress)
    return bound if band is None or not len(found) else max(bound, float(band.min()))


def is_quick(view: View) -> bool:
    """Return whether the sizes take a few seconds at most, so that nobody need ask for them."""
    work = len(view.design) * max(view.options.n_resamples, 999)
    if view.parameters:
        work *= 10
    if view.design.shape == "surface" or view.design.is_costly:
        work *= 5
    return work <= _QUICK


def is_null_result(view: View) -> bool:
    """Return whether to say what the data could have shown."""
    is_measured = view.design.limits is None  # a shift cannot be added to a reading beyond a limit
    return view.design.shape == "curve" and is_measured and not (view.reject or view.diagnosis)


def has_sizes(view: View) -> bool:
    """Return whether `sized` would add something to say."""
    return not (view.diagnosis or view.is_void) and (view.reject or is_null_result(view))


def _may_drift(view: View) -> bool:
    """Return whether blocks can judge these findings in time, as they cannot around a slope."""
    design, fit = view.design, view.design.fit
    if not design.has_blocks or not offers(view.options.method, design.shape, "block"):
        return False
    is_in_time = design.is_series and design.x.is_time and len(design) >= 32
    return bool(len(view.findings) and is_in_time and not (fit and fit.estimate.size > 1))


def sized(view: View[Kind], progress: Progress | None = None) -> View[Kind]:
    watched = progress or silent
    if not is_null_result(view):
        bound = bound_of(view, stage(watched, 0, 0.6))
        survived = None
        if _may_drift(view):
            survived = sensitivity(view.design, view.options, stage(watched, 0.6, 1))
        return replace(view, sizes=Sizes(bound, None, survived))
    heights = detectable(view.design, view.resolved, watched)
    return replace(view, sizes=Sizes(bound_of(view), heights))
