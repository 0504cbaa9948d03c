"""Power lab: how often does each test find a signal, and how often one that is not there?"""

from dataclasses import replace

import streamlit as st

from mstest_core import Scenario, points_needed, power_study
from mstest_core.combinations import OF_ERRORS
from mstest_core.report.files import csv_bytes
from mstest_core.teaching import lesson_figures, study_figures
from mstest_core.teaching.laws import law_from
from mstest_core.teaching.power import MOST_SCANNED_IN_FULL
from mstest_core.teaching.scenarios import DENSITIES, SHAPES
from pages.parts import shell
from pages.parts.progress import computed
from pages.parts.state import shared
from pages.parts.tabs import show_tabs

ERRORS = {
    "t3": "Student t₃ (heavy tails)",
    "normal": "Normal",
    "laplace": "Laplace",
    "logistic": "Logistic",
    "cauchy": "Cauchy (very heavy tails)",
    "funnel": "Funnel (uneven spread)",
    "skewed": "Skewed (breaks signed ranks)",
    "ar:0.5": "Correlated (breaks them all)",
}
HEIGHT = "In standard deviations of the errors. For Cauchy errors, which have none, their scale."
SIZES = [20, 30, 40, 60, 80, 100, 150, 200, 300, 400, 500, 700, 1000, 1500, 2000, 5000]
TESTS = ["signed-rank", "sign", "gaussian"]
KERNELS = [
    "epanechnikov",
    "rectangular",
    "triangular",
    "holder:0.5",
    "holder:1.5",
    "holder:2",
    "sobolev:4",
]


def spread_of(errors: str) -> float:
    return law_from(errors).sd or 1.0


def preview(scenario: Scenario) -> None:
    """Draw one sample of what the open tab is about."""
    with st.sidebar:
        figure = lesson_figures.truth_figure(*scenario.sample(), scenario, 190)
        shell.chart(figure.update_layout(showlegend=False), "One sample of the scenario")


def curves(scenario: Scenario, alpha: float) -> None:
    with st.container(horizontal=True):
        methods = st.pills(
            "Tests", OF_ERRORS, selection_mode="multi", default=TESTS, **shared("tests")
        )
        kernels = st.multiselect("Kernels", KERNELS, KERNELS[:1], **shared("kernels"))
        runs = st.selectbox("Samples for each point", [100, 200, 1000], 1, **shared("runs"))
    preview(scenario)
    heights = [scenario.height * step / 4 for step in range(5)]
    table = computed(
        "power:curves",
        (scenario, alpha, methods, kernels, runs),
        "Simulating",
        lambda progress: power_study(
            scenario,
            heights=heights,
            methods=methods,
            kernels=kernels,
            alpha=alpha,
            runs=runs,
            n_resamples=round(20 / alpha) - 1,
            scan="sparse" if scenario.n > MOST_SCANNED_IN_FULL else "auto",
            progress=progress,
        ),
    )
    for row in study_figures.overshooting(table, alpha).itertuples():
        st.warning(
            f"With no signal at all, the {row.method} test ({row.kernel}) rejects {row.power:.0%} "
            f"of samples instead of {alpha:.0%}. Its power here is no evidence.",
            icon=":material/warning:",
        )
    shown = table.assign(height=table["height"] / spread_of(scenario.errors))
    title = "Height of the signal, in standard deviations (at 0: the level)"
    figure = study_figures.power_figure(shown, "height", title, ("α", alpha))
    shell.chart(figure, "Level and power of each test")
    st.caption(
        "Bands are 95% intervals. The Gaussian test is told the errors' true spread, where they "
        "have one."
    )
    shell.download("The table as CSV", lambda: csv_bytes(table), "power.csv", "text/csv")


def planning(scenario: Scenario, alpha: float) -> None:
    with st.container(horizontal=True):
        height = st.number_input(
            "Height to find",
            0.1,
            20.0,
            1.0,
            0.1,
            help=HEIGHT,
            **shared("find"),
        )
        power = st.selectbox("Wanted power", [0.5, 0.8, 0.9, 0.95], 1, **shared("power"))
        method = st.selectbox("Test", OF_ERRORS, **shared("test"))
    wanted = replace(scenario, height=height * spread_of(scenario.errors), n=100)
    needed = computed(
        "power:planning",
        (wanted, alpha, power, method),
        "Trying sample sizes",
        lambda progress: points_needed(
            wanted, power=power, method=method, alpha=alpha, progress=progress
        ),
    )
    preview(replace(wanted, n=min(needed.n or 2000, 2000)))
    size = "More than 20,000" if needed.n is None else f"About {needed.n:,}"
    st.markdown(
        f"#### {size} points find this {scenario.shape} in {power:.0%} of samples.", anchors=False
    )
    if needed.level > 2 * alpha:
        st.warning(
            f"But with no signal this test rejects {needed.level:.0%} of samples, so do not plan "
            f"with it."
        )
    figure = study_figures.power_figure(needed.tried, "n", "Points", ("wanted", power))
    shell.chart(figure, "Power against the number of points")


with shell.page():
    with st.sidebar:
        errors = st.selectbox(
            "Errors", list(ERRORS), format_func=ERRORS.__getitem__, **shared("errors")
        )
        scenario = Scenario(
            errors=errors,
            shape=st.selectbox("Signal", list(SHAPES), **shared("shape")),
            height=spread_of(errors)
            * st.slider("Largest height", 0.5, 8.0, 2.0, 0.5, help=HEIGHT, **shared("height")),
            width=st.slider(
                "Width, as a share of the range", 0.05, 1.0, 0.3, 0.05, **shared("width")
            ),
            n=st.select_slider("Points", SIZES, 100, **shared("n")),
            design=st.selectbox("Design", [*DENSITIES, "random"], **shared("design")),
        )
        alpha = st.select_slider("Level α", [0.01, 0.05, 0.1], 0.1, **shared("alpha"))
    shell.headline(
        "Power lab",
        "A test is useful if it stays at α without a signal, and climbs quickly with one.",
    )
    show_tabs(
        "question",
        {
            "Level and power": lambda: curves(scenario, alpha),
            "How many points?": lambda: planning(scenario, alpha),
        },
        in_url=True,
    )
