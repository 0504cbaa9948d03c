"""Explore: where do my data leave this curve?"""

import streamlit as st

from mstest_core.examples import EXAMPLES
from mstest_core.options import TEST
from mstest_core.questions.request import Request
from mstest_core.tables.table import Table
from pages.parts import controls, tabs
from pages.parts.data_page import show_answer, show_page
from pages.parts.models import show_models
from pages.parts.narrowing import in_range
from pages.parts.reference import choose_reference, is_comparing
from pages.parts.source import Source


def explore(source: Source, table: Table) -> None:
    with st.sidebar:
        x, y = controls.choose_columns(source, table)
        ys = (y, *controls.choose_replicates(source, table, x, y))
        others = controls.spare_columns(table, x, ys)
        reference = choose_reference(
            source, others, dated=x in table.named("date"), may_compare=True
        )
        options = controls.choose_options(source.settings_key, TEST, "curve")
    request = Request(
        source.file, in_range(source, table, x), (x,), ys, **reference, options=options
    )
    if is_comparing(source):
        show_models(source, request)
    else:
        show_answer(source, request, tabs.OF_A_CURVE)


show_page("explore", EXAMPLES, explore)
