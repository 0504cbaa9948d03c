"""The paper's example: signed ranks against the Gaussian test, under heavy tails."""

from functools import partial

import streamlit as st

from mstest_core.report.figures import style
from mstest_core.teaching import lesson_figures, lessons
from pages.parts import shell
from pages.parts.progress import computed
from pages.parts.state import assign, shared

TITLES = {"signed-rank": "Figure 2(a): signed ranks", "gaussian": "Figure 2(b): the Gaussian test"}
NAMES = {"signed-rank": "Signed ranks", "gaussian": "Gaussian test"}
RUNS = 300

with shell.page():
    shell.headline(
        "Under heavy tails, the Gaussian test takes outliers for deviations",
        "The setting of Rohde (2008), section 4: 100 points, t₃ errors, α = 0.1. The paper gives "
        "neither its curve nor its data, so the curve is ours.",
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        run = st.number_input(
            "Sample", 0, 10**6, lessons.FIRST_WITH_FALSE_DISCOVERY, width=140, **shared("sample")
        )
        st.button("Draw a new sample", on_click=assign, args=({"sample": run % 10**6 + 1},))
        st.button(f"Tally {RUNS} samples", on_click=assign, args=({"tally": True},))
        tallied = st.toggle("Show the tally", **shared("tally"))

    key_result = st.container()
    x, y, results = computed("paper:sample", run, "Testing", lambda _: lessons.paper_sample(run))
    data, *panels = st.columns(3)
    with data:
        st.markdown("**Figure 1: the data**")
        shell.chart(
            lesson_figures.truth_figure(x, y, lessons.PAPER, 360), "The data and the true curve"
        )
    for panel, (method, result) in zip(panels, results.items(), strict=True):
        with panel:
            st.markdown(f"**{TITLES[method]}**")
            false = lessons.false_discoveries(result)
            figure = lesson_figures.stack_figure(
                result.intervals, false, ("True", "False"), (style.CURVE, style.SIDES["above"]), 360
            )
            shell.chart(figure, "Minimal intervals, with false discoveries marked", key=method)
    st.caption(
        "A discovery is false if the true curve is zero throughout the interval. The page opens on "
        "the first sample that has one; the tally shows how rare they are. Signed ranks need "
        "longer intervals, and so rarely err on zero stretches as short as these."
    )

    rows = {
        method: {
            "κ in this sample": f"{result.critical_value:.4f}",
            "κ in the paper": f"{lessons.PAPER_CRITICAL_VALUES[method]:.4f}",
            "Difference": f"{result.critical_value - lessons.PAPER_CRITICAL_VALUES[method]:+.4f}",
        }
        for method, result in results.items()
    }
    with key_result.container(horizontal=True):
        for method, result in results.items():
            false = lessons.false_discoveries(result).sum()
            st.metric(f"{NAMES[method]}: false discoveries in this sample", false, border=True)
    if tallied:
        with key_result:
            tally = computed("paper:tally", RUNS, "Tallying", partial(lessons.tally, RUNS))
        with key_result.container(horizontal=True):
            for row in tally.itertuples():
                rows[row.Index]["Mean κ (sd)"] = f"{row.kappa:.2f} ({row.kappa_sd:.2f})"
                label = f"{NAMES[row.Index]}: samples with a false discovery"
                st.metric(label, f"{round(row.false * RUNS)} of {RUNS}", border=True)
    st.table([{"Test": NAMES[method], **row} for method, row in rows.items()])
    st.caption(
        "Our critical values follow the paper's printed definitions and differ from its own by "
        "more than chance explains. We have not found the cause, and have not tuned towards them."
    )
