"""The columns' roles on Check a model: as the settings give them, and as Change edits them."""

from functools import partial
from typing import Any

import streamlit as st

from mstest_core.check_options import CHECK, COLUMN_OPTIONS
from mstest_core.questions.base import Question
from mstest_core.questions.model_check.roles import GivenRoles
from mstest_core.tables.selection import possible_ys
from mstest_core.tables.table import Table
from pages.parts.role_editor import bound_to
from pages.parts.settings import Settings, as_texts, one_of, some_of
from pages.parts.source import Source

_NONE = ""


def given_roles(settings: Settings, table: Table) -> GivenRoles:
    prediction = settings.get("prediction", None, one_of([_NONE, *table.named("number")]))
    return GivenRoles(
        settings.get("y", None, one_of(possible_ys(table))),
        prediction,
        settings.get("predictors", None, some_of(table.names)),
        settings.get("subject", _NONE, one_of([_NONE, *table.names])) or None,
        settings.get("terms", [], as_texts),
    )


def given_columns(settings: Settings, table: Table) -> dict[str, Any]:
    """Return the columns of the residuals and of the intervals' ends, or None for each."""
    check = one_of([_NONE, *table.named("number")])
    return {name: settings.get(name, _NONE, check) or None for name in COLUMN_OPTIONS}


def edit_check_roles(source: Source, table: Table, question: Question | None) -> None:
    """Draw a list for each role. Without a question, they show what has been chosen so far."""
    settings, given = source.settings, given_roles(source.settings, table)
    roles: dict[str, Any] = given._asdict() | given_columns(settings, table)
    if question:
        analysis = question.analysis
        roles |= {"y": analysis.y[0], "prediction": analysis.null_column, "predictors": analysis.x}
        roles |= analysis.option_columns
    numbers = table.named("number")
    lists = {
        "y": ("Outcome", possible_ys(table), "Not chosen"),
        "prediction": ("Prediction", numbers, "None: fit a regression"),
        **{name: (CHECK[name].label, numbers, "None") for name in COLUMN_OPTIONS},
        "subject": ("Subject", table.names, "None: independent rows"),
    }
    with st.container(horizontal=True):
        for role, (label, names, absent) in lists.items():
            labels = {_NONE: absent} | {name: name for name in names}
            st.selectbox(
                label,
                labels,
                format_func=labels.__getitem__,
                width=210,
                **bound_to(settings, role, roles[role] or _NONE, partial(_taking_up, role)),
            )
    chosen = list(roles["predictors"] or ())
    changes = bound_to(settings, "predictors", chosen, lambda names: {"predictors": names})
    st.multiselect("Predictors", table.names, placeholder="None", **changes)


def _taking_up(role: str, name: str) -> dict[str, Any]:
    """Return the settings that give the column this role."""
    values: dict[str, Any] = {role: name}
    if name and role in ("lower", "upper"):
        values["target"] = "intervals"
    if role in ("prediction", "residual"):  # one stands in place of the other
        return {"prediction": _NONE, "residual": _NONE} | values
    return values
