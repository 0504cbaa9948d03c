"""Explore: where do my data leave this curve?"""

from mstest_core.examples import EXAMPLES
from mstest_core.tables.table import Table
from pages.parts import tabs
from pages.parts.data_page import show_answer, show_page
from pages.parts.exploring import ask
from pages.parts.models import show_models
from pages.parts.source import Source


def explore(source: Source, table: Table) -> None:
    if not (asked := ask(source, table)):
        return
    question, request = asked
    if question == "models":
        show_models(source, request)
    else:
        own_tabs = tabs.OF_SUBJECTS if request.subject else tabs.OF_A_CURVE
        show_answer(source, request, own_tabs, log_x=question == "ec50")


show_page("explore", EXAMPLES, explore)
