"""Errors that resemble their neighbours."""

from mstest_core.checks.repeated import repeats_often
from mstest_core.combinations import offers, switch
from mstest_core.notes import Notes, Remedy, doubt
from mstest_core.results.view import View


def check(view: View) -> Notes:
    if (
        view.settings["block"] == 1
        and not repeats_often(view.sample)  # blocks along x would make that worse
        and (noise := view.sample.quiet_noise)
        and noise.looks_correlated
    ):
        text = (
            f"Neighbouring errors look correlated (about {noise.correlation:.1g} around a local "
            "trend). That makes chance look like a deviation, so the result may be overconfident. "
        )
        if view.sample.counts:
            yield doubt("correlated", text + "Add up the rows over longer periods, and test those.")
        else:
            text += "Flip blocks of neighbours together."
            yield doubt("correlated", text, in_blocks(view, "auto"))


def in_blocks(view: View, block: int | str) -> Remedy:
    method = view.settings["method"]
    able = method if offers(method, view.scores.shape, "block") else "signed-rank"
    return switch(method, to=able) | {"block": block}
