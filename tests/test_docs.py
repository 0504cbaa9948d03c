import re
import shlex
from pathlib import Path

import pytest

import mstest_core
from tests.command import invoke

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize("page", ["README.md", "docs/library.md"])
def test_python_examples_run(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    exec(re.search(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)[1], names)
    assert names["result"].reject


def test_the_readmes_commands_run(tmp_path):
    commands = re.findall(
        r"^ +mstest ((?:run|screen) .*)", (ROOT / "README.md").read_text("utf-8"), re.M
    )
    assert commands
    for line in commands:
        name, file, *flags = shlex.split(line)
        flags = [tmp_path / flag if flag.endswith(".html") else flag for flag in flags]
        assert " leave " in invoke(name, ROOT / file, *flags).stdout


def test_every_public_name_exists_and_is_documented():
    text = (ROOT / "docs/library.md").read_text("utf-8")
    for name in set(mstest_core.__all__) - {"__version__"}:
        assert getattr(mstest_core, name).__doc__
        assert f"`{name}" in text
