"""From a table to the question that the visitor asks of one series."""

from typing import Any, NamedTuple

import streamlit as st

from mstest_core import Fitted, InputError
from mstest_core.combinations import METHODS, OF_POINTS
from mstest_core.errors import quoted
from mstest_core.options import TEST
from mstest_core.questions import prompts, question_for
from mstest_core.questions.first_look import FirstLook
from mstest_core.questions.one_test import OneTest
from mstest_core.questions.prompts import UNASKED, Prompt
from mstest_core.questions.surface import plate_choices
from mstest_core.report.words.escaping import in_markdown
from mstest_core.sample.decades import takes_logs
from mstest_core.tables.choice import as_probability, plate_columns
from mstest_core.tables.table import Table
from pages.parts import controls, offers
from pages.parts.column_picker import choose_columns, choose_replicates, spare_columns
from pages.parts.data_page import looked_at, show_unjudged
from pages.parts.group_picker import choose_groups, choose_subject
from pages.parts.model_picker import choose_fitting
from pages.parts.reference_picker import choose_question, choose_reference
from pages.parts.row_filter import in_range
from pages.parts.settings import as_flag, as_text
from pages.parts.shell import Unanswered
from pages.parts.source import Source


class Asked(NamedTuple):
    prompt: Prompt
    question: Any  # a `Question` of the class that the prompt names


def ask(source: Source, table: Table) -> Asked | None:
    """Return what the visitor asks. Until there is a question, show the data as they are."""
    settings, is_plate = source.settings, offers.offer_plate(source, table)
    if is_plate and _plate_is_shown(source, table):
        return None
    with st.sidebar:
        x, y = choose_columns(source, table)
        ys = (y, *choose_replicates(source, table, x, y))
    plain = question_for("curve", source.file, in_range(source, table, x), x=(x,), y=ys)
    seen, notices = looked_at(source, plain), st.container()
    key = choose_question(settings, _suited(source, seen), seen.straddles_zero)
    with notices:
        if key != "groups" and not offers.offer_series(source, table, x, ys):
            offers.offer_replicates(source, table, x, ys)
        if ys[1:] and key != "groups" and not settings.get("subject", "", as_text):
            st.caption(in_markdown(f"{', '.join(map(quoted, ys))} are pooled as replicates."))
        if not key and (text := offers.noticed_text(seen, table)):
            st.caption(in_markdown(text))
    try:
        return _asked(source, plain, seen, key)
    except Unanswered as missing:
        show_unjudged(source, plain, seen, str(missing))
        return None


def _plate_is_shown(source: Source, table: Table) -> bool:
    """Show the plate and return True, unless its columns are to be taken as series after all."""
    try:
        plate = question_for("plate", source.file, table, **plate_choices(plate_columns(table)))
        seen = looked_at(source, plate)
    except InputError:
        return False
    if source.settings.toggle("as_table", "Take it as an ordinary table"):
        return False
    show_unjudged(source, plate, seen)
    return True


def _suited(source: Source, seen: FirstLook) -> dict[str, Prompt]:
    """Return the prompts that make sense for these data, and in any case the one that is chosen."""
    chosen = source.settings.get("question", "zero" if seen.straddles_zero else "", as_text)
    return {key: one for key, one in prompts.OF_A_CURVE.items() if one.suits(seen) or key == chosen}


def _asked(source: Source, plain: OneTest, seen: FirstLook, key: str | None) -> Asked:
    """Draw the whole sidebar, even if something that the question needs is missing."""
    settings = source.settings
    table = plain.table
    prompt = prompts.OF_A_CURVE.get(key or "", UNASKED)
    x, ys = plain.analysis.x[0], plain.analysis.y
    with st.sidebar:
        subject = choose_subject(settings, table, (x, *ys), seen.labellings, key == "groups")
    columns = spare_columns(table, x, (*ys, subject or ""))
    chosen: dict[str, Any] = {"x": (x,), "y": ys, "subject": subject}
    problem: Exception | None = None if key else Unanswered("")
    try:
        chosen |= choose_reference(settings, prompt, columns, "curve", x in table.named("date"))
        if key == "groups":
            with st.container(horizontal=True):
                chosen |= choose_groups(settings, table, x, ys, seen.labellings)
        elif key == "predictions":
            chosen["null"] = as_probability(table, x)
    except (InputError, Unanswered) as error:
        problem = error

    usual = prompt.method_for_counts(seen.method, "null_column" in chosen)
    if subject:
        method, hidden = "signed-rank", ["log_x", *OF_POINTS]
    elif prompt.method:
        method, hidden = prompt.method, ["log_x", "method"]
    else:
        method, hidden = controls.chosen_method(settings, usual), ["log_x"]
    declared = {name: option for name, option in TEST.items() if name not in hidden}
    with st.sidebar:
        sizes = seen.sizes if method == seen.method and (usual or prompt.method) else None
        options = controls.choose_sizes(settings, method, columns, sizes)
        options |= controls.choose_options(settings, declared, "curve", method, usual)
        if isinstance(null := chosen.get("null"), Fitted):
            chosen |= choose_fitting(settings, null, columns, prompt.question, method)
    if not (source.data.presets or (seen.has_predictions and not key)):
        offers.show_method(method, options, usual)
    if problem:
        raise problem
    if takes_logs(seen.design.x) and key != "models" and not METHODS[method].counts:
        options["log_x"] = settings.get("log_x", prompt.log_x, as_flag)
    return Asked(
        prompt, question_for(prompt.question, source.file, table, **chosen, options=options)
    )
