import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import mstest_core
from tests.command import invoke
from tests.samples import bump

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize("page", ["README.md", "docs/library.md"])
def test_python_examples_run(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    exec(re.search(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)[1], names)
    assert names["result"].reject


def test_the_readmes_commands_run(tmp_path):
    commands = re.findall(
        r"^ +mstest ((?:run|screen|models) .*)", (ROOT / "README.md").read_text("utf-8"), re.M
    )
    assert commands
    for line in commands:
        name, file, *flags = shlex.split(line)
        flags = [tmp_path / flag if flag.endswith(".html") else flag for flag in flags]
        assert re.search(
            " leave | holds from | simplest | differs from | are off ",
            invoke(name, ROOT / file, *flags).stdout,
        )


def test_every_public_name_exists_and_is_documented():
    text = (ROOT / "docs/library.md").read_text("utf-8")
    for name in set(mstest_core.__all__) - {"__version__"}:
        assert getattr(mstest_core, name).__doc__
        assert f"`{name}" in text


def test_a_method_and_a_check_each_take_one_file_and_one_line(tmp_path):
    text = (ROOT / "docs/development.md").read_text("utf-8")
    package = shutil.copytree(ROOT / "mstest_core", tmp_path / "mstest_core")  # with its caches
    method, check = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    (package / "methods/capped.py").write_text(method)
    (package / "checks/short.py").write_text(check)
    for file, mark, line in (
        ("combinations.py", "METHODS = {", re.search(r'"capped": Row.*', text)[0]),
        ("checks/__init__.py", "_ONCE = [", '"short",'),
    ):
        source = (package / file).read_text("utf-8")
        (package / file).write_text(source.replace(mark, mark + line, 1), "utf-8")
    words = ["run", "-", "--method", "capped", "--scan", "sparse", "--out", "report.html"]
    data = "\n".join(map(str, bump()[1]))
    printed = subprocess.check_output(
        [sys.executable, "-m", "mstest_core", *words], cwd=tmp_path, input=data, encoding="utf-8"
    )
    assert "Try --scan full." in printed
    assert "multiscale test of capped ranks" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    "script", sorted(ROOT.glob("docs/examples/*.py")), ids=lambda own: own.stem
)
def test_a_worked_example_prints_what_its_page_says(script, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(script)
    page = (script.parent / "README.md").read_text("utf-8")
    assert f"    {capsys.readouterr().out}" in page
    assert Path(picture := f"{script.stem}.png").read_bytes().startswith(b"\x89PNG")
    assert f"({picture})" in page
    assert (script.parent / picture).exists()
