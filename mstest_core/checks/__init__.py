"""The doubts about an answer. Each has a class, which words it, and a check, which raises it.

A check takes a view and yields notes. A design names those that do not apply to it.
"""

from collections.abc import Callable

from mstest_core.checks import (
    correlation,
    counts,
    cycles,
    far_points,
    fit,
    limits,
    power,
    readings,
    reference,
    repeated,
    skewed,
)
from mstest_core.notes import Notes
from mstest_core.results.view import View

Check = Callable[[View], Notes]

_AT_EACH_LEVEL: dict[str, Check] = {
    "powerless": power.check_power,
    "limits": limits.check,
    "replicates": fit.check_replicates,
    "excursion": far_points.check_excursions,
    "lone_points": far_points.check_lone_points,
    "peak": far_points.check_peaks,
    "drift": correlation.check_drift,
    "spatial": correlation.check_surface,
    "lots": power.check_lots,
}
_ONCE: dict[str, Check] = {
    "counts": counts.check_method,
    "one_sided": reference.check_sides,
    "dispersion": counts.check_dispersion,
    "coarse": readings.check_coarseness,
    "stuck": readings.check_sticking,
    "fit": fit.check_fit,
    "levels": fit.check_levels,
    "repeated": repeated.check,
    "cycle": cycles.check,
    "correlated": correlation.check_neighbours,
    "skewed": skewed.check,
    "skewed_subjects": skewed.check_subjects,
    "weighted": fit.check_weights,
    "given": reference.check_origin,
}


def at_each_level(view: View) -> Notes:
    """Yield the notes that depend on alpha."""
    return _run(_AT_EACH_LEVEL, view)


def once(view: View) -> Notes:
    """Yield the notes that do not depend on alpha."""
    return _run(_ONCE, view)


def _run(checks: dict[str, Check], view: View) -> Notes:
    """Yield the checks' notes.

    Where readings beyond a limit leave no verdict, there is nothing else to doubt.
    """
    idle, has_verdict = view.design.idle_checks, view.method.can_use(view.design)
    for name, check in checks.items():
        if name not in idle and (has_verdict or name == "limits"):
            yield from check(view)
