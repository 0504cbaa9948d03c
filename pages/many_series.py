"""Many series: which of them leave the reference, and where?"""

from functools import partial
from typing import Any

import streamlit as st

from mstest_core.examples import SERIES as EXAMPLES
from mstest_core.present import screens
from mstest_core.present.escaping import in_markdown
from mstest_core.present.exports import FORMATS
from mstest_core.present.lanes_figure import MOST_LANES, lanes_figure
from mstest_core.screening_request import likely_series, screen_file
from mstest_core.studies.screening import ADJUSTMENTS
from mstest_core.tables.choice import likely_grouping
from mstest_core.tables.table import Table
from pages.parts import controls, shell
from pages.parts.handover import open_in_explore
from pages.parts.reading import asking, read_source, show_reading
from pages.parts.reference import choose_reference
from pages.parts.running import computed
from pages.parts.source import Source, choose_source, introduce
from pages.parts.state import kept


def choose_series(source: Source, table: Table) -> tuple[str | None, list[str], str | None]:
    choices = ["", *table.names]
    by = st.selectbox(
        "The series are",
        choices,
        choices.index(likely_grouping(table) or ""),
        format_func=lambda name: f"named in: {name}" if name else "the columns (a wide table)",
        **kept(f"{source.key}:{hash(tuple(choices))}:by"),
    )
    x, y = controls.choose_columns(source, table, taken=by, with_y=bool(by))
    return x, [y] if by else likely_series(table, x), by or None


with shell.page():
    with st.sidebar:
        source = choose_source("many", EXAMPLES)
    introduce(source)
    key = source.settings_key
    with asking(source):
        with st.sidebar:
            table = read_source(source)
            x, ys, by = choose_series(source, table)
            spare = [
                n
                for n in controls.named(table, "number")
                if n not in (x, by) and not (by and n in ys)
            ]
            options: dict[str, Any] = choose_reference(
                source, spare, dated=table.kinds.get(x or "") == "date"
            )
            options["kernel"], options["alpha"] = (
                controls.choose_kernel(key),
                controls.choose_alpha(key),
            )
            options["adjust"] = st.selectbox(
                "Correction for many series",
                list(ADJUSTMENTS),
                format_func=ADJUSTMENTS.__getitem__,
                **kept(f"{key}:adjust"),
            )
            options |= controls.choose_more(key, without=["n_resamples", "randomized"])

        ys = [name for name in ys if name != options.get("null_column")]
        inputs = (source.key, table.options, x, ys, by, options)
        screened = computed(
            "many:screened",
            inputs,
            "Screening",
            lambda progress: screen_file(table, x, ys, by, progress=progress, **options),
            is_large=len(table) * len(ys) > 100_000,
        )
        shell.headline(*screens.screen_verdict(screened))
        for note in screened.notes[:5]:
            st.info(in_markdown(note), icon=":material/info:")

        ordered = screens.by_evidence(screened.table)
        lanes = ordered[ordered["error"] == ""].head(MOST_LANES)
        st.caption(
            f"{len(lanes)} series, the most remarkable first; overlapping segments run together. "
            "Click a lane, or tick a row, to open the series in Explore."
        )
        chosen = []
        if len(lanes):
            clicked = shell.chart(
                lanes_figure(lanes, screened.x),
                "Where each series leaves the reference",
                on_select="rerun",
                selection_mode="points",
            )
            chosen += [
                int(point["customdata"])
                for point in clicked["selection"]["points"]
                if "customdata" in point
            ]
        ticked = st.dataframe(
            screens.overview(ordered).drop(columns=["exact", "seed", "interval_resamples"]),
            hide_index=True,
            column_config={
                name: st.column_config.NumberColumn(format="%.3g")
                for name in ("statistic", "pvalue", "p_adjusted", "level")
            },
            placeholder="",
            on_select="rerun",
            selection_mode="single-row",
            alt="One row for each series",
        )
        chosen += list(ordered.index[ticked["selection"]["rows"]])
        with st.container(horizontal=True):
            for form, make in screens.FORMATS.items():
                shell.download(
                    FORMATS[form].label,
                    partial(make, screened),
                    f"screen.{form}",
                    FORMATS[form].media_type,
                )
        with st.expander("How the file was read"):
            show_reading(table, table.account)
        if chosen:
            open_in_explore(screened, chosen[0], key)
