"""What a rate is called."""

from mstest_core.sample.counts import Counts


def rate_noun(counts: Counts) -> str:
    """What the reference gives."""
    if counts.law.top == 1:
        return "probability"
    return "mean count" if counts.counting.sizes is None else "rate"


def rate_title(counts: Counts, y_name: str) -> str:
    """For an axis."""
    if counts.law.top == 1:
        return f"{y_name} (share)"
    return y_name if counts.counting.sizes is None else f"{y_name} / {counts.counting.name}"
