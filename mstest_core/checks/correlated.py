"""Errors that resemble their neighbours."""

from mstest_core.combinations import offers, switch
from mstest_core.notes import Notes, doubt
from mstest_core.results.view import View


def check(view: View) -> Notes:
    if (
        view.settings["block"] == 1
        and (noise := view.sample.quiet_noise)
        and noise.looks_correlated
    ):
        text = (
            f"Neighbouring errors look correlated (about {noise.correlation:.1g} around a local "
            "trend). That makes chance look like a deviation, so the result may be overconfident. "
            "Flip blocks of neighbours together."
        )
        method = view.settings["method"]
        able = method if offers(method, view.scores.shape, "block") else "signed-rank"
        yield doubt("correlated", text, switch(method, to=able) | {"block": "auto"})
