"""The sidebar's choices: columns, reference, kernel, alpha and the rest."""

from collections.abc import Collection
from typing import Any

import streamlit as st

from mstest_core import InputError
from mstest_core.environment import MAX_RESAMPLES
from mstest_core.present.small_figures import kernel_sketch
from mstest_core.tables.choice import chosen_columns, is_id
from mstest_core.tables.table import Table
from pages.parts.source import Source
from pages.parts.state import kept, remember

ALPHAS = [0.001, 0.002, 0.005, 0.01, 0.02, 0.025, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5]
_KERNELS = {
    "epanechnikov": "Epanechnikov (a good default)",
    "rectangular": "Rectangular (for steps)",
    "triangular": "Triangular (for peaks)",
    "holder": "Hölder (choose the smoothness)",
    "sobolev": "Sobolev (choose the exponent)",
}
METHODS = {
    "signed-rank": "Signed ranks (symmetric errors)",
    "sign": "Signs (skewed errors)",
    "gaussian": "Gaussian (for comparison)",
}
_BLOCKS = ["Independent", "Correlated: automatic blocks", "Correlated: my own blocks"]
AUTOMATIC_BLOCKS = _BLOCKS[1]
_ROW_NUMBER = ""  # no column has this name


def named(table: Table, *kinds: str) -> list[str]:
    return [name for name, kind in table.kinds.items() if kind in kinds]


def choose_columns(
    source: Source, table: Table, taken: str = "", with_y: bool = True
) -> tuple[str | None, str]:
    def suggest() -> tuple[str | None, str]:
        try:
            x, y, *_ = *source.columns, None, None
            return chosen_columns(table, x, y, [taken])
        except InputError:
            if not named(table, "number"):
                raise
            return None, ""

    x, y = remember(f"{source.page}:columns", (source.key, table.options, taken), suggest)
    xs, ys = [*named(table, "number", "date"), _ROW_NUMBER], named(table, "number")
    key = f"{source.key}:{hash((*xs, taken))}"
    x = st.selectbox(
        "x",
        xs,
        xs.index(x or _ROW_NUMBER),
        format_func=lambda name: name or "(row number)",
        **kept(f"{key}:x"),
    )
    if not with_y:
        return x or None, y
    chosen = st.selectbox("y", ys, ys.index(y) if y else None, **kept(f"{key}:y"))
    if chosen is None:
        raise InputError("The columns of numbers look like identifiers. Choose y in the sidebar.")
    return x or None, chosen


def spare_columns(table: Table, x: str | None, y: str) -> list[str]:
    """Those that could be the reference, the likelier first."""
    others = [name for name in named(table, "number") if name != y]
    return sorted(others, key=lambda name: (name == x, is_id(table, name)))


def choose_kernel(key: str) -> str:
    name = st.selectbox(
        "Kernel",
        list(_KERNELS),
        format_func=_KERNELS.__getitem__,
        help="How much each point counts, from one end of an interval to the other.",
        **kept(f"{key}:kernel"),
    )
    if name == "holder":
        name += f":{st.slider('Smoothness β', 0.1, 2.0, 0.5, 0.1, **kept(f'{key}:beta')):g}"
    elif name == "sobolev":
        name += f":{st.slider('Exponent p', 2.5, 10.0, 4.0, 0.5, **kept(f'{key}:exponent')):g}"
    st.image(kernel_sketch(name), alt="The kernel's weights across an interval")
    return name


def choose_alpha(key: str) -> float:
    return st.select_slider(
        "Level α",
        sorted({*ALPHAS, st.session_state.get(f"{key}:other alpha", 0.1)}),  # a corrected level
        0.1,
        format_func="{:.3g}".format,
        help="The chance of any false finding at all. Smaller is stricter.",
        **kept(f"{key}:alpha"),
    )


def choose_more(key: str, without: Collection[str] = ()) -> dict[str, Any]:
    """The remaining arguments of the test, except those named in `without`."""
    options: dict[str, Any] = {}
    with st.expander("More settings"):
        options["method"] = st.selectbox(
            "Method", list(METHODS), format_func=METHODS.__getitem__, **kept(f"{key}:method")
        )
        if options["method"] == "gaussian":
            options["sigma"] = st.number_input(
                "Standard deviation σ",
                value=None,
                placeholder="Estimated",
                format="%g",
                **kept(f"{key}:sigma"),
            )
        elif "block" not in without:
            options["block"] = _choose_block(key)
        if "n_resamples" not in without:
            options["n_resamples"] = st.number_input(
                "Resamples",
                value=999,
                step=1000,
                help=f"More give finer p-values. At most {MAX_RESAMPLES:,}.",
                **kept(f"{key}:n_resamples"),
            )
        options["seed"] = st.number_input("Seed", min_value=0, value=0, **kept(f"{key}:seed"))
        if "scan" not in without:
            options["scan"] = st.selectbox(
                "Scan",
                ["auto", "full", "sparse"],
                help="Every interval, or a thinned family that is quick for large samples.",
                **kept(f"{key}:scan"),
            )
        if "randomized" not in without:
            options["randomized"] = st.checkbox(
                "Randomized test",
                help="On a tie with the critical value, draw lots so that the level is exactly α.",
                **kept(f"{key}:randomized"),
            )
    return options


def _choose_block(key: str) -> int | str:
    choice = st.selectbox(
        "Neighbouring errors",
        _BLOCKS,
        help="Correlated errors need blocks of neighbours whose signs are flipped together.",
        **kept(f"{key}:blocks"),
    )
    if choice == _BLOCKS[2]:
        return st.number_input("Points in a block", min_value=1, value=10, **kept(f"{key}:block"))
    return "auto" if choice == AUTOMATIC_BLOCKS else 1
