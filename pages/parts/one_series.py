"""The body of Explore, which Many series also shows for one of its series."""

from mstest_core.questions.changes.question import ChangesQuestion
from mstest_core.questions.models.question import ModelsQuestion
from mstest_core.questions.one_test import OneTest
from mstest_core.tables.table import Table
from pages.parts import tabs
from pages.parts.changes import show_changes
from pages.parts.data_page import show_answer, show_report
from pages.parts.model_cards import show_models
from pages.parts.question_picker import ask
from pages.parts.role_bar import RoleBar
from pages.parts.source import Source


def explore(source: Source, table: Table, bar: RoleBar) -> None:
    if not (asked := ask(source, table, bar)):
        return
    prompt, question = asked
    if isinstance(question, ModelsQuestion):
        show_models(source, question)
    elif isinstance(question, ChangesQuestion):
        show_changes(source, question)
    elif isinstance(question, OneTest):
        details = tabs.OF_SUBJECTS if question.analysis.subject else tabs.OF_A_CURVE
        show_answer(source, question, details, log_x=prompt.log_x)
    else:
        show_report(source, question)
