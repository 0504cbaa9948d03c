"""From a table to the question that the visitor asks of one series."""

from typing import Any, NamedTuple

import streamlit as st

from mstest_core import Fitted, InputError
from mstest_core.combinations import METHODS, OF_POINTS
from mstest_core.errors import quoted
from mstest_core.options import TEST
from mstest_core.present.words.escaping import in_markdown
from mstest_core.questions.first_look import FirstLook
from mstest_core.questions.request import ComparisonRequest, MatrixRequest, Request
from mstest_core.sample.decades import takes_logs
from mstest_core.tables.choice import as_probability, plate_columns
from mstest_core.tables.replicates import others_than
from mstest_core.tables.table import Table
from pages.parts import controls, offers
from pages.parts.columns import choose_columns, choose_replicates, spare_columns
from pages.parts.data_page import looked_at, show_unjudged
from pages.parts.design import choose_groups, choose_subject
from pages.parts.fitting import choose_fitting
from pages.parts.narrowing import in_range
from pages.parts.reference import WHICH, choose_question, choose_reference
from pages.parts.settings import as_flag, as_text
from pages.parts.shell import Unanswered
from pages.parts.source import Source

QUESTIONS = {
    "predictions": "Are my predicted probabilities right?",
    "zero": "Is it zero?",
    "constant": "Is it constant?",
    "line": "Is it a straight line?",
    "ec50": "What is the EC50?",
    "models": WHICH,
    "known": "Does it follow a curve that I know?",
    "groups": "Do two groups differ?",
}


class Asked(NamedTuple):
    question: str
    request: Request


def ask(source: Source, table: Table) -> Asked | None:
    """Until there is a question, the data are shown as they are."""
    settings, is_plate = source.settings, offers.offer_plate(source, table)
    if is_plate and _plate_is_shown(source, table):
        return None
    with st.sidebar:
        x, y = choose_columns(source, table)
        ys = (y, *choose_replicates(source, table, x, y))
    plain = Request(source.file, in_range(source, table, x), (x,), ys)
    seen, notices = looked_at(source, plain), st.container()
    question = choose_question(
        settings, _suited(source, plain, seen), "zero" if seen.straddles_zero else None
    )
    with notices:
        if question != "groups" and not offers.offer_series(source, table, x, ys):
            offers.offer_replicates(source, table, x, ys)
        if ys[1:] and question != "groups" and not settings.get("subject", "", as_text):
            st.caption(in_markdown(f"{', '.join(map(quoted, ys))} are pooled as replicates."))
        if not question and (text := offers.noticed_text(seen, table)):
            st.caption(in_markdown(text))
    try:
        request = _request(source, plain, seen, question or "")
    except Unanswered as missing:
        show_unjudged(source, plain, seen, str(missing))
        return None
    return Asked(question or "", request)


def _plate_is_shown(source: Source, table: Table) -> bool:
    """Unless its columns are to be taken as series after all."""
    try:
        request = MatrixRequest(source.file, table, wells=tuple(plate_columns(table)))
        seen = looked_at(source, request)
    except InputError:
        return False
    if source.settings.toggle("as_table", "Take it as an ordinary table"):
        return False
    show_unjudged(source, request, seen)
    return True


def _suited(source: Source, plain: Request, seen: FirstLook) -> dict[str, str]:
    """The questions that make sense for these data, and in any case the one that was asked."""
    suits = {
        "predictions": seen.has_predictions,
        "ec50": seen.has_doses,
        "zero": seen.straddles_zero,
        "groups": bool(seen.labellings or others_than(plain.table, *plain.x, plain.y[0])),
    }
    asked = source.settings.get("question", "zero" if seen.straddles_zero else "", as_text)
    return {key: text for key, text in QUESTIONS.items() if suits.get(key, True) or key == asked}


def _request(source: Source, plain: Request, seen: FirstLook, question: str) -> Request:
    """The sidebar is drawn whole, even if the question is not."""
    settings, table, x = source.settings, plain.table, plain.x[0]
    with st.sidebar:
        subject = choose_subject(
            settings, table, (x, *plain.y), seen.labellings, question == "groups"
        )
    columns, asked = spare_columns(table, x, (*plain.y, subject or "")), dict[str, Any](y=plain.y)
    problem: Exception | None = None if question else Unanswered("")
    try:
        asked |= choose_reference(settings, question, columns, "curve", x in table.named("date"))
        if question == "groups":
            with st.container(horizontal=True):
                asked |= choose_groups(settings, table, x, plain.y, seen.labellings)
        elif question == "predictions":
            asked["null"] = as_probability(table, x)
    except (InputError, Unanswered) as error:
        problem = error

    # Beside a column, y may be one of two counts, whose difference needs no method of its own.
    usual = None if question in ("groups", "zero") or "null_column" in asked else seen.method
    hidden = ["log_x", *OF_POINTS * bool(subject), *["method"] * (question == "predictions")]
    method = "signed-rank" if subject else controls.chosen_method(settings, usual)
    method = "binomial" if question == "predictions" and not subject else method
    declared = {name: own for name, own in TEST.items() if name not in hidden}
    with st.sidebar:
        options = controls.choose_sizes(
            settings, method, columns, seen.sizes if method == usual else None
        )
        options |= controls.choose_options(settings, declared, "curve", method, usual)
        if isinstance(null := asked.get("null"), Fitted):
            shape = "models" if question == "models" else "curve"
            asked |= choose_fitting(settings, null, columns, shape, METHODS[method].counts)
    if not (
        source.data.presets or question == "predictions" or (seen.has_predictions and not question)
    ):
        offers.show_method(method, options, usual)
    if problem:
        raise problem
    if takes_logs(seen.design.x) and question != "models" and not METHODS[method].counts:
        options["log_x"] = settings.get("log_x", question == "ec50", as_flag)
    kind = ComparisonRequest if question == "groups" else Request
    return kind(source.file, table, plain.x, **asked, options=options, subject=subject)
