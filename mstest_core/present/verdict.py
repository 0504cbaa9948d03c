"""The answer in plain words, claiming no more than the test does."""

from typing import NamedTuple

import numpy as np

from mstest_core.errors import counted
from mstest_core.inference.result import (
    Outcome,
    Result,
    evidence_of,
    found_of,
    minimal_of,
    notes_of,
)
from mstest_core.labels import x_text


class Verdict(NamedTuple):
    headline: str
    detail: str


def verdict(result: Outcome) -> Verdict:
    p = f"p = {result.pvalue:.3g}" + ("" if result.exact else ", approximate")
    noun, found = found_of(result)
    shape = "curve" if isinstance(result, Result) else "surface"
    reference = f"the fitted {shape}" if result.parameters else "the reference"
    if count := len(found):
        which = f"the marked {noun}" if count == 1 else f"each of the {count:,} marked {noun}s"
        sides = sorted(found["direction"].value_counts().items())
        where = (
            _where(result)
            if isinstance(result, Result)
            else " and ".join(f"{side} it in {counted(k, noun)}" for side, k in sides)
        )
        return Verdict(
            f"The data leave {reference} ({p}): {where}.",
            f"With {confidence(result)} confidence, the true {shape} differs from it "
            f"somewhere inside {which}, not necessarily throughout; elsewhere it may or may not.",
        )
    if result.reject:
        return Verdict(
            f"A borderline result ({p}), which the randomized test rejected by drawing lots.",
            f"No {noun} can be named.",
        )
    if any(note.topic == "powerless" for note in notes_of(result)):
        return Verdict(
            "The test cannot find anything with these data and settings.",
            "This says nothing about whether the reference is right.",
        )
    return Verdict(
        f"No deviation from {reference} was found at α = {result.alpha:g} ({p}).",
        "That does not prove it right: a deviation may be too small for these data to show.",
    )


def fit_lines(result: Outcome) -> list[str]:
    """The fitted equation and its parameters; nothing for a fixed curve."""
    if not result.parameters:
        return []
    listed = ", ".join(f"{name} = {value:.6g}" for name, value in result.parameters.items())
    loss = "Least-squares" if result.settings["loss"] == "squares" else "Huber"
    return [f"{loss} fit: y = {result.settings['null']}  ({listed})."]


def confidence(result: Outcome) -> str:
    return (
        "" if result.exact else "about "
    ) + f"{np.floor(1e6 * (1 - result.alpha) + 1e-6) / 1e4:.10g}%"


def _where(result: Result) -> str:
    """The stretches that each direction's overlapping intervals cover."""
    found, x = minimal_of(result), evidence_of(result).sample.x
    phrases = []
    for side, sign in (("above", 1), ("below", -1)):
        part = found[np.sign(found.statistic) == sign]
        if not len(part):
            continue
        breaks = np.flatnonzero(part.first[1:] > part.last[:-1])
        starts, ends = part.first[np.append(0, breaks + 1)], part.last[np.append(breaks, -1)]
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
