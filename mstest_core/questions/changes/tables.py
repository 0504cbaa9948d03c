"""The changes as tables for programs, in the user's own x and y."""

import numpy as np
import pandas as pd

from mstest_core.series.changes import Changes
from mstest_core.series.description import Break


def windows_table(changes: Changes, windows: pd.DataFrame) -> pd.DataFrame:
    """Return the findings or the minimal intervals."""
    x, edges = changes.readings.places.values, changes.readings.edges
    first, last = windows["first"].to_numpy(), windows["last"].to_numpy()
    return pd.DataFrame(
        {
            "start": x[first],
            "end": x[last],
            "n_points": edges[last + 1] - edges[first],
            "direction": pd.array(np.where(windows["rises"], "rise", "fall"), "str"),
            "p_adjusted": windows["p_adjusted"].to_numpy(float),
        }
    )


def pieces_table(changes: Changes) -> pd.DataFrame:
    x = changes.readings.places.values
    first, end, is_line = np.array(changes.description.pieces).T
    return pd.DataFrame(
        {
            "start": x[first],
            "end": x[end - 1],
            "kind": np.where(is_line, "line", "level"),
            "first_value": changes.course[first],
            "last_value": changes.course[end - 1],
        }
    )


def breaks_table(changes: Changes) -> pd.DataFrame:
    """Return the breaks. A bend's change is that of the slope, for each unit of x or each day."""
    x, breaks = changes.readings.places, changes.description.breaks
    cut, earliest, latest, is_step, _ = np.array(breaks, np.int64).reshape(-1, 5).T
    pieces = changes.description.pieces
    slopes = [
        (changes.course[end - 1] - changes.course[start]) / (np.ptp(x.argument[start:end]) or 1)
        for start, end, _ in pieces
    ]
    jumps = [np.subtract(*sides_of(changes, one)[::-1]) for one in breaks]
    return pd.DataFrame(
        {
            "x": x.values[cut],
            "earliest": x.values[earliest],
            "latest": x.values[latest],
            "kind": pd.array(np.where(is_step, "step", "bend"), "str"),
            "change": np.where(is_step, jumps, np.diff(slopes)),
        }
    )


def sides_of(changes: Changes, step: Break) -> tuple[float, float]:
    """Return the course just before and just after a step."""
    if changes.step and step.cut == changes.cut:
        back, before = changes.search.scale.back, changes.step.before
        return float(back(before)), float(back(before + changes.step.value))
    return float(changes.course[step.cut - 1]), float(changes.course[step.cut])


def points_table(changes: Changes) -> pd.DataFrame:
    """Return each reading with its piece's value and what the cycles add to the level there."""
    readings, seasons = changes.readings, changes.search.seasons
    total = readings.in_each_row(seasons.total)
    cycle = readings.y * -np.expm1(-total) if seasons.in_logs else total
    columns = {"y": readings.y, "cycle": cycle, "piece": readings.in_each_row(changes.course)}
    return pd.DataFrame({"x": readings.x.values} | columns)
