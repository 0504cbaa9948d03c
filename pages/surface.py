"""Surface: where do values over two coordinates leave a reference?"""

from dataclasses import replace

import streamlit as st

from mstest_core import InputError
from mstest_core.examples import SURFACES as EXAMPLES
from mstest_core.options import TEST
from mstest_core.questions.request import MatrixRequest, Request, SurfaceRequest
from mstest_core.tables.choice import chosen_coordinates, plate_columns
from mstest_core.tables.shapes.matrix import looks_like_matrix, well_column
from mstest_core.tables.table import Table
from pages.parts import controls, tabs
from pages.parts.data_page import show_answer, show_page
from pages.parts.fitting import SURFACES
from pages.parts.narrowing import in_range
from pages.parts.reference import choose_reference
from pages.parts.source import Source
from pages.parts.state import kept

CAVEAT = "The errors of neighbouring points must be independent. Weak correlation goes unnoticed."


def choose_request(source: Source, table: Table) -> Request:
    """With its columns alone."""
    wells = well_column(table)
    layouts = ["Long table", "Matrix", *["List of wells"] * bool(wells)]
    key = f"{source.key}:{hash(tuple(table.names))}"
    layout = st.segmented_control(
        "The file is a",
        layouts,
        default="Matrix" if looks_like_matrix(table) else layouts[-1] if wells else layouts[0],
        required=True,
        help="A long table has a row for each point. A matrix has labelled rows and columns.",
        **kept(f"{key}:layout"),
    )
    if layout == "Matrix":
        st.caption("x1 is the column and x2 the row. Letters and names count from 1.")
        return MatrixRequest(source.file, in_range(source, table, None))
    if wells and layout == "List of wells":
        numbers, usual_y = table.named("number"), plate_columns(table, wells)[1]
        y = st.selectbox("Value", numbers, numbers.index(usual_y), **kept(f"{key}:well value"))
        return MatrixRequest(source.file, in_range(source, table, None), wells=(wells, y))
    roles, names = {"x": "x1, across", "x2": "x2, upwards", "y": "Value"}, table.names
    if len(names) < 3:
        raise InputError("A long table needs two columns of coordinates and one of values.")
    try:
        usual = chosen_coordinates(table)
    except InputError:
        usual = (names[0], names[1], names[2])
    x1, x2, y = (
        st.selectbox(label, names, names.index(name), **kept(f"{key}:{role}"))
        for (role, label), name in zip(roles.items(), usual, strict=True)
    )
    return SurfaceRequest(source.file, in_range(source, table, x1), (x1, x2), (y,))


def surface(source: Source, table: Table) -> None:
    with st.sidebar:
        request = choose_request(source, table)
        is_long = not isinstance(request, MatrixRequest)
        spare = [name for name in table.named("number") if is_long and name not in request.columns]
        reference = choose_reference(source, spare, SURFACES)
        options = controls.choose_options(source, TEST, "surface", spare)
    show_answer(source, replace(request, **reference, options=options), tabs.OF_A_SURFACE, CAVEAT)


show_page("surface", EXAMPLES, surface, grid=True)
