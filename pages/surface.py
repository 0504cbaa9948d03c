"""Surface: where do values over two coordinates leave a reference?"""

import streamlit as st

from mstest_core import Fitted, InputError
from mstest_core.examples import SURFACES as EXAMPLES
from mstest_core.options import TEST
from mstest_core.questions import prompts, question_for
from mstest_core.questions.surface import SurfaceQuestion
from mstest_core.sample.places import plate_axes
from mstest_core.tables.choice import chosen_coordinates, plate_columns
from mstest_core.tables.shapes.matrix import holds_wells, looks_like_matrix, well_column
from mstest_core.tables.table import Table
from pages.parts import controls, tabs
from pages.parts.data_page import looked_at, show_answer, show_page, show_unjudged
from pages.parts.model_picker import choose_fitting
from pages.parts.reference_picker import choose_question, choose_reference, with_tolerance
from pages.parts.role_bar import RoleBar
from pages.parts.row_filter import in_range, without_wells
from pages.parts.settings import one_of, some_of
from pages.parts.shell import Unanswered
from pages.parts.source import Source

CAVEAT = "The errors of neighbouring points must be independent. Weak correlation goes unnoticed."


def chosen_layout(source: Source, table: Table) -> SurfaceQuestion:
    """Return the question with its columns and nothing else."""
    settings, wells = source.settings, well_column(table)
    usual = "matrix" if looks_like_matrix(table) else "wells" if wells else "long"
    layout = settings.get("layout", usual, one_of(["long", "matrix", "wells"]))
    if layout == "matrix":
        return question_for("plate", source.file, without_wells(source, table))
    if layout == "wells":
        named = [name for name in table.named("text")[:50] if holds_wells(table, name)]
        if not (wells := settings.get("x", wells, one_of(named))):
            raise InputError(
                "No column holds the names of wells, such as A1. Choose another layout."
            )
        y = settings.get("y", plate_columns(table, wells)[1], one_of(table.named("number")))
        return question_for("plate", source.file, without_wells(source, table), x=(wells,), y=(y,))
    names = table.names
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
        settings.get(role, name, one_of(names))
        for role, name in zip(("x", "x2", "y"), likely, strict=True)
    )
    ys = y, *settings.get("replicates", [], some_of(table.named("number")))
    return question_for("surface", source.file, in_range(source, table, x1), x=(x1, x2), y=ys)


def surface(source: Source, table: Table, bar: RoleBar) -> None:
    bar.question = plain = chosen_layout(source, table)
    settings, seen = source.settings, looked_at(source, plain)
    is_plate = bool(plate_axes(seen.design.coordinates))
    offered = prompts.OF_A_PLATE if is_plate else prompts.OF_A_SURFACE
    labels = {key: prompt.label for key, prompt in offered.items()}
    if not (key := choose_question(source, labels, list(labels), seen.straddles_zero)):
        if not is_plate:
            label = "Not a surface? Open it in Explore"
            st.page_link("pages/explore.py", label=label, icon=":material/arrow_back:")
        bar.show()
        return show_unjudged(source, plain, seen)
    if (prompt := offered[key]).null is None:
        across, upwards = (axis.name for axis in seen.design.coordinates)
        st.text(
            f"In a formula, x1 is {across} and x2 is {upwards}. Letters and names count from 1."
        )
    numbers = table.named("number") if plain.has_own_columns else []
    spare = [name for name in numbers if name not in plain.analysis.columns]
    row = st.container(horizontal=True, vertical_alignment="bottom")
    try:
        with row:
            chosen = choose_reference(settings, prompt, spare, "surface")
    except Unanswered as missing:
        bar.show()
        return show_unjudged(source, plain, seen, str(missing))
    counts = prompt.method_for_counts(seen.method, "null_column" in chosen)
    method = controls.chosen_method(settings, counts or prompt.method)
    with st.sidebar:
        options = controls.choose_sizes(settings, method, spare, seen.sizes if counts else None)
        options |= controls.choose_options(
            settings, TEST, "surface", method, counts or prompt.method
        )
        if isinstance(null := chosen.get("null"), Fitted):
            chosen |= choose_fitting(settings, null, spare, "surface", method)
    with row:
        chosen, options = with_tolerance(settings, chosen, options)
    bar.show(question := plain.with_changes(**chosen, options=options))
    return show_answer(source, question, tabs.OF_A_SURFACE, CAVEAT)


show_page("surface", EXAMPLES, surface, grid=True)
