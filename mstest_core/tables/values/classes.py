"""Classes such as 0-10, 10-20 and 20-30. As x, each stands for its middle."""

import pandas as pd

_CLASS = r"^(\d+(?:\.\d+)?) ?(?:-|–|to) ?(\d+(?:\.\d+)?)$"
_FEWEST, _MOST = 3, 200


def middles_of(labels: pd.Series) -> pd.Series | None:
    """Return each class's middle; or None, unless all labels are classes that do not overlap."""
    distinct = pd.Series(labels.dropna().unique(), dtype="str")
    if not _FEWEST <= len(distinct) <= _MOST:
        return None
    ends = distinct.str.extract(_CLASS).astype(float).set_axis(distinct).sort_values(0)
    if not (ends[0] < ends[1]).all() or (ends[0] < ends[1].shift()).any():
        return None
    return labels.map(ends.mean(axis=1)).astype(float)
