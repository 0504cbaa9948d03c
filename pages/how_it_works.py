"""How it works: from one interval to the segments, in four steps."""

import streamlit as st

from mstest_core import multiscale_test
from mstest_core.present.figures.small import null_figure
from mstest_core.teaching import lesson_figures, lessons
from pages.parts import shell
from pages.parts.running import computed
from pages.parts.state import assign, shared
from pages.parts.tabs import show_tabs

X, Y = lessons.CLASSROOM.sample()
FLIPS = [1, 2, 3, 5, 9, 19, 49, 99, 299, 999]


def one_interval() -> None:
    st.markdown(
        "**Why signed ranks?** If the reference is right, each sign is a coin toss, whatever the "
        "errors' law. Ranks let large residuals count more, yet no outlier can count for more than "
        "the top rank."
    )
    left, right = st.columns([3, 1])
    first, last = left.slider(
        "Drag the interval's ends (point numbers)", 1, len(X), (11, 29), **shared("interval")
    )
    kernel = right.selectbox(
        "Kernel", ["epanechnikov", "rectangular", "triangular"], **shared("kernel")
    )
    if first == last:
        st.info("An interval needs two points or more.")
        return
    part = lessons.anatomy(X, Y, first - 1, last - 1, kernel)
    st.latex(
        r"T_{jk} = \frac{\sum \psi \cdot \text{sign} \cdot \text{rank}}{\sqrt{\sum \psi^2 \, "
        r"\text{rank}^2}}"
        rf" = \frac{{{part.numerator:.1f}}}{{{part.denominator:.1f}}} = {part.statistic:.2f}"
    )
    st.caption(
        f"Its score is |T| − penalty = {abs(part.statistic):.2f} − {part.penalty:.2f} = "
        f"{part.score:.2f}."
    )
    shell.chart(
        lesson_figures.anatomy_figure(X, Y, part), "Signs, ranks and weights of an interval"
    )


def penalty() -> None:
    st.markdown(
        "**Why many scales, and why a penalty?** A deviation may be narrow or wide, so every size "
        "is tried. But short intervals are many, and the largest of many is large by luck. "
        "Subtracting "
        r"$\sqrt{2 \log(n / (k - j))}$ puts all sizes on a like footing."
    )
    table = computed("lesson:penalty", None, "Simulating", lambda _: lessons.largest_by_size())
    shell.chart(lesson_figures.penalty_figure(table), "The penalty levels the scales")
    st.caption("100 samples of 400 points with no signal: the median, and the middle 80%.")


def flips() -> None:
    st.markdown(
        "**How large is too large?** Keep each residual's size, toss a coin for its sign, and take "
        "the largest score again. κ is the value that only 10% of such resamples exceed."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        count = st.select_slider("Resamples", FLIPS, 19, **shared("flips"))
        following = FLIPS[(FLIPS.index(count) + 1) % len(FLIPS)]
        st.button(
            "Flip more" if following > count else "Start again",
            on_click=assign,
            args=({"flips": following},),
        )
    result = multiscale_test(X, Y, n_resamples=count)
    left, right = st.columns(2)
    with left:
        shell.chart(
            lesson_figures.flip_figure(X, Y, lessons.flipped(Y, count)), "The data with new signs"
        )
    with right:
        figure = null_figure(result.null_distribution, result.critical_value, result.statistic)
        shell.chart(
            figure.update_xaxes(range=[-0.5, result.statistic + 0.5]),
            "The null distribution so far",
        )
    st.caption(
        f"p = {result.pvalue:.3g}." + (" It takes 9 resamples to have a κ." if count < 9 else "")
    )


def minimal() -> None:
    st.markdown(
        "**Which intervals are shown?** All with a score above κ are significant: the set $D_α$. "
        "One that holds another adds nothing, since the deviation is already pinned down more "
        "closely."
    )
    left, right = st.columns(2)
    dropped = left.slider("Drop the longer ones", 0, 100, 0, 10, format="%d%%", **shared("drop"))
    alpha = right.select_slider("Level α", [0.01, 0.05, 0.1, 0.2], 0.1, **shared("level"))
    figure = lesson_figures.shrinking_figure(multiscale_test(X, Y, alpha=alpha), 1 - dropped / 100)
    shell.chart(figure, "The significant intervals and the minimal ones")


with shell.page():
    shell.headline(
        "How it works", "Forty points with a bump in the middle, against the reference zero."
    )
    show_tabs(
        "step",
        {
            "One interval": one_interval,
            "The penalty": penalty,
            "Flip the signs": flips,
            "Minimal intervals": minimal,
        },
        in_url=True,
    )
