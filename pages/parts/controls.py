"""The sidebar's choices: the columns, and the options of the test."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from mstest_core import InputError
from mstest_core.combinations import METHODS, SIZES, offers
from mstest_core.declaring import Option
from mstest_core.notes import Remedy
from mstest_core.present.figures.small import kernel_sketch
from mstest_core.tables.choice import chosen_columns, is_id, is_measured
from mstest_core.tables.options import ReadOptions
from mstest_core.tables.table import Table
from pages.parts.counting import choose_sizes, chosen_method
from pages.parts.fitting import model_values
from pages.parts.reference import FITTED, FORMULA, GROUPS
from pages.parts.source import Source
from pages.parts.state import kept, remember
from pages.parts.widgets import widget

ALPHAS = [0.001, 0.002, 0.005, 0.01, 0.02, 0.025, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5]
_KERNELS = {
    "epanechnikov": "Epanechnikov (a good default)",
    "rectangular": "Rectangular (for steps)",
    "triangular": "Triangular (for peaks)",
    "holder": "Hölder (choose the smoothness)",
    "sobolev": "Sobolev (choose the exponent)",
}
_BLOCKS = ["Independent", "Correlated: automatic blocks", "Correlated: my own blocks"]
_ROW_NUMBER = ""  # no column has this name


def choose_columns(
    source: Source, table: Table, taken: str = "", with_y: bool = True
) -> tuple[str | None, str]:
    def suggest() -> tuple[str | None, str]:
        try:
            x, y, *_ = *source.columns, None, None
            return chosen_columns(table, x, y, [taken])
        except InputError:
            if not (table.named("number") or table.outcomes):
                raise
            return None, ""

    x, y = remember(f"{source.page}:columns", (source.key, table.options, taken), suggest)
    xs, ys = [*table.named("number", "date"), _ROW_NUMBER], table.named("number") + table.outcomes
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


def choose_replicates(source: Source, table: Table, x: str | None, y: str) -> list[str]:
    others = [n for n in table.named("number") if n not in (x, y) and is_measured(table, n)]
    if not others:
        return []
    return st.multiselect(
        "More columns of y",
        others,
        help="Replicates of y, to be pooled with it as independent points.",
        placeholder="Replicates to pool",
        **kept(f"{source.key}:{hash(tuple(others))}:replicates"),
    )


def spare_columns(table: Table, x: str | None, ys: Sequence[str]) -> list[str]:
    """Those that could be the reference, the likelier first."""
    others = [name for name in table.named("number") if name not in ys]
    return sorted(others, key=lambda name: (name == x, is_id(table, name)))


def choose_options(
    source: Source,
    declared: Mapping[str, Option],
    shape: str,
    columns: Sequence[str],
    method: str = "signed-rank",
) -> dict[str, Any]:
    """A widget for each option that suits the method and the shape.

    `columns` could hold an exposure or trials. `method` holds unless it is among the `declared`.
    """
    key, method = source.settings_key, chosen_method(source) if "method" in declared else method
    chosen = choose_sizes(source, method, columns)
    hidden = (*SIZES, *["kernel"] * METHODS[method].counts)
    shown = {n: own for n, own in declared.items() if n not in hidden and offers(method, shape, n)}
    chosen |= {n: _OWN.get(n, widget)(key, n, own) for n, own in shown.items() if not own.folded}
    with st.expander("More settings"):
        chosen |= {n: _OWN.get(n, widget)(key, n, own) for n, own in shown.items() if own.folded}
    return chosen | ({"method": method} if METHODS[method].counts else {})


def widget_values(source: Source, remedy: Remedy) -> dict[str, Any]:
    """What to set the widgets to, so that they give these arguments."""
    values = dict(remedy)
    if isinstance(fitted := values.pop("null", None), str):
        values |= {"reference": FORMULA, "formula": fitted}
    elif fitted and fitted.weights:
        values["weights"] = fitted.weights
    elif fitted:
        values |= {"reference": FITTED, "squares": False, **model_values(fitted.model)}
    if values.get("block") == 1:
        values |= {"blocks": _BLOCKS[0], "block": 10}
    elif "block" in values:
        values["blocks"] = _BLOCKS[1 if values["block"] == "auto" else 2]
        values["block"] = 10 if values["block"] == "auto" else values["block"]
    values |= {"reference": GROUPS} if "group" in values else {}
    owners = dict.fromkeys([*ReadOptions.declared(), "subject", "group", *SIZES], source.key)
    return {f"{owners.get(name, source.settings_key)}:{name}": v for name, v in values.items()}


def _kernel(key: str, name: str, option: Option) -> str:
    kernel = widget(key, name, replace(option, choices=_KERNELS))
    if kernel == "holder":
        kernel += f":{st.slider('Smoothness β', 0.1, 2.0, 0.5, 0.1, **kept(f'{key}:beta')):g}"
    elif kernel == "sobolev":
        kernel += f":{st.slider('Exponent p', 2.5, 10.0, 4.0, 0.5, **kept(f'{key}:exponent')):g}"
    st.image(kernel_sketch(kernel), alt="The kernel's weights across an interval")
    return str(kernel)


def _alpha(key: str, name: str, option: Option) -> Any:
    levels = sorted({*ALPHAS, st.session_state.get(f"{key}:other alpha", 0.1)})  # a corrected one
    more = {"format_func": "{:.3g}".format, "help": option.help, **kept(f"{key}:{name}")}
    return st.select_slider(option.label, levels, option.default, **more)


def _block(key: str, name: str, option: Option) -> int | str:
    choice = st.selectbox(option.label, _BLOCKS, help=option.help, **kept(f"{key}:blocks"))
    if choice == _BLOCKS[2]:
        return st.number_input("Points in a block", min_value=1, value=10, **kept(f"{key}:{name}"))
    return "auto" if choice == _BLOCKS[1] else 1


_OWN: dict[str, Callable[[str, str, Option], Any]] = {
    "kernel": _kernel,
    "alpha": _alpha,
    "block": _block,
}
