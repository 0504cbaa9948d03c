"""Readings beyond a limit, such as <6 or BLQ. They are passed on as text: "<6", ">40" or "<".

A sign without a number stands for "below every measured reading", or above.
"""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mstest_core.arrays import Bools
from mstest_core.tables.values import numbers

_LIMIT = r"(?:l?lo[dq]|m?dl|[lmr]l|ql)"
_WORDS = rf"n\.?d\.?|b[dlq]l|bl[dq]|b{_LIMIT}|not detected|non-?detect|below {_LIMIT}|undetermined"
PATTERN = rf"(?:{_WORDS})(?: ?\(?[<≤]=? ?[-+.,\de]+\)?)?|[<>≤≥]=? ?(?:[-+.,\de]+|u?{_LIMIT})"
"""What such a cell holds, in lower case."""


def are_censored(cells: pa.Array) -> Bools:
    return numbers.matches(pc.utf8_lower(cells), f"^'?(?:{PATTERN})$")


def as_bounds(cells: pa.Array, measured: pd.Series, decimal: str, limit: float | None) -> list[str]:
    """Return each censored cell as a sign and, if the cell or `limit` gives it, a number.

    A PCR that is "undetermined" needed more cycles than any other. So that word stands for a
    reading above the limit, unless the given limit lies below a measured reading.
    """
    text = pd.Series(cells.to_pylist(), dtype="str").str.lower()
    digits = text.str.extract(r"[<>≤≥]=? ?([-+]?[.,]?\d(?:[\d.,]*\d)?(?:e[-+]?\d+)?)")[0]
    written = np.full(len(text), np.nan)
    for mark in ("point", "comma", decimal):  # the column's own mark has the last word
        parsed = numbers.parse(pa.array(digits, pa.string()), mark).to_numpy(float, na_value=np.nan)
        written = np.where(np.isfinite(parsed), parsed, written)
    is_above = text.str.contains("[>≥]").to_numpy()
    if limit is not None:
        written = np.where(np.isnan(written) & ~is_above, limit, written)
    if limit is None or not (measured.dropna() > limit).any():
        is_above = is_above | (text == "undetermined").to_numpy()
    return [
        (">" if above else "<") + ("" if np.isnan(number) else f"{number:.15g}")
        for above, number in zip(is_above, written, strict=True)
    ]
