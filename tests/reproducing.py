"""Run what a page shows under "Cite and reproduce"."""

import shlex

from mstest_core.questions.python_lines import python_lines
from mstest_core.report.words.commands import command_line
from tests.command import record


def by_python(question):
    """Return the result of the question's lines of Python."""
    names = {}
    exec(python_lines(question), names)
    return names["result"]


def by_command(question):
    """Return the JSON record of the question's command, as `answer_in` leaves it."""
    return answer_in(record(*shlex.split(command_line(question.analysis))[1:]))


def answer_in(result):
    """Return a JSON record without its analysis, which has a number as it was written."""
    return {name: value for name, value in result.items() if name != "analysis"}
