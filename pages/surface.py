"""Surface: where do values over two coordinates leave a reference?"""

import streamlit as st

from mstest_core import InputError
from mstest_core.examples import SURFACES as EXAMPLES
from mstest_core.options import TEST
from mstest_core.questions.request import MatrixRequest, SurfaceRequest
from mstest_core.tables.choice import chosen_coordinates
from mstest_core.tables.matrix import looks_like_matrix
from mstest_core.tables.table import Table
from pages.parts import controls, tabs
from pages.parts.data_page import show_answer, show_page
from pages.parts.reference import SURFACES, choose_reference
from pages.parts.source import Source
from pages.parts.state import kept

CAVEAT = "The errors of neighbouring points must be independent. That is not checked here."


def choose_layout(key: str, table: Table) -> list[str]:
    """x1, x2 and the values; nothing for a matrix."""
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
        return []
    roles = {"x": "x1, across", "x2": "x2, upwards", "y": "Value"}
    names, key = table.names, f"{key}:{hash(tuple(table.names))}"
    if len(names) < 3:
        raise InputError("A long table needs two columns of coordinates and one of values.")
    try:
        usual = chosen_coordinates(table)
    except InputError:
        usual = (names[0], names[1], names[2])
    return [
        st.selectbox(label, names, names.index(name), **kept(f"{key}:{role}"))
        for (role, label), name in zip(roles.items(), usual, strict=True)
    ]


def surface(source: Source, table: Table) -> None:
    with st.sidebar:
        columns = choose_layout(source.key, table)
        spare = [name for name in table.named("number") if columns and name not in columns]
        asked = choose_reference(source, spare, SURFACES)
        asked["options"] = controls.choose_options(source.settings_key, TEST, "surface")
    request = (
        SurfaceRequest(source.file, table, tuple(columns[:2]), columns[2], **asked)
        if columns
        else MatrixRequest(source.file, table, **asked)
    )
    show_answer(source, request, tabs.OF_A_SURFACE, CAVEAT)


show_page("surface", EXAMPLES, surface)
