"""Run what a page shows under "Cite and reproduce"."""

import shlex

from mstest_core.report.words.commands import command_line
from tests.command import record


def by_python(question):
    """Return the result of the question's lines of Python."""
    names = {}
    exec(question.python_lines(), names)
    return names["result"]


def by_command(question):
    """Return the JSON record of the question's command."""
    return record(*shlex.split(command_line(question.analysis))[1:])
