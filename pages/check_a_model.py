"""Check a model: along which predictor is it wrong, and by how much?"""

from typing import Any

import streamlit as st

from mstest_core.check_options import CHECK
from mstest_core.errors import printable
from mstest_core.examples import MODELS as EXAMPLES
from mstest_core.questions.model_check.question import likely_ends
from mstest_core.questions.model_check.roles import NoOutcome, check_question
from mstest_core.report.words.escaping import in_markdown
from mstest_core.tables.table import Table
from pages.parts import controls
from pages.parts.check_answer import show_check
from pages.parts.check_roles import edit_check_roles, given_columns, given_roles
from pages.parts.data_page import show_page
from pages.parts.role_bar import RoleBar
from pages.parts.settings import Settings
from pages.parts.source import Source
from pages.parts.state import remember

TARGETS = {
    "mean": "The mean",
    "median": "The median",
    "0.1": "The 10% quantile",
    "0.9": "The 90% quantile",
    "intervals": "Intervals",
}
IN_THE_SIDEBAR = ("method", "n_resamples", "seed", "alpha")
_MOST_ANSWERS = 24


def choose_target(settings: Settings, table: Table) -> dict[str, Any]:
    """Draw what the model predicts, and return the options and the columns that follow from it."""
    options: dict[str, Any] = given_columns(settings, table)
    more = {"help": f"{CHECK['target'].help} You can type one.", "accept_new_options": True}
    usual = "intervals" if options["lower"] or options["upper"] else "mean"
    target = settings.select("target", CHECK["target"].label, TARGETS, usual, width=200, **more)
    if target != "intervals":
        return options | {"target": target or "mean", "lower": None, "upper": None}
    coverage = settings.text("coverage", CHECK["coverage"].label, "90%", width=120)
    ends = {} if options["lower"] or options["upper"] else likely_ends(table)
    return options | ends | {"coverage": coverage or None}


def ask_for_the_outcome(settings: Settings, candidates: list[str]) -> None:
    with st.container(border=True):
        st.markdown("#### Which column is the outcome?", anchors=False)
        with st.container(horizontal=True):
            for name in candidates[:_MOST_ANSWERS]:
                settings.button(in_markdown(printable(name)), {"y": name}, key=f"answer:{name}")
        st.caption(
            "Its predictions can be named under Change. Without any, a regression is fitted."
        )


def check_a_model(source: Source, table: Table, bar: RoleBar) -> None:
    settings, bar.edit = source.settings, edit_check_roles
    row = st.container(horizontal=True, vertical_alignment="bottom")
    with row:
        options = choose_target(settings, table)
    given = given_roles(settings, table)
    try:
        inputs = (source.key, table.options, given, options)
        plain = remember(
            "check:roles", inputs, lambda: check_question(source.file, table, given, options)
        )
    except NoOutcome as unknown:
        bar.show(is_asking=True)
        ask_for_the_outcome(settings, unknown.candidates)
        return
    bar.question, chosen = plain, {}
    with row:
        if not plain.is_fitted_here:
            held_out = CHECK["held_out"]
            more: dict[str, Any] = {
                "placeholder": held_out.absent,
                "help": held_out.help,
                "width": 220,
            }
            chosen["held_out"] = settings.select(
                "held_out", held_out.label, held_out.choices, None, **more
            )
        tolerance = CHECK["tolerance"]
        more = {"placeholder": tolerance.absent, "help": tolerance.help, "width": 200}
        chosen["tolerance"] = settings.text("tolerance", tolerance.label, **more) or None
    is_of_the_mean = options.get("target") == "mean"
    names = [name for name in IN_THE_SIDEBAR if is_of_the_mean or name != "method"]
    with st.sidebar:
        chosen |= controls.choose_plain_options(settings, {name: CHECK[name] for name in names})
    bar.show(question := plain.with_options(chosen))
    show_check(source, question)


show_page("check", EXAMPLES, check_a_model)
