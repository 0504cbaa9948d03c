"""Other computers, other settings, and the libraries that we depend on."""

import os
import shlex
import subprocess
import sys
from importlib.resources import files
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import pytest

from mstest_core import InputError, cli, multiscale_test, multiscale_test_2d, plot, screen
from mstest_core.questions import question_for
from mstest_core.report.words.commands import command_line
from mstest_core.scan import workers
from mstest_core.tables.reader import read
from tests.browser.driving import free_port
from tests.command import MSTEST, run_fresh
from tests.samples import bump

pytestmark = pytest.mark.slow

NILE = files("mstest_core.examples") / "nile.csv"
X, Y = bump()


@pytest.fixture
def engine(tmp_path):
    """Runs a compiled function whose callee is in another file, beside a copy of `jit.py`."""
    source = (files("mstest_core.scan") / "jit.py").read_text("utf-8")
    (tmp_path / "jit.py").write_text(source, "utf-8")
    head = "from jit import compiled\n"
    (tmp_path / "outer.py").write_text(f"{head}from inner import g\n@compiled\ndef f(): return g()")

    def run(value, before=""):
        (tmp_path / "inner.py").write_text(f"{head}@compiled\ndef g(): return {value}")
        program = f"{before}\nfrom outer import f\nprint(f(), len(f.stats.cache_hits))"
        environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}
        words = [sys.executable, "-B", "-c", program]
        return subprocess.check_output(words, cwd=tmp_path, env=environment, text=True).split()

    return run


def test_a_change_in_any_engine_file_recompiles_and_a_full_disk_does_no_harm(engine, tmp_path):
    pytest.importorskip("resource")
    full = (  # room for numba's index, but not for its code
        "import resource, signal; signal.signal(signal.SIGXFSZ, signal.SIG_IGN)\n"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))"
    )
    assert [engine(1), engine(1)] == [["1", "0"], ["1", "1"]]
    assert [engine(2, before=full), engine(2)] == [["2", "0"], ["2", "0"]]
    cached = list(Path(tmp_path / "__pycache__").glob("*.nb?"))
    assert len(cached) == 4  # the old ones are gone
    for path in cached:
        path.write_bytes(b"")
    assert engine(2) == ["2", "0"]


def test_formulas_are_not_expanded_as_file_patterns_on_windows():
    with mock.patch.object(cli, "command") as command, mock.patch.object(cli, "write_legibly"):
        cli.main()
    assert command.call_args.kwargs["windows_expand_args"] is False


@pytest.mark.parametrize(
    ("name", "for_windows"),
    [
        ("Flow (m³) & more", '"Flow (m³) & more"'),
        ("it's 5%", '"it\'s 5%"'),
        ('$ "a" %PATH%', '"$ ""a"" "^%"PATH"^%""'),
    ],
)
def test_the_shown_command_is_quoted_for_both_shells(name, for_windows):
    question = question_for(
        "curve", "my data.csv", read(b"x,y\n1,2\n"), x=("x",), y=(name,), null="2*x^2"
    )
    posix, windows = command_line(question.analysis), command_line(question.analysis, windows=True)
    assert windows == f'mstest run "my data.csv" --x x --y {for_windows} --null "2*x^2"'
    assert shlex.split(posix)[6] == name
    assert (posix == windows) == ("$" not in name)


def test_a_cp1252_pipe_gets_words_for_the_letters_that_it_lacks():
    good, bad = (
        run_fresh("run", NILE, "-v", "--alpha", a, PYTHONIOENCODING="cp1252") for a in (1e-4, "0")
    )
    text = good.stdout.decode("cp1252")
    assert all(part in text for part in ("at alpha = 0.0001", "T_n = ", "kappa = ", "10^8 m³"))
    assert "?" not in text + bad.stderr.decode("cp1252")


def test_a_users_matplotlibrc_does_not_reach_the_exports(tmp_path):
    plain = run_fresh("run", NILE, "--out", "plain.svg", cwd=tmp_path)
    settings = "text.usetex: True\naxes.facecolor: black\nsavefig.bbox: tight\nfont.family: serif\n"
    (tmp_path / "matplotlibrc").write_text(settings)
    own = run_fresh("run", NILE, "--out", "own.svg", cwd=tmp_path)
    assert (plain.returncode, own.returncode) == (0, 0)
    assert (tmp_path / "own.svg").read_bytes() == (tmp_path / "plain.svg").read_bytes()


def test_the_axis_runs_on_when_the_clock_is_put_back():
    x = pd.date_range("2025-10-26 01:40", periods=80, freq="2min", tz="Europe/Berlin")
    figure = plot(multiscale_test(x, Y))
    assert (np.diff(figure.data[0].x) == np.timedelta64(2, "m")).all()
    assert "UTC+02:00" in figure.layout.xaxis.title.text
    assert "Berlin" in plot(multiscale_test(x[:30], Y[:30])).layout.xaxis.title.text


STEPS = np.arange(80)
KINDS = {
    "timestamps": pd.Series(pd.date_range("2020", periods=80)).astype("timestamp[us][pyarrow]"),
    "zoned": pd.Series(pd.date_range("2020", periods=80, tz="UTC")).convert_dtypes(
        dtype_backend="pyarrow"
    ),
    "dates": pd.Series(pd.date_range("2020", periods=80).date, dtype="date32[pyarrow]"),
    "durations": pd.Series(pd.to_timedelta(STEPS, unit="s")).astype("duration[s][pyarrow]"),
    "sparse": pd.Series(pd.arrays.SparseArray(STEPS)),
    "sparse floats": pd.Series(pd.arrays.SparseArray(STEPS / 2, fill_value=0.0)),
    "big-endian": STEPS.astype(">i4"),
    "big-endian series": pd.Series(STEPS.astype(">u2")),
}


@pytest.mark.parametrize("kind", KINDS)
def test_any_backing_of_x_gives_the_same_answer(kind):
    x, expected = KINDS[kind], multiscale_test(STEPS, Y).statistic
    result = multiscale_test(x, Y)
    assert result.statistic == pytest.approx(expected)
    assert plot(result).to_json()
    table = pd.DataFrame({"x": x, "y": Y, "site": STEPS.astype(">i2") * 0, "row": STEPS % 2})
    assert screen(table, x="x", y="y", by="site")["statistic"].item() == pytest.approx(expected)
    assert multiscale_test_2d(table[["x", "row"]], Y, n_resamples=19).reject


@pytest.mark.parametrize("kind", ["sparse", "sparse floats", "big-endian", "big-endian series"])
def test_any_backing_of_y_and_of_the_reference(kind):
    values, expected = KINDS[kind], np.array(KINDS[kind], float)
    assert repr(multiscale_test(X, values, null=20)) == repr(multiscale_test(X, expected, null=20))
    assert multiscale_test(X, Y + expected, null=values).reject


@pytest.mark.parametrize("null", [np.ma.log, lambda x: np.ma.log(float(x))])
def test_a_masked_value_of_the_reference_is_no_number(null):
    with pytest.raises(InputError, match="undefined or infinite at 1 point, first at x = 0"):
        multiscale_test(X, Y, null=null)


@pytest.fixture
def scheduler():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as cluster:
        yield cluster


@pytest.mark.filterwarnings("ignore")
def test_a_scheduler_without_workers_is_named_and_given_up(scheduler):
    words = ["power", "--runs", 9, "--scheduler", scheduler.scheduler_address]
    done = run_fresh(*words, MSTEST_WORKER_WAIT="1")
    first, last = done.stderr.decode().splitlines()
    assert done.returncode == 2
    assert first.startswith("Note: The Dask scheduler has no workers")
    assert "Start one" in last


@pytest.mark.parametrize("how", ["terminate", "kill"])
def test_a_lost_scheduler_is_one_line(how):
    pytest.importorskip("distributed")
    address = f"tcp://127.0.0.1:{(port := free_port())}"
    words = [
        "--host",
        "127.0.0.1",
        "--port",
        str(port),
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
    ]
    server = subprocess.Popen(
        [sys.executable, "-m", "distributed.cli.dask_scheduler", *words], stderr=subprocess.DEVNULL
    )
    try:
        with subprocess.Popen(
            [*MSTEST, "power", "--scheduler", address], stderr=subprocess.PIPE, text=True
        ) as job:
            assert "no workers" in job.stderr.readline()
            getattr(server, how)()
            assert job.stderr.read().splitlines() == ["Error: " + workers._LOST]
        assert job.returncode == 2
    finally:
        server.kill()
        server.wait()
