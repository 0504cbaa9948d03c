"""Explore: where do my data leave this curve?"""

import streamlit as st

from mstest_core.combinations import OF_POINTS
from mstest_core.examples import EXAMPLES
from mstest_core.options import TEST
from mstest_core.questions.request import ComparisonRequest, Request
from mstest_core.tables.choice import as_probability
from mstest_core.tables.table import Table
from pages.parts import controls, tabs
from pages.parts.data_page import show_answer, show_page
from pages.parts.design import choose_groups, choose_subject
from pages.parts.models import show_models
from pages.parts.narrowing import in_range
from pages.parts.reference import GROUPS, PREDICTIONS, WHICH, choose_reference, is_asked
from pages.parts.source import Source


def explore(source: Source, table: Table) -> None:
    with st.sidebar:
        x, y = controls.choose_columns(source, table)
        ys = (y, *controls.choose_replicates(source, table, x, y))
        subject = choose_subject(source, table, x, ys)
        others = controls.spare_columns(table, x, (*ys, subject or ""))
        asked = choose_reference(source, others, dated=x in table.named("date"), may_compare=True)
        asked |= choose_groups(source, table, x, ys) if is_asked(source, GROUPS) else {}
        hidden, method = OF_POINTS if subject else [], "signed-rank"
        if is_asked(source, PREDICTIONS):
            st.caption("x is the predicted probability, and y what happened.")
            asked["null"], hidden, method = as_probability(table, x), ["method"], "binomial"
        declared = {name: own for name, own in TEST.items() if name not in hidden}
        options = controls.choose_options(source, declared, "curve", others, method)
    kind = ComparisonRequest if "group" in asked else Request
    rows = in_range(source, table, x)
    request = kind(source.file, rows, (x,), ys, **asked, options=options, subject=subject)
    if is_asked(source, WHICH):
        show_models(source, request)
    else:
        show_answer(source, request, tabs.OF_SUBJECTS if subject else tabs.OF_A_CURVE)


show_page("explore", EXAMPLES, explore)
