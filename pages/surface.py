"""Surface: where do values over two coordinates leave a reference?"""

from typing import Any

import streamlit as st

from mstest_core import InputError
from mstest_core.analysis import MATRIX, Request, analyse
from mstest_core.examples import SURFACES as EXAMPLES
from mstest_core.tables.choice import chosen_coordinates
from mstest_core.tables.matrix import looks_like_matrix
from mstest_core.tables.table import Table
from pages.parts import answer, controls, shell, tabs
from pages.parts.intervals import show_findings
from pages.parts.reading import asking, read_source, show_reading
from pages.parts.reference import SURFACES, choose_reference
from pages.parts.running import computed
from pages.parts.source import choose_source, introduce
from pages.parts.state import kept


def choose_layout(key: str, table: Table) -> dict[str, Any]:
    layouts = ["Long table", "Matrix"]
    layout = st.segmented_control(
        "The file is a",
        layouts,
        default=layouts[looks_like_matrix(table)],
        required=True,
        help="A long table has a row for each point. A matrix has labelled rows and columns.",
        **kept(f"{key}:layout"),
    )
    if layout == "Matrix":
        st.caption("x1 is the column and x2 the row. Letters and names count from 1.")
        return MATRIX
    roles = {"x": "x1, across", "x2": "x2, upwards", "y": "Value"}
    names, key = table.names, f"{key}:{hash(tuple(table.names))}"
    if len(names) < 3:
        raise InputError("A long table needs two columns of coordinates and one of values.")
    try:
        usual = chosen_coordinates(table)
    except InputError:
        usual = (names[0], names[1], names[2])
    return {
        role: st.selectbox(label, names, names.index(name), **kept(f"{key}:{role}"))
        for (role, label), name in zip(roles.items(), usual, strict=True)
    }


with shell.page():
    with st.sidebar:
        source = choose_source("surface", EXAMPLES)
    introduce(source)
    key = source.settings_key
    with asking(source):
        with st.sidebar:
            table = read_source(source)
            columns = choose_layout(source.key, table)
            spare = (
                []
                if "matrix" in columns
                else [n for n in controls.named(table, "number") if n not in columns.values()]
            )
            reference = choose_reference(source, spare, SURFACES)
            options = {"kernel": controls.choose_kernel(key)}
            alpha = controls.choose_alpha(key)
            options |= controls.choose_more(key, without=["block"])

        request = Request(source.file, table.options, **columns, **reference, options=options)
        inputs = (source.key, request)
        analysis = computed(
            "surface:analysis",
            inputs,
            "Scanning",
            lambda progress: analyse(table, request, progress),
            is_large=len(table) > 5000,
        ).at(alpha)

        answer.show_verdict(analysis.result, key, ("Fit a plane", "plane"))
        show_findings(analysis.result, (inputs, alpha))
        answer.show_downloads(analysis, residuals=False)
        st.caption(
            "The errors of neighbouring points must be independent. That is not checked here."
        )
        tabs.show_tabs(
            "surface:tab",
            {
                "Null distribution": lambda: tabs.show_null_distribution(analysis.result),
                "How the file was read": lambda: show_reading(table, analysis.account),
                "Cite and reproduce": lambda: answer.show_reproduction(source, analysis, False),
            },
        )
