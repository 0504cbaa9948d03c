"""The choice of the subjects, and of two groups to compare."""

import re
from collections.abc import Sequence
from typing import Any

import streamlit as st

from mstest_core import InputError
from mstest_core.labels import x_text
from mstest_core.tables.labelling import Labelling, labellings, labels_of
from mstest_core.tables.options import COLUMNS, EACH_X, ROW_ORDER
from mstest_core.tables.table import Table
from pages.parts.source import Source
from pages.parts.state import kept, remember

_WORDS = {
    COLUMNS: "Each column of y",
    ROW_ORDER: "Each curve, as the rows list them",
    EACH_X: "Each x: one preparation, read repeatedly",
}
_MOST_LEVELS = 200
_BASELINE = re.compile(
    "(control|ctrl|placebo|vehicle|sham|untreated|wt|wild|baseline)", re.IGNORECASE
)


def _columns(
    source: Source, table: Table, x: str | None, ys: Sequence[str], is_group: bool
) -> list[str]:
    """The likelier first."""
    inputs = (source.key, table.options, x, tuple(ys))
    found: list[Labelling] = remember("labellings", inputs, lambda: labellings(table, x, (x, *ys)))
    likely = [own.name for own in sorted(found, key=lambda own: own.is_group != is_group)]
    return likely + [name for name in table.names[:_MOST_LEVELS] if name not in (x, *ys, *likely)]


def choose_subject(source: Source, table: Table, x: str | None, ys: Sequence[str]) -> str | None:
    words = [word for word in _WORDS if word != COLUMNS or ys[1:]]
    choices = _columns(source, table, x, ys, is_group=False) + words
    if source.example and source.example.subject in choices:
        st.session_state.setdefault(f"{source.key}:subject", source.example.subject)
    return st.selectbox(
        "Subject",
        choices,
        None,
        lambda name: _WORDS.get(name, name),
        placeholder="None: all points are independent",
        help="For repeated measurements: what names the person, run or preparation of each row.",
        **kept(f"{source.key}:subject"),
    )


def choose_groups(source: Source, table: Table, x: str | None, ys: Sequence[str]) -> dict[str, Any]:
    """As arguments of a comparison's request."""
    if not (choices := [COLUMNS] * bool(ys[1:]) + _columns(source, table, x, ys, is_group=True)):
        raise InputError(
            "There is no column that could name the groups. If each group has a column of its own, "
            "add the second under More columns of y."
        )
    group = st.selectbox(
        "Groups", choices, format_func=lambda n: _WORDS.get(n, n), **kept(f"{source.key}:group")
    )
    labels = (
        ys if group == COLUMNS else labels_of(table, group).dropna().drop_duplicates().sort_values()
    )
    names, key = list(map(x_text, labels[:_MOST_LEVELS])), f"{source.key}:{group}"
    if len(names) < 2:
        return {"group": group}
    usual = next((place for place, name in enumerate(names) if _BASELINE.match(name)), 0)
    first = st.selectbox("First group, the baseline", names, usual, **kept(f"{key}:first"))
    others = [name for name in names if name != first]
    second = (
        st.selectbox("Second group", others, **kept(f"{key}:second")) if others[1:] else others[0]
    )
    return {"group": group, "levels": (first, second)}
