"""The answer in plain words, claiming no more than the test does."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from mstest_core.errors import counted
from mstest_core.labels import x_text
from mstest_core.results.intervals import IntervalScores
from mstest_core.results.view import View


class Verdict(NamedTuple):
    headline: str
    detail: str


def verdict(view: View) -> Verdict:
    p = f"p = {view.pvalue:.3g}" + ("" if view.resampling.exact else ", approximate")
    noun, shape = view.scores.noun, view.scores.shape
    reference = f"the fitted {shape}" if view.parameters else "the reference"
    if count := len(view.table):
        which = f"the marked {noun}" if count == 1 else f"each of the {count:,} marked {noun}s"
        return Verdict(
            f"The data leave {reference} ({p}): {_WHERE.get(shape, _counts)(view)}.",
            f"With {confidence(view)} confidence, the true {shape} differs from it "
            f"somewhere inside {which}, not necessarily throughout; elsewhere it may or may not.",
        )
    if view.reject:
        return Verdict(
            f"A borderline result ({p}), which the randomized test rejected by drawing lots.",
            f"No {noun} can be named.",
        )
    if any(note.topic == "powerless" for note in view.notes):
        return Verdict(
            "The test cannot find anything with these data and settings.",
            "This says nothing about whether the reference is right.",
        )
    return Verdict(
        f"No deviation from {reference} was found at α = {view.alpha:g} ({p}).",
        "That does not prove it right: a deviation may be too small for these data to show.",
    )


def fit_lines(view: View) -> list[str]:
    """The fitted equation and its parameters; nothing for a fixed curve."""
    if not view.parameters:
        return []
    listed = ", ".join(f"{name} = {value:.6g}" for name, value in view.parameters.items())
    loss = "Least-squares" if view.settings["loss"] == "squares" else "Huber"
    return [f"{loss} fit: y = {view.settings['null']}  ({listed})."]


def confidence(view: View) -> str:
    percent = np.floor(1e6 * (1 - view.alpha) + 1e-6) / 1e4
    return f"{'' if view.resampling.exact else 'about '}{percent:.10g}%"


def _counts(view: View) -> str:
    sides = sorted(view.table["direction"].value_counts().items())
    return " and ".join(f"{side} it in {counted(k, view.scores.noun)}" for side, k in sides)


def _stretches(view: View[IntervalScores]) -> str:
    """The stretches that each direction's overlapping intervals cover."""
    x, phrases = view.sample.x.values, []
    for side, numbers in pd.Series(view.minimal).groupby(view.table["direction"]):
        first, last = view.scores.family.bounds(numbers.to_numpy())
        breaks = np.flatnonzero(first[1:] > last[:-1])
        starts, ends = first[np.append(0, breaks + 1)], last[np.append(breaks, -1)]
        if len(starts) > 2:
            place = f"in {len(starts):,} separate stretches"
        else:
            place = " and ".join(_stretch(x[j], x[k]) for j, k in zip(starts, ends, strict=True))
        phrases.append((starts[0], f"{side} it {place}"))
    return ", and ".join(phrase for _, phrase in sorted(phrases))


def _stretch(start: object, end: object) -> str:
    if start == end:
        return f"at {x_text(start)}"
    if isinstance(start, float) and isinstance(end, float):
        # Enough digits to tell the ends well apart, and never fewer than six.
        digits = max(6, 3 + int(np.log10(max(abs(start), abs(end)) / (end - start))))
        start, end = (float(f"{value:.{digits}g}") for value in (start, end))
    return f"within {x_text(start)} to {x_text(end)}"


_WHERE = {"curve": _stretches}
