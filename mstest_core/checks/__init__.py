"""A file for each doubt: how it is detected, its words and its remedy.

Each file has `check(view)`, which yields its notes. They are shown in the order of these lists.
"""

from collections.abc import Iterable
from functools import partial
from importlib import import_module

from mstest_core.notes import Note, Notes
from mstest_core.results.view import View

_AT_EACH_LEVEL = [
    "powerless",
    "limits",
    "replicates",
    "excursion",
    "lone_points",
    "peak",
    "drift",
    "spatial",
    "lots",
]
_ONCE = [
    "counts", "one_sided", "dispersion", "coarse", "stuck", "fit", "repeated", "correlated",
    "skewed", "weighted", "given",
]  # fmt: skip
_OF_MEASUREMENTS = {"drift", "coarse", "stuck", "repeated", "skewed", "weighted"}
_OF_A_SUITED_METHOD = {*_OF_MEASUREMENTS, "one_sided", "correlated", "spatial"}
_OF_WHOLE_READINGS = {"coarse", "stuck", "skewed", "drift", "one_sided"}
# Topics. What was tested comes before how: a remedy for the first can end the later ones.
_FIRST = [
    "transposed", "missing-code", "limit-words", "below-limit", "percent", "running-totals",
    "counts", "sizes", "group", "subject", "one-sided", "powerless", "dispersion", "correlated",
]  # fmt: skip


def by_importance(notes: Iterable[Note]) -> list[Note]:
    """The doubts among them."""
    ranks = {topic: rank for rank, topic in enumerate(_FIRST)}
    doubts = (note for note in notes if note.is_doubt)
    return sorted(doubts, key=lambda note: ranks.get(note.topic, len(ranks)))


def _run(name: str, view: View) -> Notes:
    sample = view.sample
    idle = _OF_MEASUREMENTS if sample.counts else _OF_A_SUITED_METHOD if sample.calls_for else set()
    if sample.limits is not None:
        idle = idle | _OF_WHOLE_READINGS
    if name not in idle and (name == "limits" or view.method.can_use(sample)):
        yield from import_module(f"{__name__}.{name}").check(view)


AT_EACH_LEVEL, ONCE = (
    tuple(partial(_run, name) for name in names) for names in (_AT_EACH_LEVEL, _ONCE)
)
