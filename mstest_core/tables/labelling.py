"""Columns that look like subjects or groups. Their rows are never pooled in silence."""

from collections.abc import Collection
from typing import NamedTuple

import pandas as pd

from mstest_core.errors import folded, quoted
from mstest_core.notes import Note, doubt
from mstest_core.tables.choice import SUBJECT_NAME, TREATMENT_NAME, is_id
from mstest_core.tables.table import Table

FEWEST_SUBJECTS = 5  # with fewer, nothing can be found at the default level
_MOST_COLUMNS = 50


class Labelling(NamedTuple):
    name: str
    size: int  # the number of labels
    is_group: bool


def labels_of(table: Table, name: str) -> pd.Series:
    """As `read_table` gives them."""
    return table.column(name).values.rename(table.resolve(name))


def labellings(table: Table, x: str | None, used: Collection[str | None]) -> list[Labelling]:
    """Those whose names say so come first. A label that follows x, as a season does, is none."""
    found, joined = [], {*table.joined, *(part for own in table.joined.values() for part in own)}
    for name, kind in list(table.kinds.items())[:_MOST_COLUMNS]:
        if name in used or name in joined or x is None or table.kinds[x] == "text":
            continue
        is_subject, is_group = (
            bool(own.fullmatch(folded(name))) for own in (SUBJECT_NAME, TREATMENT_NAME)
        )
        is_named = is_subject or is_group or is_id(table, name)
        cells = table.cells[name]
        if not (is_named or kind == "text" or len(cells[:500].unique()) <= 2):
            continue
        if not 2 <= len(cells.unique()) <= len(table) / (2 if is_subject else 3):
            continue
        labels = cells.dictionary_encode().indices.to_pandas().where(table.labels(name).notna())
        spans = table.column(x).values.rank(pct=True).groupby(labels).agg(["min", "max"])
        if len(spans) > 1 and (is_subject or (spans["max"] - spans["min"]).sum() > 1.3):
            is_group = is_group or (len(spans) < FEWEST_SUBJECTS and not is_named)
            found.append(
                (not (is_subject or (is_group and is_named)), Labelling(name, len(spans), is_group))
            )
    return [own for _, own in sorted(found, key=lambda pair: pair[0])]


def groups_apart(table: Table, found: list[Labelling]) -> str | None:
    """A column that names a few groups, which share no stretch of x and so are not `found`."""
    names = (name for name in table.named("text")[:_MOST_COLUMNS] if not found)
    named = (name for name in names if TREATMENT_NAME.fullmatch(folded(name)))
    most = min(len(table) // 3, 10)
    return next((name for name in named if 2 <= len(table.cells[name].unique()) <= most), None)


def offers(found: list[Labelling], has_subject: bool, has_group: bool) -> list[Note]:
    notes = []
    subject = None if has_subject else next((own for own in found if not own.is_group), None)
    also = {"subject": subject.name} if subject and subject.size >= FEWEST_SUBJECTS else {}
    if not has_group and (group := next((own for own in found if own.is_group), None)):
        text = (
            f"{quoted(group.name)} looks like {group.size:,} groups, and they were pooled. Where "
            "they differ, the deviations may cancel."
        )
        notes.append(doubt("group", text, {"group": group.name} | also))
    if subject:
        notes.append(
            offer_of_subjects(f"{quoted(subject.name)} looks like", subject.size, subject.name)
        )
    return notes


def offer_of_subjects(opening: str, count: int, subject: str) -> Note:
    text = (
        f"{opening} {count:,} subjects or runs, and their points were taken as independent. If "
        "each has an offset or a course of its own, chance will look like a deviation."
    )
    if count < FEWEST_SUBJECTS:
        return Note("pooled", f"{text} A test by subjects needs {FEWEST_SUBJECTS} or more.")
    return doubt("subject", text, {"subject": subject})
