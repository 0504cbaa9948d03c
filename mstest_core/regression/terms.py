"""The columns of a regression: each predictor, and any bend or interaction that was added."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.errors import InputError, first_few, quoted
from mstest_core.labels import x_text
from mstest_core.regression.predictors import Predictor

Term = tuple[Predictor, ...]  # a bend of one predictor, or the interaction of two
_KNOTS = (0.05, 0.275, 0.5, 0.725, 0.95)  # quantiles


class Column(NamedTuple):
    name: str
    values: Floats


def name_of_term(names: Sequence[str]) -> str:
    """Return a term as the user writes it."""
    return ":".join(names)


def term_named(given: Any, predictors: list[Predictor]) -> Term:
    """Return the term that is given as a name, as two names joined by a colon, or as a pair."""
    by_name = {predictor.name: predictor for predictor in predictors}
    text = given if isinstance(given, str) else name_of_term(list(map(str, given)))
    if text in by_name:
        if len(by_name[text].bins.lows) < 3:
            raise InputError(f"{quoted(text)} has no range of values, so it cannot have a bend.")
        return (by_name[text],)
    for place in (place for place, letter in enumerate(text) if letter == ":"):
        first, second = text[:place], text[place + 1 :]
        if first in by_name and second in by_name and first != second:
            return by_name[first], by_name[second]
    raise InputError(
        f"There is no term {quoted(text)}. Name a predictor for its bend, or two as in a:b for "
        f"their interaction. The predictors are {first_few(map(quoted, by_name), 12)}."
    )


def columns_of(predictors: list[Predictor], terms: Sequence[Term]) -> Iterator[Column]:
    """Yield every column but the intercept."""
    for predictor in dict.fromkeys([*predictors, *(one for term in terms for one in term)]):
        yield from _plain(predictor)
    for term in terms:
        if len(term) == 1:
            yield from _bends(term[0])
            continue
        for first, second in product(*map(_plain, term)):
            yield Column(f"{first.name} × {second.name}", first.values * second.values)


def _filled(predictor: Predictor) -> Floats:
    numbers = predictor.numbers
    return np.where(np.isnan(numbers), np.nanmedian(numbers), numbers)


def _plain(predictor: Predictor) -> Iterator[Column]:
    """Yield the predictor's values, and a column for each category but the commonest."""
    bins, name = predictor.bins, predictor.name
    if predictor.is_ordered:
        is_time = predictor.values.dtype.kind in "Mm"
        yield Column(f"{name} (per day)" if is_time else name, _filled(predictor))
    for code in range(max(len(bins.lows), 1), len(bins)):
        yield Column(f"{name} = {x_text(bins.category(code))}", bins.codes == code)


def _bends(predictor: Predictor) -> Iterator[Column]:
    """Yield a square, and what a natural cubic spline has beyond a line."""
    values = _filled(predictor)
    knots = np.unique(np.quantile(values, _KNOTS))
    if len(knots) < 3:
        knots = np.unique(np.quantile(np.unique(values), _KNOTS))
    values, knots = ((part - knots[0]) / np.ptp(knots) for part in (values, knots))

    def cubic(knot: float) -> Floats:
        return (np.maximum(values - knot, 0) ** 3 - np.maximum(values - 1, 0) ** 3) / (1 - knot)

    yield Column(f"{predictor.name}, bend 1", values**2)
    for number, knot in enumerate(knots[:-2] if len(predictor.bins.lows) > len(knots) else (), 2):
        yield Column(f"{predictor.name}, bend {number}", cubic(knot) - cubic(knots[-2]))
