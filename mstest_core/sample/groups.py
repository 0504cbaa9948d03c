"""Two groups as they were measured. Their sample holds the differences."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from mstest_core.arrays import Bools, Floats, Ints
from mstest_core.curves.scatter import rounding_step
from mstest_core.errors import InputError, counted, first_few, folded, printable, quoted
from mstest_core.labels import x_text
from mstest_core.notes import Doubt, Note, Notes, Remark
from mstest_core.sample.coordinate import Coordinate
from mstest_core.sample.inputs import as_axis, name_of
from mstest_core.sample.rows import MIN_POINTS, TooFewPoints, complete_rows, limits_in
from mstest_core.sample.subjects import (
    by_row_order,
    codes_of,
    names_of_subjects,
    stacked,
    subjects_of,
)
from mstest_core.tables.options import COLUMNS
from mstest_core.tables.replicates import stems_of


@dataclass(frozen=True)
class Misspelt(Doubt):
    """A group that was left out differs from one that was compared in case or spacing alone."""

    topic = "spelling"
    advice = "Its rows were left out. If so, spell them alike in the file."
    left_out: str
    compared: str

    @property
    def observation(self) -> str:
        return f"Is {quoted(self.left_out)} the same group as {quoted(self.compared)}?"


@dataclass(frozen=True, eq=False)
class Groups:
    """All points of both, sorted by x."""

    levels: tuple[str, ...]  # their labels, as text
    names: tuple[str, str]  # as they stand in a sentence
    x: Coordinate
    y: Floats
    y_name: str
    second: Bools
    subjects: Ints | None
    likely_subjects: Ints  # as the order of the rows suggests them
    limits: Ints | None  # as in `Residuals`
    subject_names: list[Any]
    design: str = ""  # its name in `settings`
    text: str = ""  # how they were compared
    exact: bool = True

    @cached_property
    def step(self) -> float:
        """The step to which the readings are rounded, or 0."""
        return rounding_step(self.y)

    @cached_property
    def are_coarse(self) -> bool:
        """Whether half of the readings lie within a step of their median, as yes and no do."""
        usual_distance = np.median(np.abs(self.y - np.median(self.y)))
        return self.step > 0 and round(usual_distance / self.step) <= 1


def groups_in(x: Any, y: Any, group: Any, subject: Any, levels: Any) -> tuple[Groups, list[Note]]:
    if isinstance(group, str) and group == COLUMNS:
        x, y, group = stacked(x, y)
        if not isinstance(subject, str | None):
            subject = pd.concat([pd.Series(subject)] * group.nunique())
        subject = group if isinstance(subject, str) and subject == COLUMNS else subject
        stems = stems_of(list(map(str, group.unique())))
        if stems and not (pd.api.types.is_list_like(levels) and {*levels} & stems.keys()):
            group = group.map(stems)
    whole, (codes, names) = as_axis(x), codes_of(group, "group")
    subjects = subjects_of(subject, whole)
    if subjects is not None and len(subjects) == len(codes):  # its group may be written only once
        by_subject = pd.Series(codes).groupby(subjects)
        only = by_subject.transform("min").where(
            by_subject.transform("min") == by_subject.transform("max")
        )
        codes = np.where(np.isnan(codes), only, codes)
    rows, notes = complete_rows({"x": whole}, y, 0, None, {}, group=codes, subject=subjects)
    chosen = _chosen(names, levels)
    if len(names) > 2:
        notes += _on_the_others(names, chosen)
    rows = rows[rows["group"].isin(chosen)]
    shown = tuple(printable(x_text(names[code]))[:60] for code in chosen)
    if isinstance(names[chosen[0]], int | float):  # "1 differs from 0" would puzzle
        shown = tuple(f"{name_of(group, 'group')} {name}" for name in shown)
    for code, name in zip(chosen, shown, strict=True):
        if (rows["group"] == code).sum() < MIN_POINTS:
            raise TooFewPoints(f"There are too few complete rows in the group {quoted(name)}.")
    values, limits = _at_one_limit(rows["y"].to_numpy(), limits_in(rows))
    groups = Groups(
        tuple(x_text(names[code]) for code in chosen),
        (shown[0], shown[1]),
        Coordinate.of(rows["x"], name_of(x, "x"), whole.min()),
        values,
        name_of(y, "y"),
        (rows["group"] == chosen[1]).to_numpy(),
        None if subject is None else rows["subject"].to_numpy(np.int64),
        by_row_order(whole)[rows.index],
        limits,
        names_of_subjects(subject),
    )
    return groups, notes


def _on_the_others(names: list[Any], chosen: list[int]) -> Notes:
    """Yield the note on the groups that were left out, and a doubt if one looks like a misprint."""
    others = [x_text(name) for code, name in enumerate(names) if code not in chosen]
    text = f"Left out {counted(len(others), 'other group')}: {first_few(map(quoted, others), 5)}."
    yield Remark(f"{text} If you compare several pairs, divide α by their number.")
    compared = {folded(x_text(names[code])): x_text(names[code]) for code in chosen}
    for other in [other for other in others if folded(other) in compared][:1]:
        yield Misspelt(other, compared[folded(other)])


def _at_one_limit(y: Floats, limits: Ints | None) -> tuple[Floats, Ints | None]:
    """Return the readings with all beyond the strictest limit set to it, so that the groups of one
    law still have one."""
    if limits is None:
        return y, None
    low, high = y[limits < 0].max(initial=-np.inf), y[limits > 0].min(initial=np.inf)
    return np.clip(y, low, high), np.select([y < low, y > high], [-1, 1], limits)


def _chosen(names: list[Any], levels: Any) -> list[int]:
    listed = first_few(map(quoted, names), 8)
    if len(names) < 2:
        raise InputError(
            f"There must be two groups to compare, but there is only {listed or 'none'}."
        )
    if levels is None and len(names) > 2:
        raise InputError(f"There are {len(names):,} groups: {listed}. Choose two as the levels.")
    levels = names if levels is None else levels
    if not pd.api.types.is_list_like(levels, allow_sets=False) or len(levels := list(levels)) != 2:
        raise InputError(f"The levels must be two of the groups: {listed}.")
    texts = list(map(x_text, names))
    for level in levels:
        if level not in names and x_text(level) not in texts:
            raise InputError(f"There is no group {quoted(level)}. The groups are {listed}.")
    chosen = [names.index(one) if one in names else texts.index(x_text(one)) for one in levels]
    if chosen[0] == chosen[1]:
        raise InputError(f"Both levels are {quoted(levels[0])}. Choose two of {listed}.")
    return chosen
