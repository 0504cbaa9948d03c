import io
import re
import zipfile
from xml.etree import ElementTree

import pandas as pd
import pytest

from mstest_core import Fitted, __version__, read_table
from mstest_core.looks import PLAIN
from mstest_core.questions import question_for
from mstest_core.report.figures.main_figure import main_figure
from mstest_core.report.files import as_file, csv_bytes
from mstest_core.results.sizes import sized
from mstest_core.tables.options import ReadOptions
from mstest_core.tables.reader import read
from tests.reproducing import by_command, by_python
from tests.samples import bump

X_NAME = '=HYPERLINK("http://example.org")'
Y_NAME = "<img src=x onerror=alert(1)> $a_b$ `it's` {=1}"
FILE = "-my $(run) <b>.csv"
TABLE = pd.DataFrame({X_NAME: pd.date_range("2020", periods=80), Y_NAME: bump()[1], "m": 0.1})
DATA = TABLE.to_csv(index=False, sep=";", decimal=",").encode()


def question_of(x=X_NAME, reading=None, **more):
    return question_for("curve", FILE, read(DATA, reading), x=(x,), y=(Y_NAME,), **more)


def saved(form):
    return as_file(question_of().report(), form)


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_saved_intervals_read_back_with_their_dates(form):
    table = read_table(saved(form)).reset_index(drop=True)
    pd.testing.assert_frame_equal(table, question_of().run().table, check_dtype=False)


def test_spreadsheet_cells_are_never_formulas():
    book = zipfile.ZipFile(io.BytesIO(saved("xlsx")))
    assert b"=HYPERLINK" in book.read("xl/sharedStrings.xml")
    assert b"<f" not in book.read("xl/worksheets/sheet2.xml")
    text = csv_bytes(pd.DataFrame({"name": ["=1+1", "@a", "-a", "-1.5", "b"]}))
    assert text.decode().split() == ["name", "'=1+1", "'@a", "'-a", "-1.5", "b"]


def test_labels_stay_text_in_both_figures():
    texts = [node.text for node in ElementTree.fromstring(saved("svg")).iter()]
    assert Y_NAME in " ".join(text.strip() for text in texts if text and text.strip())
    assert not re.search(
        "[<$]", main_figure(question_of().run(), PLAIN, None).layout.yaxis.title.text
    )


def test_png_is_fit_for_print():
    png = saved("png")
    assert png.startswith(b"\x89PNG")
    assert int.from_bytes(png[16:20]) == 7 * 300


def test_the_report_is_whole_offline_and_escaped():
    html = saved("html").decode()
    for part in ("above zero from", "Adjusted p", "Rohde", "999 random sign flips", __version__):
        assert part in html
    assert re.findall(r'<\w+ [^>]*(?:src|href)="?(.{14})', html) == ["data:image/svg"]
    assert "<script" not in html
    assert "<b>" not in html
    assert "&lt;img src=x" in html


@pytest.mark.parametrize(
    "choices",
    [
        {"null": "-x/100", "options": {"kernel": "holder:0.5", "seed": 4, "randomized": True}},
        {"null": Fitted("a + b*x", start={"b": -1e-3}, loss="squares"), "options": {"block": 2}},
        {"null": Fitted("constant"), "options": {"method": "gaussian", "sigma": 1.0}},
        {"x": None, "null_column": "m", "reading": ReadOptions(separator=";", header=1)},
    ],
)
def test_the_shown_python_and_command_reproduce_the_result(choices, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / FILE).write_bytes(DATA)
    question = question_of(**choices | {"options": choices.get("options", {}) | {"alpha": 0.05}})
    view = sized(question.run())
    expected = question.report_of(view).record()

    result = by_python(question)
    pd.testing.assert_frame_equal(result.intervals, view.table)
    answer, naming_the_file = by_command(question), {"settings": None, "analysis": None}
    assert answer | naming_the_file == expected | naming_the_file
    assert expected["intervals"]
