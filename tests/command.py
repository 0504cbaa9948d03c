"""The `mstest` command, in this process or as a user starts it."""

import json
import os
import subprocess
import sys

from typer.testing import CliRunner

from mstest_core.cli import command

MSTEST = (
    [os.environ["MSTEST_COMMAND"]]
    if "MSTEST_COMMAND" in os.environ
    else [sys.executable, "-m", "mstest_core"]
)


def invoke(*words, stdin=None):
    return CliRunner().invoke(command, list(map(str, words)), input=stdin, catch_exceptions=False)


def record(*words, stdin=None):
    done = invoke(*words, "--json", stdin=stdin)
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)


def run_fresh(*words, cwd=None, **environment):
    """In a process of its own, with these variables set."""
    words = [*MSTEST, *map(str, words)]
    return subprocess.run(words, capture_output=True, cwd=cwd, env=os.environ | environment)
