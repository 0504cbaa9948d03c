"""What the table seems to be, and the step that follows from it."""

from typing import Any

import streamlit as st

from mstest_core.checks.counts import METHOD_NAMES
from mstest_core.errors import quoted
from mstest_core.questions.first_look import FirstLook, is_plate, series_in
from mstest_core.report.words.escaping import in_markdown
from mstest_core.tables.labelling import groups_apart
from mstest_core.tables.replicates import likely_replicates
from mstest_core.tables.table import Table
from pages.parts.source import Source, show_instead
from pages.parts.state import remember

_PATHS = {"surface": "pages/surface.py", "many": "pages/many_series.py"}


def _offer(text: str, label: str, **more: Any) -> bool:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.info(in_markdown(text), icon=":material/lightbulb:")
        return st.button(label, type="primary", **more)


def _go_to(page: str, source: Source, settings: dict[str, Any]) -> None:
    Source.of(page, source.data).settings.update(settings)
    show_instead(page, None)
    st.switch_page(_PATHS[page])


def offer_plate(source: Source, table: Table) -> bool:
    """Returns whether it is one."""
    inputs = (source.key, table.options)
    if source.data.presets or not remember("is plate", inputs, lambda: is_plate(table)):
        return False
    if _offer("This looks like a plate.", "Which wells are off?"):
        _go_to("surface", source, {"question": "constant"})
    return True


def offer_series(source: Source, table: Table, x: str | None, ys: tuple[str, ...]) -> int:
    """Returns how many there are."""
    inputs = (source.key, table.options, x, ys[0])
    if source.data.presets or ys[1:]:
        return 0
    count = remember("series", inputs, lambda: series_in(table, x, ys[0]))
    if count and _offer(f"This table seems to hold {count:,} series.", "Which misbehave?"):
        _go_to("many", source, {"question": "usual", "x": x or ""})
    return count


def offer_replicates(source: Source, table: Table, x: str | None, ys: tuple[str, ...]) -> None:
    inputs = (source.key, table.options, x, ys[0])
    if not ys[1:] and (
        names := remember("replicates", inputs, lambda: likely_replicates(table, x, ys[0]))
    ):
        text = (
            f"Only {quoted(ys[0])} is used. {', '.join(map(quoted, names))} may be its replicates."
        )
        action = {"on_click": source.settings.update, "args": ({"replicates": names},)}
        _offer(text, "Pool them", **action)


def noticed_text(seen: FirstLook, table: Table) -> str:
    """Return sentences on what the columns look like, for data that are not yet judged."""
    nouns = {True: "groups", False: "subjects or runs"}
    sentences = [
        f"{quoted(name)} looks like {size:,} {nouns[is_group]}."
        for name, size, is_group, *_ in seen.labellings[:2]
    ]
    if name := groups_apart(table, seen.labellings):
        sentences.append(
            f"{quoted(name)} looks like groups, but they share no range of x. mstest compares "
            "curves, as over time or dose; for one value per subject, use a two-sample test."
        )
    if seen.has_doses:
        sentences.append("x looks like doses over decades.")
    return " ".join(sentences)


def show_method(method: str, options: dict[str, Any], noticed: str | None) -> None:
    """Say so where the page has chosen a method for counts."""
    if method != noticed:
        return
    key = "exposure" if method == "poisson" else "trials"
    what = "counts" if method == "poisson" or options.get(key) else "yes/no outcomes"
    sizes = f", with {quoted(options[key])} as the {key}" if options.get(key) else ""
    text = f"These look like {what}, so they get the {METHOD_NAMES[method]} test{sizes}."
    if key == "exposure" and not sizes:
        text += " If the rows differ in time or population, choose that column as the exposure."
    st.caption(in_markdown(f"{text} Other methods are under More settings."))
