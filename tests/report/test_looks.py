"""Log axes, the running median, and figures for a paper."""

import shlex
import struct
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from mstest_core import Fitted, InputError, compare, multiscale_test, plot, save_figure
from mstest_core.api.result import view_of
from mstest_core.looks import Look
from mstest_core.questions import question_for
from mstest_core.questions.python_lines import python_lines
from mstest_core.report.figures.curve_print import curve_print
from mstest_core.report.figures.layers import layers_of
from mstest_core.report.figures.paper import saved
from mstest_core.report.files import as_file
from mstest_core.report.words.commands import command_line
from mstest_core.report.words.verdict import confidence
from mstest_core.tables.reader import read
from tests.command import invoke, record

CASES = Path(__file__).parents[1] / "cases"
DOSES = np.repeat([0, *np.geomspace(0.001, 100, 11)], 3)
NOISE = np.random.default_rng(0).normal(size=36)
RESPONSE = 100 / (1 + DOSES) + NOISE


def texts_in(path):
    return [node.text for node in ElementTree.parse(path).iter() if node.tag.endswith("}text")]


def test_doses_get_a_log_axis_with_the_zero_apart():
    figure = plot(multiscale_test(DOSES, RESPONSE, null=Fitted("4pl"), n_resamples=19))
    axis, (points, curve) = figure.layout.xaxis, figure.data[:2]
    assert (axis.type, axis.ticktext[:2], points.text[0]) == ("log", ("0", "0.001"), "0")
    assert points.x[0] == axis.tickvals[0] < figure.layout.shapes[-1].x0 < 0.001
    assert np.isnan(curve.y[curve.x < 0.001]).sum() == 1
    assert np.interp(0.5, curve.x, curve.y) == pytest.approx(100 / 1.5, abs=2)


@pytest.mark.parametrize("null", ["2*x", Fitted("linear")])
def test_a_line_stays_straight_unless_asked(null):
    result = multiscale_test(DOSES, 2 * DOSES + NOISE, null=null, n_resamples=19)
    assert plot(result).layout.xaxis.type is None
    assert plot(result, x_scale="log").layout.xaxis.type == "log"


def test_the_test_in_log_x_is_the_test_of_the_logarithms():
    x, y = DOSES[3:], (RESPONSE + 2 * (DOSES < 0.2))[3:]
    logged = multiscale_test(x, y, null="100/(1 + x)", log_x=True)
    twin = multiscale_test(np.log(x), y, null="100/(1 + exp(x))")
    assert (logged.statistic, logged.pvalue) == (pytest.approx(twin.statistic), twin.pvalue)
    assert np.log(logged.intervals["end"]).tolist() == pytest.approx(twin.intervals["end"].tolist())
    assert logged.statistic != multiscale_test(x, y, null="100/(1 + x)").statistic
    assert "tested in log x" in plot(logged).layout.annotations[0].text


def test_groups_on_a_log_axis_share_their_zero():
    x, y = np.tile(DOSES, 2), np.append(RESPONSE, RESPONSE[::-1])
    figure = plot(compare(x, y, np.arange(72) >= 36, log_x=True))
    assert {trace.x[0] for trace in figure.data[:4]} == {figure.layout.xaxis.tickvals[0]}


@pytest.mark.parametrize(
    ("x", "cause"), [(DOSES - 1, "goes down to -1"), (np.arange(36).astype("M8[D]"), "Dates")]
)
def test_what_has_no_logarithm_is_refused(x, cause):
    with pytest.raises(InputError, match=cause):
        multiscale_test(x, RESPONSE, log_x=True)
    with pytest.raises(InputError, match=cause):
        plot(multiscale_test(x, RESPONSE), x_scale="log")


def test_on_a_log_axis_a_y_of_zero_is_marked_at_the_edge():
    y = np.append(np.geomspace(1000, 1, 35), 0)
    figure = plot(multiscale_test(np.arange(36), y), y_scale="log")
    assert (figure.layout.yaxis.type, figure.data[2].text) == ("log", ("0",))


def test_the_running_median_ignores_an_outlier():
    y = np.where(np.arange(100) == 50, 1000, np.arange(100.0))
    line = plot(multiscale_test(np.arange(100), y), running_median=True).data[1]
    assert line.name == "Running median of 11 points"
    assert np.abs(line.y - line.x).max() <= 3


def test_a_saved_figure_has_its_words_and_its_size_and_the_whole_formula(tmp_path):
    formula = "100/(1 + x) + 0.000001*sin(x) + 0.000002*cos(x) + 0.000003*exp(-x) + 0.123456789"
    result = multiscale_test(DOSES, RESPONSE, null=formula)
    words = {"title": "$a_b$ <b>", "x_label": "Dose (µM)", "y_label": "Alive"}
    for name in ("f.svg", "f.png", "f.pdf"):
        save_figure(result, tmp_path / name, width=8.5, height=10.16, **words)
    assert {*words.values()} <= {*(texts := texts_in(tmp_path / "f.svg"))}
    assert formula in " ".join(texts)
    assert formula in plot(result).data[1].name.replace("<br>", " ")
    assert struct.unpack(">II", (tmp_path / "f.png").read_bytes()[16:24]) == (1003, 1200)
    assert b"/Type3" not in (tmp_path / "f.pdf").read_bytes()
    for name, more in (("f.jpg", {}), ("f.png", {"width": 0})):
        with pytest.raises(InputError, match=r"\.png, not|5 to 60"):
            save_figure(result, tmp_path / name, **more)


def test_the_reproducing_lines_save_the_same_figure(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("d.csv").write_bytes(data := (CASES / "dose_replicates.csv").read_bytes())
    question = question_for(
        "curve",
        "d.csv",
        read(data),
        x=("Dose (µM)",),
        y=("Rep 1",),
        null="50",
        options={"log_x": True},
    )
    look = Look(running_median=True, title="Drug 7", width=12)
    exec(python_lines(question, look), {})
    by_python = Path("figure.pdf").read_bytes()
    invoke(*shlex.split(command_line(question.analysis, look=look))[1:])
    assert by_python == Path("figure.pdf").read_bytes() == as_file(question.report(), "pdf", look)


def test_named_replicates_are_pooled_unless_y_is_given():
    words = ["run", CASES / "dose_replicates.csv", "--fit", "4pl", "--n-resamples", 19]
    assert (record(*words)["n"], record(*words, "--y", "Rep 1")["n"]) == (36, 12)
    text = "dose,ctrl rep 1,ctrl rep 2,drug rep 1\n1,2,3,4\n2,3,4,5\n4,1,2,3\n"
    assert record("run", "-", stdin=text)["settings"]["y"] == ["ctrl rep 1", "ctrl rep 2"]


@pytest.mark.parametrize(("alpha", "text"), [(0.1, "90%"), (0.1 / 39, "99.7%"), (1e-4, "99.99%")])
def test_a_confidence_has_few_digits_and_is_never_rounded_up(alpha, text):
    assert confidence(view_of(multiscale_test(DOSES, NOISE, alpha=alpha))) == text


def test_one_column_of_a_journal_leaves_room_for_the_data():
    view = view_of(multiscale_test(DOSES, RESPONSE, null=Fitted("4pl"), n_resamples=19, alpha=0.01))
    look, heights = (
        Look(title="Inhibition of TNF-α release by compound 7 in THP-1 cells", width=8.5, height=6),
        [],
    )

    def draw():
        (figure := curve_print(view, look)).draw_without_rendering()
        heights.append(figure.axes[0].get_position().height)
        return figure

    assert saved(draw, "png")
    assert heights[0] > 0.4


def test_a_small_groups_line_keeps_a_step_where_it_is():
    x = np.arange(24.0)
    _, centre = layers_of(x, x, 3.0 * (x > 11), None, "grey", "Treated", None)
    assert (centre.x.tolist(), centre.y.tolist()) == (x.tolist(), [0] * 12 + [3] * 12)
