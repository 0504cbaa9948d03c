"""What programs and links can rely on, seen from outside. `record.json` holds it as released."""

import inspect
import json
from importlib.resources import files
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import streamlit as st
import typer
from streamlit.testing.v1 import AppTest

import mstest_core
from mstest_core import Fitted, InputError, Scenario, multiscale_test, multiscale_test_2d
from mstest_core.cli import command
from tests.command import invoke, record

RECORD = Path(__file__).with_name("record.json")
ROOT = Path(__file__).parents[2]
EXAMPLES = files("mstest_core.examples")


def _arguments(function):
    """Each argument's default, and its place if it can be given by position."""
    return {
        name: {
            "default": "required" if own.default is own.empty else repr(own.default),
            **({"place": place} if own.kind is own.POSITIONAL_OR_KEYWORD else {}),
        }
        for place, (name, own) in enumerate(inspect.signature(function).parameters.items())
        if own.kind is not own.VAR_KEYWORD
    }


def _attributes(thing):
    members = {name: getattr(thing, name) for name in dir(thing) if not name.startswith("_")}
    return {
        name: _arguments(member) if inspect.ismethod(member) else type(member).__name__
        for name, member in members.items()
        if not inspect.isbuiltin(member)
    }


def names():
    functions = {name: getattr(mstest_core, name) for name in mstest_core.__all__}
    functions |= {f"theory.{n}": getattr(mstest_core.theory, n) for n in mstest_core.theory.__all__}
    scenario, grid = Scenario(height=9), np.indices((4, 4)).reshape(2, -1).T
    instances = {
        "Result": multiscale_test(*scenario.sample()),
        "SurfaceResult": multiscale_test_2d(grid, np.sin(np.arange(16))),
        "Fitted": Fitted("a*x", start={"a": 1}),
        "Scenario": scenario,
        "points_needed": mstest_core.points_needed(scenario, runs=5),
    }
    return {
        name: _arguments(own) if inspect.isfunction(own) or name in ("Fitted", "Scenario") else {}
        for name, own in functions.items()
    } | {f"{name}()": _attributes(instance) for name, instance in instances.items()}


def flags():
    return {
        f"{name} {flag}": {
            "default": str(own.default),
            "takes a value": not getattr(own, "is_flag", False),
            **({"repeats": True} if own.multiple else {}),
        }
        for name, subcommand in typer.main.get_command(command).commands.items()
        for own in subcommand.params
        for flag in own.opts + own.secondary_opts
    }


def _plain(value):
    """Sentences for people may be reworded, and of long lists the ends stand for the rest."""
    if isinstance(value, dict):
        prose = ("notes", "reading", "error", "version", "file", "text")
        return {k: type(v).__name__ if k in prose else _plain(v) for k, v in value.items()}
    if isinstance(value, list) and len(value) > 2:
        return {"length": len(value), "ends": _plain([value[0], value[-1]])}
    if isinstance(value, list):
        return list(map(_plain, value))
    return float(f"{value:.7g}") if isinstance(value, float) else value


def commands():
    lines = [
        "run nile.csv --null 900",
        "run interest.csv --block auto --kernel rectangular --alpha 0.3",
        "run engel.csv --null-column 1 --method sign --scan sparse --header 1",
        "run simulated.csv --method gaussian --sigma 1.7 --seed 4 --randomized",
        "run nile.csv --fit a+b*x --start b=-1 --loss squares --n-resamples 99",
        "run plate.csv --matrix --null 1",
        "screen sensors.csv --x Hour --y S07 --y S19 --adjust bh",
    ]
    found = {}
    for line in lines:
        name, file, *rest = line.split()
        found[line] = _plain(record(name, EXAMPLES / file, *rest))
    return found | {"power": invoke("power", "--n", 30, "--runs", 20).stdout}


def _answer(result):
    surface = isinstance(result, mstest_core.SurfaceResult)
    table = result.regions if surface else result.intervals
    maxima = result.null_distribution
    return _plain(
        {
            **{n: getattr(result, n) for n in ("n", "statistic", "pvalue", "reject", "exact")},
            "critical_value": min(result.critical_value, 1e99),
            "maxima": [float(maxima[0]), float(maxima.mean())],
            "settings": {name: result.settings[name] for name in ("scan", "block")},
            "parameters": result.parameters,
            "minimal": _rows(table),
            "significant": len(result.all_regions() if surface else result.all_intervals()),
        }
    )


def _rows(table):
    return json.loads(table.to_json(orient="records", date_format="iso"))


def _data():
    x, y = Scenario(n=120, shape="bump and dip", height=3, errors="t3", design="random").sample(3)
    grid = np.indices((12, 10)).reshape(2, -1).T
    return x, y, grid


def fixed():
    x, y, grid = _data()
    scattered = np.column_stack((x, np.random.default_rng(1).random(120)))
    samples = {
        "random": (x, y),
        "replicates": (np.ceil(x * 15), np.round(y, 1)),
        "dates": (pd.date_range("2020-02-01", periods=120, freq="36h"), y),
        "eight points": (x[20:28], y[20:28]),
        "grid": (grid, y),
        "scattered": (scattered, y),
    }
    calls = [
        *((name, {"method": m}) for name in samples for m in ("signed-rank", "sign", "gaussian")),
        *(
            ("random", {"kernel": kernel})
            for kernel in ("rectangular", "triangular", "holder:0.5", "holder:2", "sobolev:4")
        ),
        ("random", {"null": "sin(9*x)/4", "alpha": 0.01, "n_resamples": 1999, "seed": 7}),
        ("random", {"scan": "sparse", "block": 4}),
        ("random", {"method": "combined"}),
        ("grid", {"method": "combined", "tolerance": 0.2}),
        ("replicates", {"null": 0.3, "tolerance": "50%"}),
        ("replicates", {"block": "auto", "method": "sign"}),
        ("replicates", {"null": 0.3, "randomized": True}),
        ("dates", {"null": "x/400"}),
        ("grid", {"null": "x1/20 - x2/30", "kernel": "triangular", "scan": "sparse"}),
    ]
    found = {}
    for name, options in calls:
        test = multiscale_test_2d if name in ("grid", "scattered") else multiscale_test
        found[f"{name} {options}"] = _answer(test(*samples[name], **options))
    found["4,000 points"] = _answer(multiscale_test(*Scenario(n=4000, height=0.3).sample()))
    wide = pd.DataFrame({"x": x, "a": y, "b": y[::-1] / 9 + np.sin(999 * x), "c": np.nan})
    for options in ({}, {"method": "gaussian", "adjust": "bh"}, {"block": 3, "null": "x/9"}):
        rows = _rows(mstest_core.screen(wide, x="x", **options))
        found[f"screen {options}"] = {row["series"]: _plain(row) for row in rows}
    study = mstest_core.power_study(Scenario(n=40, height=1), methods=["sign", "gaussian"], runs=50)
    return found | {"power_study": _plain(_rows(study))}


def fitted():
    x, y, grid = _data()
    calls = [
        ("constant", {"block": 3}),
        ("linear", {}),
        ("linear", {"method": "sign"}),
        ("poly:2", {"method": "gaussian"}),
    ]
    return {
        f"{model} {options}": _answer(
            multiscale_test(x, y, null=Fitted(model), n_resamples=99, **options)
        )
        for model, options in calls
    } | {"plane": _answer(multiscale_test_2d(grid, y, null=Fitted("plane"), n_resamples=99))}


def _links(path):
    """The page's query parameters with their choices, from every tab. Nothing is simulated."""
    found, app = {}, AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    tabs = mock.Mock(wraps=st.tabs)
    with (
        mock.patch("pages.parts.running.computed", side_effect=InputError("not run")),
        mock.patch.object(st, "tabs", tabs),
    ):
        app.switch_page(f"pages/{path}.py").run()
        (labels,), bound = tabs.call_args or (([None],), {})
        for label in labels:
            if label:
                found[bound["key"]] = dict.fromkeys(labels, True)
                app.session_state[bound["key"]] = label
                app.run()
            for element in [*app.main, *app.sidebar]:
                if key := getattr(getattr(element, "proto", None), "query_param_key", ""):
                    found[key] = dict.fromkeys(getattr(element, "options", []), True)
    return found


def urls():
    with mock.patch.object(st, "navigation", wraps=st.navigation) as navigation:
        AppTest.from_file(str(ROOT / "app.py"), default_timeout=120).run()
    paths = [page.url_path for page in navigation.call_args[0][0]]
    lessons = ("how_it_works", "paper_example", "power_lab", "theory")
    return {f"/{path}": _links(path) if path in lessons else {} for path in paths}


PARTS = {part.__name__: part for part in (names, flags, commands, urls, fixed, fitted)}
