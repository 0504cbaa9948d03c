"""The choice of some of a table's rows, and of some of a plate's wells."""

from dataclasses import replace

import streamlit as st

from mstest_core.questions.base import Question
from mstest_core.tables.options import ReadOptions
from mstest_core.tables.shapes.parts import where, within, without
from mstest_core.tables.table import Table
from pages.parts.controls import widget
from pages.parts.settings import as_text, as_texts, one_of
from pages.parts.source import Source
from pages.parts.state import remember

_MOST_VALUES = 1000


def chosen_rows(source: Source, table: Table) -> Table:
    """Return the rows that are chosen. A range has to wait for the choice of x."""
    settings = source.settings
    left_out, conditions = (settings.get(name, [], as_texts) for name in ("leave_out", "only"))
    if name := settings.get("where", None, one_of(table.names)):
        conditions += [f"{name}={value}" for value in settings.get("is", [], as_texts)]
    inputs = (source.key, table.options, left_out, conditions)
    return remember(
        f"{source.page}:rows", inputs, lambda: where(without(table, left_out), conditions)
    )


def in_range(source: Source, table: Table, x: str | None) -> Table:
    text = source.settings.get("x_range", "", as_text).strip()
    inputs = (source.key, table.options, x, text)
    return remember(f"{source.page}:range", inputs, lambda: within(table, x, text))


def without_wells(source: Source, table: Table) -> Table:
    """Return the plate, with the wells to be left out among its options."""
    table = in_range(source, table, None)
    if not (wells := source.settings.get("leave_out_wells", "", as_text).strip()):
        return table
    return replace(table, options=replace(table.options, leave_out_wells=wells))


def edit_rows(source: Source, table: Table, question: Question | None) -> None:
    """Draw the widgets that choose rows or wells."""
    declared, settings = ReadOptions.declared(), source.settings
    is_plate = question is not None and question.analysis.question == "plate"
    places = iter(st.columns(4, vertical_alignment="bottom"))
    if source.page != "check":  # which has no one x
        with next(places):
            name = "leave_out_wells" if is_plate else "x_range"
            widget(settings, name, declared[name])
    with next(places):
        widget(settings, "leave_out", declared["leave_out"])
    with next(places):
        label = declared["where"].label
        column = settings.select("where", label, table.names, None, placeholder="Any column")
    if column is not None:
        choices = list(table.labels(column).dropna().unique()[:_MOST_VALUES])
        more = {"accept_new_options": True} if len(choices) == _MOST_VALUES else {}
        with next(places):
            settings.several("is", "is", choices, [], **more)
