"""Theory: the paper's kernels, boundaries, efficiencies and limit law."""

from functools import partial

import streamlit as st

from mstest_core import theory
from mstest_core.teaching import lessons, study_figures
from mstest_core.teaching.scenarios import DENSITIES
from pages.parts import shell
from pages.parts.progress import computed
from pages.parts.state import shared
from pages.parts.tabs import show_tabs

LAWS = ["normal", "laplace", "logistic", "t3", "cauchy"]
L, SIZES, BETAS, ONE_SIZE = 2.0, [50, 200, 800, 3200], [0.5, 0.75, 1.0], 200


def boundaries() -> None:
    st.markdown(
        "**Theorems 2 and 3.** As n grows, no test finds every deviation below one line, and "
        "signed ranks find all above the other. Both fall at the same rate, "
        r"$\rho_n = (\log n / n)^{\beta / (2\beta + 1)}$."
    )
    with st.container(horizontal=True):
        errors = st.selectbox("Errors", LAWS, **shared("law"))
        beta = st.selectbox("Smoothness β", BETAS, 2, **shared("beta"))
        design = st.selectbox("Design", list(DENSITIES), **shared("density"))
    places = [column.empty() for column in st.columns(2)]
    st.caption(
        f"A deviation in the middle, with Hölder constant L = {L:g}. Diamonds: the height at which "
        "the hardest such deviation is found in half of 30 samples, at α = 0.1."
    )
    st.markdown(
        "**Why do the diamonds lie above “Enough”?** The theorem is a limit. It counts only the "
        "penalty, which grows with n, and not the critical value κ, which at these n is not yet "
        "small beside it. Also, a narrow deviation holds few points, and k ranks cannot score "
        "more than √k. Both effects fade as n grows, but slowly."
    )

    def draw(by_size: dict[float, float], by_beta: dict[float, float]) -> None:
        for place, fixed, found in zip(
            places, ((None, beta), (ONE_SIZE, None)), (by_size, by_beta), strict=True
        ):
            with place:
                figure = study_figures.boundary_figure(*fixed, errors, L, design, found)
                shell.chart(figure, "Detection boundaries", key=f"boundary:{fixed}:{len(found)}")

    def simulated(n: int, smoothness: float) -> float:
        work = partial(lessons.threshold, n, smoothness, errors, L, design, 30)
        return computed(f"theory:{n}:{smoothness}", (errors, design), f"Simulating n = {n}", work)

    draw({}, {})
    by_size: dict[float, float] = {n: simulated(n, beta) for n in SIZES}
    draw(by_size, {b: by_size[ONE_SIZE] if b == beta else simulated(ONE_SIZE, b) for b in BETAS})


def kernels() -> None:
    st.markdown(
        "**The best kernel has the shape of the hardest deviation:** the one of least energy among "
        "all that are this smooth and this high. Above β = 1 it dips below zero, where Theorem 3 "
        "no longer applies; the level stays exact."
    )
    names = ["holder:0.25", "holder:0.5", "holder:1", "holder:1.5", "holder:2", "sobolev:4"]
    shell.chart(study_figures.kernels_figure(names), "The optimal kernels")


def efficiency() -> None:
    st.markdown(
        r"**What do ranks cost?** The efficiency is at least $12 (\int f^2)^2 / I(f)$: the best "
        "possible test, knowing the errors' law, needs that share of our points or more."
    )
    st.table(
        [
            {
                "Errors": law,
                "Efficiency": f"{theory.efficiency(law):.3f}",
                "d⁎ (any test)": f"{theory.lower_constant(1, law):.3f}",
                "d* (signed ranks)": f"{theory.upper_constant(1, law):.3f}",
            }
            for law in LAWS
        ]
    )
    st.caption("The constants are for β = 1 and L = 1, with each law in its standard form.")


def limit() -> None:
    st.markdown(
        "**Theorem 1.** The null distribution settles, slowly, as n grows, and on the same limit "
        "whatever the errors' law. Without the penalty it would drift off to the right."
    )
    work = partial(lessons.null_distributions, [15, 60, 250, 1000], ["normal", "t3", "cauchy"])
    figure = study_figures.settling_figure(computed("theory:limit", None, "Simulating", work))
    shell.chart(figure, "Null distributions for growing samples")


with shell.page():
    shell.headline(
        "Theory",
        "Signed ranks reach the best possible rate, and under normal errors 95% of the best "
        "efficiency.",
    )
    show_tabs(
        "topic",
        {
            "Boundaries": boundaries,
            "Kernels": kernels,
            "Efficiency": efficiency,
            "The limit law": limit,
        },
        in_url=True,
    )
