"""The sidebar's choices: columns, reference, kernel, alpha and the rest."""

from typing import Any

import streamlit as st

from mstest_core import InputError
from mstest_core.curves.formula import FUNCTIONS
from mstest_core.inference.settings import MAX_RESAMPLES
from mstest_core.present.small_figures import kernel_sketch
from mstest_core.tables.choice import chosen_columns
from mstest_core.tables.table import Table
from pages.parts.source import Source
from pages.parts.state import kept, remember

ALPHAS = [0.001, 0.002, 0.005, 0.01, 0.02, 0.025, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5]
_KERNELS = {
    "epanechnikov": "Epanechnikov (a good default)",
    "rectangular": "Rectangular (for steps)",
    "triangular": "Triangular (for peaks)",
    "holder": "Hölder (choose the smoothness)",
}
_ROW_NUMBER = ""  # no column has this name


def named(table: Table, *kinds: str) -> list[str]:
    return [name for name, kind in table.kinds.items() if kind in kinds]


def choose_columns(source: Source, table: Table) -> tuple[str | None, str]:
    def suggest() -> tuple[str | None, str]:
        try:
            return chosen_columns(table)
        except InputError:
            if not named(table, "number"):
                raise
            return None, ""

    x, y = remember(f"{source.page}:columns", (source.key, table.options), suggest)
    xs, ys = [*named(table, "number", "date"), _ROW_NUMBER], named(table, "number")
    key = f"{source.key}:{hash(tuple(xs))}"
    x = st.selectbox(
        "x",
        xs,
        xs.index(x or _ROW_NUMBER),
        format_func=lambda name: name or "(row number)",
        **kept(f"{key}:x"),
    )
    chosen = st.selectbox("y", ys, ys.index(y) if y else None, **kept(f"{key}:y"))
    if chosen is None:
        raise InputError("The columns of numbers look like identifiers. Choose y in the sidebar.")
    return x or None, chosen


def choose_reference(source: Source, table: Table, x: str | None, y: str) -> dict[str, Any]:
    """The reference, as arguments of a `Request`."""
    key, preset = source.settings_key, source.example.null if source.example else "0"
    kinds = ["Zero", "A number", "A formula", "Another column"]
    usual = "Zero" if preset == "0" else "A number" if preset.isdigit() else "A formula"
    kind = st.selectbox(
        "Reference curve",
        kinds,
        kinds.index(usual),
        help="The curve that you expect the data to follow, chosen without looking at them.",
        **kept(f"{key}:reference"),
    )
    if kind == "A number":
        number = st.text_input("Number", preset if kind == usual else "0", **kept(f"{key}:number"))
        return {"null": number}
    if kind == "A formula":
        text = st.text_input(
            "Formula in x",
            preset if kind == usual else "",
            placeholder="3*exp(-x/2)",
            help=f"Use + - * / ^, pi, e and {', '.join(sorted(FUNCTIONS))}. log is natural.",
            **kept(f"{key}:formula"),
        )
        if x is not None and table.kinds[x] == "date":
            st.caption("Here x counts days since the earliest date, or seconds for times of day.")
        return {"null": text}
    if kind == "Another column":
        others = [name for name in named(table, "number") if name != y]
        others.sort(key=lambda name: name == x)
        if not others:
            raise InputError("There is no other column of numbers. Choose another reference.")
        column = st.selectbox("Reference column", others, **kept(f"{source.key}:null_column"))
        return {"null_column": column}
    return {"null": 0.0}


def choose_kernel(key: str) -> str:
    name = st.selectbox(
        "Kernel",
        list(_KERNELS),
        format_func=_KERNELS.__getitem__,
        help="How much each point counts, from one end of an interval to the other.",
        **kept(f"{key}:kernel"),
    )
    if name == "holder":
        name += f":{st.slider('Smoothness β', 0.1, 1.0, 0.5, 0.1, **kept(f'{key}:beta')):g}"
    st.image(kernel_sketch(name), alt="The kernel's weights across an interval")
    return name


def choose_alpha(key: str) -> float:
    return st.select_slider(
        "Level α",
        ALPHAS,
        0.1,
        help="The chance of any false finding at all. Smaller is stricter.",
        **kept(f"{key}:alpha"),
    )


def choose_more(key: str) -> dict[str, Any]:
    with st.expander("More settings"):
        return {
            "n_resamples": st.number_input(
                "Resamples",
                value=999,
                step=1000,
                help=f"More give finer p-values. At most {MAX_RESAMPLES:,}.",
                **kept(f"{key}:n_resamples"),
            ),
            "seed": st.number_input("Seed", min_value=0, value=0, **kept(f"{key}:seed")),
            "scan": st.selectbox(
                "Scan",
                ["auto", "full", "sparse"],
                help="Every interval, or a thinned family that is quick for large samples.",
                **kept(f"{key}:scan"),
            ),
            "randomized": st.checkbox(
                "Randomized test",
                help="On a tie with the critical value, draw lots so that the level is exactly α.",
                **kept(f"{key}:randomized"),
            ),
        }
