"""Advice must not destroy evidence: where a remedy is in force, the test is also run without it."""

from dataclasses import replace

from mstest_core.errors import InputError
from mstest_core.inference.detectable import could_show
from mstest_core.questions.request import Request
from mstest_core.results.precautions import precaution_in
from mstest_core.results.view import OtherVerdict, View
from mstest_core.scan.pool import Progress


def without_remedy(request: Request, view: View, progress: Progress | None = None) -> View | None:
    """Return the view that the request gives without its remedy; None if there is no such view."""
    precaution = precaution_in(request.options | request.labels)
    if not precaution or view.design.shape != "curve" or view.design.residuals.limits is not None:
        return None
    if "subject" in precaution.without:
        plain = replace(request, subject=None)
    else:
        plain = replace(request, options=request.options | precaution.without)
    try:
        return plain.run(progress)
    except InputError:
        return None


def with_other_verdict(request: Request, view: View, plain: View | None) -> View:
    """Return the view, which now knows of the `plain` one if their verdicts differ."""
    precaution = precaution_in(request.options | request.labels)
    if not (precaution and plain):
        return view
    plain = plain.at(view.alpha)
    if plain.is_void or plain.finds_something == view.finds_something:
        return view
    return replace(view, other=OtherVerdict(precaution, plain, _has_power(view, plain)))


def _has_power(view: View, plain: View) -> bool:
    """Return whether this test could have found a deviation where the plain one does."""
    if view.finds_something or not plain.cores:
        return True
    if view.is_powerless:
        return False
    x, points = view.design.x.values, plain.leading_cores[0].points
    start, end = plain.design.x.values[points[[0, -1]]]
    return could_show(
        view.design, view.resolved, x.searchsorted(start), x.searchsorted(end, "right") - 1
    )
