"""The choice of the subjects, and of two groups to compare."""

import re
from collections.abc import Sequence
from typing import Any

from mstest_core import InputError
from mstest_core.labels import x_text
from mstest_core.tables.labelling import FEWEST_SUBJECTS, Labelling, labels_of
from mstest_core.tables.options import COLUMNS, EACH_X, ROW_ORDER
from mstest_core.tables.replicates import are_subjects, others_than, stems_of
from mstest_core.tables.table import Table
from pages.parts.settings import Settings

_WORDS = {
    COLUMNS: "Each column of y",
    ROW_ORDER: "Each curve, as the rows list them",
    EACH_X: "Each x: one preparation, read repeatedly",
}
_MOST_LEVELS = 200
_BASELINE = re.compile(
    "(control|ctrl|placebo|vehicle|sham|untreated|wt|wild|baseline)", re.IGNORECASE
)


def _columns(table: Table, likely: list[str], used: Sequence[str | None]) -> dict[str, str]:
    rest = [name for name in table.names[:_MOST_LEVELS] if name not in used]
    rest = [
        name
        for name in rest
        if len(table.cells[name][:2000].unique()) <= min(len(table), 2000) * 0.6
    ]
    return {name: name for name in (*likely, *rest)}


def choose_subject(
    settings: Settings,
    table: Table,
    used: Sequence[str | None],
    found: list[Labelling],
    by_default: bool,
) -> str | None:
    """Return the subject that is chosen.

    `used` are x and the columns of y. Between groups, a likely column is taken `by_default`.
    """
    likely = [
        labelling.name
        for labelling in found
        if not labelling.is_group and labelling.size >= FEWEST_SUBJECTS
    ]
    if by_default and not found and are_subjects([used[1] or "", *others_than(table, *used[:2])]):
        likely = [COLUMNS]
    words = {
        word: text for word, text in _WORDS.items() if word != COLUMNS or used[2:] or by_default
    }
    chosen: str | None = settings.select(
        "subject",
        "Subject",
        _columns(table, [name for name in likely if name != COLUMNS], used) | words,
        likely[0] if likely and by_default else None,
        placeholder="None: all points are independent",
        help="For repeated measurements: what names the person, run or preparation of each row.",
    )
    return chosen


def choose_groups(
    settings: Settings, table: Table, x: str | None, ys: Sequence[str], found: list[Labelling]
) -> dict[str, Any]:
    """Return the groups that are chosen, as fields of an analysis."""
    beside = list(dict.fromkeys([*ys[1:], *others_than(table, x, ys[0])]))
    likely = [labelling.name for labelling in found if labelling.is_group]
    if beside:
        likely.append(COLUMNS)
    if not (choices := _columns(table, likely + [labelling.name for labelling in found], (x, *ys))):
        raise InputError(
            "There is no column that could name the groups, and no second column of values."
        )
    choices |= {COLUMNS: "A column for each"} if beside else {}
    group = settings.select("group", "Groups", choices, next(iter(choices)))
    stems = stems_of([ys[0], *beside]) or {name: name for name in (ys[0], *beside)}
    if group == COLUMNS:
        names = list(dict.fromkeys(stems.values()))
    else:
        labels = labels_of(table, group).dropna().drop_duplicates().sort_values()
        names = list(map(x_text, labels[:_MOST_LEVELS]))
    if len(names) < 2:
        return {"group": group}
    usual = next(filter(_BASELINE.match, names), names[0])
    first = settings.select("first", "First group, the baseline", names, usual)
    others = [name for name in names if name != first]
    second = settings.select("second", "Second group", others, others[0])
    chosen = (
        {"y": tuple(n for n in stems if stems[n] in (first, second))} if group == COLUMNS else {}
    )
    return chosen | {"group": group, "levels": (first, second)}
