"""Surface: where do values over two coordinates leave a reference?"""

from dataclasses import replace

import streamlit as st

from mstest_core import Fitted, InputError
from mstest_core.combinations import METHODS
from mstest_core.examples import SURFACES as EXAMPLES
from mstest_core.options import TEST
from mstest_core.questions.request import MatrixRequest, Request, SurfaceRequest
from mstest_core.sample.places import plate_axes
from mstest_core.tables.choice import chosen_coordinates, plate_columns
from mstest_core.tables.shapes.matrix import looks_like_matrix, well_column
from mstest_core.tables.table import Table
from pages.parts import controls, offers, tabs
from pages.parts.data_page import looked_at, show_answer, show_page, show_unjudged
from pages.parts.fitting import choose_fitting
from pages.parts.narrowing import in_range
from pages.parts.reference import choose_question, choose_reference
from pages.parts.shell import Unanswered
from pages.parts.source import Source

CAVEAT = "The errors of neighbouring points must be independent. Weak correlation goes unnoticed."
QUESTIONS = {
    "constant": "Is it constant?",
    "plane": "Is it a plane?",
    "zero": "Is it zero?",
    "known": "Does it follow a surface that I know?",
}


def choose_request(source: Source, table: Table) -> Request:
    """With its columns alone."""
    settings, wells = source.settings, well_column(table)
    layouts = {"long": "Long table", "matrix": "Matrix"} | (
        {"wells": "List of wells"} if wells else {}
    )
    usual = "matrix" if looks_like_matrix(table) else "wells" if wells else "long"
    text = "A long table has a row for each point. A matrix has labelled rows and columns."
    layout = settings.pills("layout", "The file is a", layouts, usual, help=text)
    if layout == "matrix":
        return MatrixRequest(source.file, in_range(source, table, None))
    if wells and layout == "wells":
        y = settings.select("y", "Value", table.named("number"), plate_columns(table, wells)[1])
        return MatrixRequest(source.file, in_range(source, table, None), wells=(wells, y))
    roles, names = {"x": "Across", "x2": "Upwards", "y": "Value"}, table.names
    if len(names) < 3:
        raise InputError(
            "A surface needs two columns of coordinates and one of values. For one series, go to "
            "Explore."
        )
    try:
        likely = chosen_coordinates(table)
    except InputError:
        likely = (names[0], names[1], names[2])
    x1, x2, y = (
        settings.select(*role, names, name)
        for role, name in zip(roles.items(), likely, strict=True)
    )
    return SurfaceRequest(source.file, in_range(source, table, x1), (x1, x2), (y,))


def surface(source: Source, table: Table) -> None:
    with st.sidebar:
        plain = choose_request(source, table)
    settings, seen = source.settings, looked_at(source, plain)
    is_plate = bool(plate_axes(seen.design.coordinates))
    questions = QUESTIONS | ({"constant": "Which wells are off?"} if is_plate else {})
    if not (
        question := choose_question(settings, questions, "zero" if seen.straddles_zero else None)
    ):
        if not is_plate:
            st.page_link(
                "pages/explore.py",
                label="Not a surface? Open it in Explore",
                icon=":material/arrow_back:",
            )
        return show_unjudged(source, plain, seen)
    if question == "known":
        across, upwards = (own.name for own in seen.design.coordinates)
        st.text(
            f"In a formula, x1 is {across} and x2 is {upwards}. Letters and names count from 1."
        )
    is_long = not isinstance(plain, MatrixRequest)
    spare = [name for name in table.named("number") if is_long and name not in plain.columns]
    try:
        asked = choose_reference(settings, question, spare, "surface")
    except Unanswered as missing:
        return show_unjudged(source, plain, seen, str(missing))
    counts = None if question == "zero" or "null_column" in asked else seen.method
    usual = counts or ("combined" if is_plate and question == "constant" else None)
    method = controls.chosen_method(settings, usual)
    with st.sidebar:
        options = controls.choose_sizes(settings, method, spare, seen.sizes if counts else None)
        options |= controls.choose_options(settings, TEST, "surface", method, usual)
        if isinstance(null := asked.get("null"), Fitted):
            asked |= choose_fitting(settings, null, spare, "surface", METHODS[method].counts)
    offers.show_method(method, options, counts)
    return show_answer(source, replace(plain, **asked, options=options), tabs.OF_A_SURFACE, CAVEAT)


show_page("surface", EXAMPLES, surface, grid=True)
