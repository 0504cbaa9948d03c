"""The steps of "How it works"."""

from functools import partial

import streamlit as st

from mstest_core import plot
from mstest_core.report.figures.small import null_figure
from mstest_core.teaching import lesson_figures, lessons
from mstest_core.teaching.lessons import Lesson
from pages.parts import shell
from pages.parts.progress import computed
from pages.parts.state import assign, shared
from pages.parts.tabs import show_tabs

FLIPS = [1, 2, 3, 5, 9, 19, 49, 99, 299, 999]


def show_steps(lesson: Lesson) -> None:
    steps = {
        "One interval": _one_interval,
        "The penalty": _penalty,
        "Flip the signs": _flips,
        "Minimal intervals": _minimal,
        "Without a reference": _without_a_reference,
    }
    show_tabs("step", {name: partial(show, lesson) for name, show in steps.items()}, in_url=True)


def _one_interval(lesson: Lesson) -> None:
    st.markdown(
        "**Why signed ranks?** If the reference is right and the errors are symmetric, each sign "
        "is a coin toss, whatever the residual's size. Ranks let large residuals count more, yet "
        "no outlier can count for more than the top rank."
    )
    left, right = st.columns([3, 1])
    binding = (
        shared("interval") if lesson is lessons.CLASSROOM else {"key": f"interval:{lesson.key}"}
    )
    label = "Drag the interval's ends (point numbers)"
    first, last = sorted(left.slider(label, 1, len(lesson.x), lesson.interval, **binding))
    kernel = right.selectbox(
        "Kernel", ["epanechnikov", "rectangular", "triangular"], **shared("kernel")
    )
    if first == last:
        st.info("An interval needs two points or more.")
        return
    part = lessons.anatomy(lesson.x, lesson.y, first - 1, last - 1, kernel)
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
        lesson_figures.anatomy_figure(lesson, part), "Signs, ranks and weights of an interval"
    )


def _penalty(lesson: Lesson) -> None:
    st.markdown(
        "**Why many scales, and why a penalty?** A deviation may be narrow or wide, so every size "
        "is tried. But short intervals are many, and the largest of many is large by luck. "
        "Subtracting "
        r"$\sqrt{2 \log(n / (k - j))}$ puts all sizes on a like footing."
    )
    n = len(lesson.x)
    table = computed("lesson:penalty", n, "Simulating", lambda _: lessons.largest_by_size(n))
    shell.chart(lesson_figures.penalty_figure(table), "The penalty levels the scales")
    st.caption(
        f"The same number of points, {n}, with no signal: the median of {lessons.NOISE_RUNS} "
        "samples, and their middle 80%. Very short intervals stay low, since k signed ranks cannot "
        "score more than √k."
    )


def _flips(lesson: Lesson) -> None:
    st.markdown(
        "**How large is too large?** Keep each residual's size, toss a coin for its sign, and take "
        "the largest score again. κ is the value that only 10% of such resamples exceed."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        count = st.select_slider("Resamples", FLIPS, 19, **shared("flips"))
        following = FLIPS[(FLIPS.index(count) + 1) % len(FLIPS)]
        label = "Flip more" if following > count else "Start again"
        st.button(label, on_click=assign, args=({"flips": following},))
    result = lesson.tested(n_resamples=count)
    st.markdown(lessons.origin_of_p(result))
    left, right = st.columns(2)
    with left:
        figure = lesson_figures.flip_figure(lesson, lessons.flipped(lesson.y, count))
        shell.chart(figure, "The data with new signs")
    with right:
        figure = null_figure(result.null_distribution, result.critical_value, result.statistic)
        ends = [-0.5, max(result.statistic, 2.5) + 0.5]
        shell.chart(figure.update_xaxes(range=ends), "The null distribution so far")
    if count < 9:
        st.caption("It takes 9 resamples to have a κ.")


def _minimal(lesson: Lesson) -> None:
    st.markdown(
        "**Which intervals are shown?** All with a score above κ are significant: the set $D_α$. "
        "One that holds another adds nothing, since the deviation is already pinned down more "
        "closely."
    )
    left, right = st.columns(2)
    dropped = left.slider("Drop the longer ones", 0, 100, 0, 10, format="%d%%", **shared("drop"))
    alpha = right.select_slider("Level α", [0.01, 0.05, 0.1, 0.2], 0.1, **shared("level"))
    if not (result := lesson.tested(alpha=alpha)).reject:
        st.info("No interval scores above κ at this level, so none is shown.")
        return
    figure = lesson_figures.shrinking_figure(lesson, result, 1 - dropped / 100)
    shell.chart(figure, "The significant intervals and the minimal ones")


def _without_a_reference(lesson: Lesson) -> None:
    st.markdown(
        "**What if there is no curve to compare with?** Compare the points with each other. If "
        "nothing changes, the later point of a pair is as likely to be higher as lower. So count "
        "both kinds of pair in every interval, and shuffle the points in place of tossing coins."
    )
    n, label = len(lesson.x), "Drag the interval's ends (point numbers)"
    first, last = sorted(st.slider(label, 1, n, (1, n // 2), key=f"pairs:{lesson.key}"))
    if first < last:
        pairs = lessons.Pairs.among(lesson.y[first - 1 : last])
        st.markdown(
            f"{pairs.rising:,} pairs rise and {pairs.falling:,} fall. Their difference is "
            f"**{pairs.statistic:.2f}** standard deviations from zero."
        )
    result = computed("lesson:changes", lesson.key, "Shuffling", lambda _: lesson.searched())
    shell.chart(plot(result), "The rises and falls of these points")
    st.caption(
        "With the same penalty, the minimal intervals are now rises and falls. This is what "
        "*Did it change?* does. It also compares neighbouring means, since ranks cannot tell a "
        "huge step from a small one."
    )
