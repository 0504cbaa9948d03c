"""Which rows a finding has, in words."""

import math
from typing import Any

import pandas as pd

from mstest_core.errors import printable
from mstest_core.labels import x_text
from mstest_core.notation import Notation
from mstest_core.regression.findings import Finding
from mstest_core.regression.inputs import PREDICTION
from mstest_core.regression.panels import Side
from mstest_core.regression.predictors import MISSING, POOLED, Bins, Predictor

_FEW_VALUES = 40  # these get a digit more, as they may have been typed


def rows_text(finding: Finding) -> str:
    """Return words such as "carat of 3 or more", or "Sex = male and Age up to 12"."""
    if finding.is_everywhere:
        return "all rows"
    return " and ".join(map(side_text, finding.sides))


def side_text(side: Side) -> str:
    predictor, category = side.predictor, side.category
    name = "predictions" if predictor.name == PREDICTION else predictor.name
    if category == MISSING:
        return f"a missing {name}"
    if category == POOLED:
        return f"the rarer kinds of {name}"
    if category is not None:
        return f"{name} = {category_text(category)}"
    low, high = (value_text(predictor, value) for value in (side.low, side.high))
    is_first, is_last = side.start == 0, side.end == len(side.bins.lows)
    if low == high:
        return f"{name} = {low}"
    if is_first and not is_last:
        return f"{name} up to {high}"
    if is_last and not is_first:
        return (
            f"{name} from {low} on"
            if predictor.values.dtype.kind == "M"
            else f"{name} of {low} or more"
        )
    return f"{name} from {low} to {high}"


def category_text(category: Any) -> str:
    return printable(x_text(category))[:60]


def value_text(predictor: Predictor, value: Any) -> str:
    """Return a value no more precisely than the bins of its predictor are cut."""
    bins = predictor.bins
    if isinstance(value, pd.Timestamp):
        is_long = bins.highs[-1] - bins.lows[0] > pd.Timedelta(days=100)
        if is_long and value != value.normalize():
            return value.date().isoformat()
        return Notation.of(bins.lows.append(bins.highs), predictor.name).text(value.floor("s"))
    if isinstance(value, pd.Timedelta):
        return x_text(value.round("s"))
    if not isinstance(value, float):
        return x_text(value)
    place, reach = int(bins.lows.searchsorted(value)), 4 if len(bins.lows) > _FEW_VALUES else 1
    nearby = bins.highs[min(place + reach, len(bins.lows) - 1)] - bins.lows[max(place - reach, 0)]
    of_the_bins = 1 - math.floor(math.log10(nearby or abs(value) or 1))
    decimals = min(max(of_the_bins, 2 - math.floor(math.log10(abs(value) or 1))), of_the_bins + 1)
    decimals += len(bins.lows) <= _FEW_VALUES
    rounded = round(float(value), decimals) + 0.0
    return f"{rounded:,.12g}" if abs(rounded) >= 10_000 else x_text(rounded)


def bin_labels(predictor: Predictor, bins: Bins) -> list[str]:
    """Return a short label for each bin."""
    ends = (
        (value_text(predictor, one) for one in pair)
        for pair in zip(bins.lows, bins.highs, strict=True)
    )
    ranges = [low if low == high else f"{low} to {high}" for low, high in ends]
    return [*ranges, *map(category_text, bins.categories)]
