"""Where a model holds and how the data leave it, in words."""

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats, Ints, runs_of
from mstest_core.curves.fitted import Fitted
from mstest_core.curves.models import named_model
from mstest_core.curves.scatter import places_of
from mstest_core.labels import events_text, size_text, span_text
from mstest_core.sample.places import place
from mstest_core.sample.sample import Sample

_MOST_PATCHES = 3
_COURSES = {
    (1, -1): "high at first and low later",
    (-1, 1): "low at first and high later",
    (-1, 1, -1): "high in the middle, low at both ends",
    (1, -1, 1): "low in the middle, high at both ends",
}


def where(sample: Sample, set_aside: list[Ints], nearly: bool) -> str:
    kept = np.ones(len(sample), bool)
    kept[np.hstack(set_aside)] = False
    *others, last = (_span(sample, first, beyond - 1) for first, beyond in runs_of(kept))
    spans = f"{', '.join(others)} and {last}" if others else last
    claim = (
        f"comes closest {spans}, but does not quite fit even there" if nearly else f"holds {spans}"
    )
    sentences = [f"{model_noun(_request(sample))} {claim}."]
    for points in set_aside:
        seen = (
            _events(sample, points) if sample.counts else f"the data are {_offset(sample, points)}"
        )
        sentences += [f"{_span(sample, *points[[0, -1]])} {seen}."]
    return " ".join(text[0].upper() + text[1:] for text in sentences)


def beside(sample: Sample, patches: list[Ints]) -> str:
    """For a surface. The largest come first."""
    sentences, r = [], sample.residuals
    for points in sorted(patches, key=len, reverse=True)[:_MOST_PATCHES]:
        size = float(np.median(r.values[points]))
        seen = f"the data are about {size_text(size)} {'above' if size > 0 else 'below'} the rest"
        text = f"{place(sample, points)} {_events(sample, points) if sample.counts else seen}."
        sentences.append(text[0].upper() + text[1:])
    more = len(patches) - _MOST_PATCHES
    return " ".join(sentences) + f" The table has {more:,} more." * (more > 0)


def nowhere(sample: Sample, sides: list[int]) -> str:
    """`sides` is the course of the data around the fit to all of them."""
    text = f"No large range was found in which {model_noun(_request(sample))} holds."
    if len(sides) < 2:
        return text
    *others, last = ("high" if side > 0 else "low" for side in sides)
    course = _COURSES.get(tuple(sides), f"in turn {', '.join(others)} and {last}")
    return f"{text} Against it, the data are {course}."


def model_noun(request: Fitted) -> str:
    if not (model := named_model(request.model)):
        return f"the model {request.model}"
    title = "straight line" if model.title == "line" else model.title
    return f"{'an' if title[0] in 'aeiou' else 'a'} {title}"


def _request(sample: Sample) -> Fitted:
    assert sample.residuals.fit
    return sample.residuals.fit.request


def _span(sample: Sample, first: int, last: int) -> str:
    start, end = sample.x.values[[first, last]]
    return f"{'at' if start == end else 'from'} {span_text(start, end)}"


def _events(sample: Sample, points: Ints) -> str:
    observed, expected = (
        own[points].sum() for own in (sample.residuals.y, sample.residuals.reference)
    )
    many = "many" if observed > expected else "few"
    return f"there are too {many} events: {events_text(int(observed), expected)}"


def _offset(sample: Sample, points: Ints) -> str:
    """In percent where y looks like an amount: positive, and spanning a factor of 3 or more."""
    r = sample.residuals
    low, high = np.quantile(r.reference, [0.05, 0.95])
    residuals, reference = r.values[points], r.reference[points]
    is_amount = low > -high / 50 and high > 3 * low and reference.min() > 0
    is_weighted = bool(r.fit and r.fit.spreads is not None)
    is_amount &= is_weighted or reference.min() > high / 5  # else a little noise is many percent
    places = places_of(sample.x.position[points])
    parts = places * min(places[-1] + 1, max(len(points) // 3, 1), 4) // (places[-1] + 1)

    def sizes(offsets: Floats) -> tuple[float, float]:
        """Over the whole range, and in the part of it that is furthest off."""
        return float(np.median(offsets)), max(pd.Series(offsets).groupby(parts).median(), key=abs)

    (usual, most), unit = sizes(residuals), ""
    if is_amount and abs(sizes(residuals / reference)[1]) < 1:
        (usual, most), unit = sizes(100 * residuals / reference), "%"
    words, size = ("up to ", most) if abs(most) > 1.5 * abs(usual) else ("about ", usual)
    return (
        f"{words * bool(places[-1])}{size_text(size)}{unit} {'above' if size > 0 else 'below'} it"
    )
