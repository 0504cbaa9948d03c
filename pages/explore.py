"""Explore: where do my data leave this curve?"""

import streamlit as st

from mstest_core.analysis import Request, analyse
from mstest_core.examples import EXAMPLES
from mstest_core.inference.result import evidence_of
from mstest_core.present.scale_map import scale_figure, scale_map
from mstest_core.present.small_figures import null_figure
from mstest_core.present.summary import key_figures
from pages.parts import answer, controls, shell
from pages.parts.intervals import show_intervals
from pages.parts.reading import asking, read_source, show_reading
from pages.parts.running import computed
from pages.parts.source import choose_source, introduce
from pages.parts.state import remember

with shell.page():
    with st.sidebar:
        source = choose_source("explore", EXAMPLES)
    introduce(source)
    with asking(source):
        with st.sidebar:
            table = read_source(source)
            x, y = controls.choose_columns(source, table)
            reference = controls.choose_reference(source, table, x, y)
            options = {"kernel": controls.choose_kernel(source.settings_key)}
            alpha = controls.choose_alpha(source.settings_key)
            options |= controls.choose_more(source.settings_key)

        request = Request(source.file, table.options, x, y, **reference, options=options)
        inputs = (source.key, request)  # without alpha, so that a new one needs no new scan
        analysis = computed(
            "explore:analysis",
            inputs,
            "Scanning",
            lambda progress: analyse(table, request, progress),
        ).at(alpha)
        result = analysis.result

        with st.container():
            answer.show_verdict(result)
        with st.container():
            residuals = show_intervals(result, (inputs, alpha))
        answer.show_downloads(analysis, residuals)
        st.caption(key_figures(result))

        scales, null, file, again = st.tabs(
            ["Scale map", "Null distribution", "How the file was read", "Cite and reproduce"],
            key="explore:tab",
            on_change="rerun",
        )
        if scales.open:
            with scales:
                st.caption(
                    "Every interval, by where it lies and how many points it holds. Deeper colour "
                    "is stronger evidence; the segments above lie along the outline's lower edge."
                )
                cells = remember("explore:scales", inputs, lambda: scale_map(evidence_of(result)))
                shell.chart(scale_figure(result, cells), "The score of each interval")
        if null.open:
            with null:
                st.caption(
                    "The largest score when the residuals' signs are flipped at random. The data "
                    "leave the reference if their own largest score lies beyond κ."
                )
                figure = null_figure(
                    result.null_distribution, result.critical_value, result.statistic
                )
                shell.chart(figure, "The observed statistic against its null distribution")
        if file.open:
            with file:
                show_reading(table, analysis.account)
        if again.open:
            with again:
                answer.show_reproduction(source, analysis, residuals)
