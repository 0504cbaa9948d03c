"""Explore: where do my data leave this curve?"""

import streamlit as st

from mstest_core.analysis import Request, analyse
from mstest_core.examples import EXAMPLES
from pages.parts import answer, controls, shell, tabs
from pages.parts.intervals import show_findings
from pages.parts.reading import asking, read_source, show_reading
from pages.parts.reference import choose_reference
from pages.parts.running import computed
from pages.parts.source import choose_source, introduce

with shell.page():
    with st.sidebar:
        source = choose_source("explore", EXAMPLES)
    introduce(source)
    key = source.settings_key
    with asking(source):
        with st.sidebar:
            table = read_source(source)
            x, y = controls.choose_columns(source, table)
            others = controls.spare_columns(table, x, y)
            reference = choose_reference(source, others, dated=table.kinds.get(x or "") == "date")
            options = {"kernel": controls.choose_kernel(key)}
            alpha = controls.choose_alpha(key)
            options |= controls.choose_more(key)

        request = Request(source.file, table.options, x, y, **reference, options=options)
        inputs = (source.key, request)  # without alpha, so that a new one needs no new scan
        analysis = computed(
            "explore:analysis",
            inputs,
            "Scanning",
            lambda progress: analyse(table, request, progress),
            is_large=len(table) > 3000,
        ).at(alpha)
        result = analysis.result

        answer.show_verdict(result, key)
        residuals = show_findings(result, (inputs, alpha))
        answer.show_downloads(analysis, residuals)
        tabs.show_tabs(
            "explore:tab",
            {
                "Scale map": lambda: tabs.show_scale_map(result, inputs),
                "Null distribution": lambda: tabs.show_null_distribution(result),
                "Assumptions": lambda: tabs.show_checks(result),
                "How the file was read": lambda: show_reading(table, analysis.account),
                "Cite and reproduce": lambda: answer.show_reproduction(source, analysis, residuals),
            },
        )
