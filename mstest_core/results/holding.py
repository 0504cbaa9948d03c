"""Where a model holds and how the data leave it, in words."""

from enum import Enum

import numpy as np

from mstest_core.arrays import Bools, runs_of
from mstest_core.curves.fitted import Fitted
from mstest_core.curves.models import named_model
from mstest_core.designs.base import Design
from mstest_core.labels import listed, sentence
from mstest_core.sample.evidence import Core
from mstest_core.sample.places import span_of

_MOST_NAMED = 3
_COURSES = {
    (1, -1): "high at first and low later",
    (-1, 1): "low at first and high later",
    (-1, 1, -1): "high in the middle, low at both ends",
    (1, -1, 1): "low in the middle, high at both ends",
}


class Claim(Enum):
    """What can be said of the points that are kept. That a model holds is only said with a size."""

    HOLDS = "{model} holds {spans}, to within about {size}"
    UNREFUTED = "no departure from {model} was found {spans}, where the data stray by about {size}"
    NEARLY = "{model} comes closest {spans}, but is off by up to {size} even there"


_ELSEWHERE = {
    Claim.HOLDS: "Elsewhere {close} within about {size} of that level.",
    Claim.UNREFUTED: "Elsewhere no change was found: {close} within about {size} of it.",
    Claim.NEARLY: "Elsewhere its level may stray by up to {size}.",
}


def where(
    design: Design, kept: Bools, set_aside: list[Core], claim: Claim, cores: list[Core]
) -> str:
    """Return the sentences on a curve. `cores` are those of all points against this fit."""
    if _is_constant(design):
        return _off_a_level(design, kept, set_aside, claim, cores)
    spans = listed([span_of(design.x, np.arange(*run)) for run in runs_of(kept)])
    model, size = _model_of(design), design.words.closeness(kept, cores)
    opening = sentence(claim.value.format(model=model, spans=spans, size=size))
    first, *others = set_aside
    sentences = [opening, design.words.effect_sentence(first, "it")]
    if others:
        sentences.append(f"It is also {listed([design.words.effect(c, 'it') for c in others])}.")
    return " ".join(sentences)


def _is_constant(design: Design) -> bool:
    return bool(design.fit and design.fit.title in ("constant", "level"))


def _off_a_level(
    design: Design, kept: Bools, set_aside: list[Core], claim: Claim, cores: list[Core]
) -> str:
    """Return the sentences on a constant. They lead with the change, which is what was asked."""
    words, (first, *others) = design.words, set_aside
    phrases = [
        words.effect(first, words.usual_level),
        *(words.effect(core, "it") for core in others),
    ]
    elsewhere = _ELSEWHERE[claim].format(
        close=words.what_is_close, size=words.closeness(kept, cores)
    )
    return f"{words.headline_opening} {', and '.join(phrases)}. {elsewhere}"


def misfit(design: Design) -> str:
    """Return the clause on a model that the fit to all points has spoken against."""
    if _is_constant(design):
        return "It is not the same throughout"
    return "One fit does not suit all points"


def beside(design: Design, cores: list[Core]) -> str:
    """Return the sentences on a surface, whose strongest cores come first."""
    *others, last = (design.words.effect(core, "the rest") for core in cores[:_MOST_NAMED])
    effects = ", ".join([*others, f"and {last}"]) if others else last
    sentences = [f"{design.words.headline_opening} {effects}."]
    if len(cores) > _MOST_NAMED:
        sentences.append(f"The table has {len(cores) - _MOST_NAMED:,} more.")
    return " ".join(sentences)


def nowhere(design: Design, sides: list[int]) -> str:
    """Return the sentences on a model that holds in no large range.

    `sides` is the course of the data around the fit to all of them.
    """
    text = f"No large range was found that follows {_model_of(design)}."
    if len(sides) < 2:
        return text
    course = _COURSES.get(tuple(sides), "high and low in turn")
    return f"{text} Against it, the data are {course}."


def model_noun(request: Fitted) -> str:
    if not (model := named_model(request.model)):
        return f"the model {request.model}"
    title = "straight line" if model.title == "line" else model.title
    return f"{'an' if title[0] in 'aeiou' else 'a'} {title}"


def _model_of(design: Design) -> str:
    assert design.fit
    return model_noun(design.fit.request)
