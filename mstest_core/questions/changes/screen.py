"""Many series searched for changes, with a correction for their number."""

import math
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from mstest_core.change_options import SCREEN_OF_CHANGES, ChangeOptions, options_for_changes
from mstest_core.combinations import SIZES
from mstest_core.environment import MAX_RESAMPLES
from mstest_core.errors import InputError
from mstest_core.notes import doubts_among
from mstest_core.questions.changes import tables
from mstest_core.questions.changes.report import ChangesReport
from mstest_core.questions.screening.screen import adjusted_pvalues
from mstest_core.questions.screening.series import Series, split_series
from mstest_core.sample.coordinate import Coordinate
from mstest_core.sample.rows import is_pointwise
from mstest_core.scan.pool import Progress, silent, stage
from mstest_core.scan.workers import run_all
from mstest_core.series.changes import Changes
from mstest_core.series.readings import Readings

_FIRST_DRAWS, _ENOUGH = 999, 10
_PER_TASK = 16  # series
_COLUMNS = [
    "series", "n", "pvalue", "p_adjusted", "reject", "exact", "period", "correlation", "level",
    "headline", "breaks", "pieces", "findings", "doubts", "notes", "error",
]  # fmt: skip


def screened_for_changes(
    table: pd.DataFrame,
    x: Any,
    y: Any,
    by: Any,
    executor: Executor | None,
    progress: Progress | None,
    *,
    adjust: str = "holm",
    **given: Any,
) -> tuple[pd.DataFrame, list[Changes | str]]:
    """Return the table of `mstest_core.screen_changes`, and each series' changes or its error."""
    adjust = SCREEN_OF_CHANGES["adjust"].checked("adjustment", adjust)
    most, watched = given.pop("n_resamples", None), progress or silent
    options = options_for_changes(**given, n_resamples=most or _FIRST_DRAWS)
    sizes = [given.get(name) for name in SIZES]
    column = next((one for one in sizes if isinstance(one, str) or is_pointwise(one)), None)
    series = split_series(table, x, y, by, None, column)
    most = most or min(
        max(math.ceil(_ENOUGH * len(series) / options.alpha), _FIRST_DRAWS), MAX_RESAMPLES
    )
    options = replace(options, n_resamples=most, **{name: _lone(given.get(name)) for name in SIZES})
    size = next((name for name in SIZES if given.get(name) is not None), "")
    batches = [series[start : start + _PER_TASK] for start in range(0, len(series), _PER_TASK)]
    work = partial(
        _searched, options=options, size=size, x_name="row number" if x is None else str(x)
    )
    found = [
        one for part in run_all(work, batches, executor, stage(watched, 0, 0.8)) for one in part
    ]
    pvalues = np.array([np.nan if isinstance(one, str) else one.pvalue for one in found])
    adjusted, levels = adjusted_pvalues(pvalues, options.alpha, adjust)
    levels = np.where(adjusted <= options.alpha, levels, np.minimum(pvalues / 2, options.alpha))
    found = [
        one if isinstance(one, str) else replace(one, corrected=float(level))
        for one, level in zip(found, levels, strict=True)
    ]
    rows = pd.DataFrame(run_all(_row, found, executor, stage(watched, 0.8, 1)), columns=_COLUMNS)
    flagged = adjusted <= options.alpha
    rows = rows.assign(series=[one.name for one in series], n=[len(one.y) for one in series])
    return rows.assign(
        p_adjusted=adjusted, reject=flagged, level=np.where(flagged, levels, np.nan)
    ), found


def _lone(size: Any) -> Any:
    """Return a size that holds for all rows, and None for a column, which each series has."""
    return None if isinstance(size, str) or is_pointwise(size) else size


def _searched(
    batch: list[Series], options: ChangeOptions, size: str, x_name: str
) -> list[Changes | str]:
    found: list[Changes | str] = []
    for one in batch:
        try:
            found.append(one.error or _changes_of(one, options, size, x_name))
        except InputError as error:
            found.append(str(error))
    return found


def _changes_of(one: Series, options: ChangeOptions, size: str, x_name: str) -> Changes:
    """Return a series' changes. It gets all its draws only if the first leave its p-value small.

    All series share their seed, so that those of one length and correlation share their draws.
    """
    readings = Readings(Coordinate.of(one.x, x_name, one.origin), one.y, str(one.name), one.limits)
    if size:
        readings = readings.per(size, options.values()[size] if one.sizes is None else one.sizes)
    first = Changes.of(
        readings, replace(options, n_resamples=min(_FIRST_DRAWS, options.n_resamples))
    )
    if first.pvalue * (_FIRST_DRAWS + 1) > _ENOUGH or options.n_resamples <= _FIRST_DRAWS:
        return first
    search = replace(first.search, options=options)
    return replace(first, search=search, outcome=search.run())


def _row(changes: Changes | str) -> dict[str, Any]:
    lists = ("breaks", "pieces", "findings", "doubts")
    row: dict[str, Any] = {"exact": False, "headline": "", "notes": ""} | {
        name: [] for name in lists
    }
    if isinstance(changes, str):
        return row | {"error": changes}
    report = ChangesReport(changes)
    row |= report.facts | {"error": ""}
    if not changes.reject:
        return row
    return row | {
        "headline": report.headline,
        "breaks": tables.breaks_table(changes).to_dict("records"),
        "pieces": tables.pieces_table(changes).to_dict("records"),
        "findings": tables.windows_table(changes, changes.findings).to_dict("records"),
        "doubts": [doubt.as_record() for doubt in doubts_among(report.notes)],
        "notes": " ".join(note.text for note in report.notes),
    }
