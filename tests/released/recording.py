"""What programs and links can rely on, seen from outside. `record.json` holds it as released."""

import inspect
import json
from importlib.resources import files
from pathlib import Path
from unittest import mock
from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import streamlit as st
import typer
from streamlit.testing.v1 import AppTest

import mstest_core
from mstest_core import Fitted, InputError, Scenario, compare, multiscale_test, multiscale_test_2d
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
        "ChangesResult": mstest_core.changes(*scenario.sample(), at=0.5),
        "ModelCheckResult": mstest_core.check_model(
            dict(zip("xy", scenario.sample(), strict=True)), "y"
        ),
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
        prose = ("headline", "notes", "reading", "error", "version", "file", "text")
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
        "run nile.csv --null 900 --tolerance 5% --method combined --complete",
        "run nile.csv --null 919 --block 12 --alpha 0.01",
        "run engel.csv --fit linear --weights 1/x --on :1000 --n-resamples 99",
        "run infections.csv --y Infections --null 0.002 --method poisson --exposure 3",
        "run risks.csv --null x --method binomial",
        "run knees.csv --x 3 --y 4 --null 30 --subject Person --n-resamples 99",
        "run knees.csv --x 3 --y 4 --group Group --subject Person --levels Injured,Healthy",
        "changes nile.csv --at 1899",
        "changes sensors.csv --each --x Hour --y S07 --y S19 --correlation 0",
        "check homes.csv --n-resamples 99",
        "models engel.csv --models linear,power --n-resamples 99",
        "screen sensors.csv --x Hour --y S07 --y S19 --fit linear --method combined",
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


def _sized_answer(result):
    """Return the `_answer`, with the findings, the estimates and the size bound."""
    more = {
        "findings": _rows(result.findings),
        "estimates": _rows(result.estimates.reset_index()),
        "size_bound": result.size_bound(),
        "settings": result.settings,
    }
    return _answer(result) | _plain(more)


def designs():
    rng, x = np.random.default_rng(5), np.tile(np.arange(15.0), 12)
    person, is_late, grid = np.arange(180) // 15, x > 9, np.indices((15, 12)).reshape(2, -1).T
    y = rng.normal(size=180) + rng.normal(size=12)[person]
    treated, exposure = person >= 6, rng.uniform(1, 4, 180)
    events = rng.poisson(exposure * np.where(is_late, 3, 2))
    successes = rng.binomial(10, np.where(is_late, 0.45, 0.3))
    poisson = {"method": "poisson", "exposure": exposure}
    binomial = {"method": "binomial", "trials": 10}
    differing, line = y + 3 * treated * is_late, Fitted("linear")
    alike = np.tile(y[:90], 2) + rng.normal(0, 0.1, 180) + 3 * treated * is_late  # in their spread
    results = {
        "poisson": multiscale_test(x, events, null=2, **poisson),
        "poisson, extra spread": multiscale_test(x, events, null=2, dispersion="auto", **poisson),
        "poisson, tolerance": multiscale_test(x, events, null=2, tolerance="10%", **poisson),
        "poisson, fitted": multiscale_test(x, events, null=Fitted("constant"), **poisson),
        "poisson, surface": multiscale_test_2d(grid, events, null=2, **poisson),
        "binomial": multiscale_test(x, successes, null=0.3, **binomial),
        "binomial, fitted": multiscale_test(x, successes, null=line, **binomial),
        "yes or no": multiscale_test(x, successes > 3, null=0.35, method="binomial"),
        "subjects": multiscale_test(x, y + 2 * is_late, subject=person),
        "subjects, tolerance": multiscale_test(x, y + 3 * is_late, subject=person, tolerance=0.5),
        "subjects, fitted": multiscale_test(x, y + 2 * is_late, subject=person, null=line),
        "between subjects": compare(x, differing, treated, person),
        "between subjects, tolerance": compare(x, differing, treated, person, tolerance=0.5),
        "between subjects alike": compare(x, alike, treated, person),
        "between subjects alike, tolerance": compare(x, alike, treated, person, tolerance=0.5),
        "within subjects": compare(x, differing, treated, person % 6),
        "tolerance": multiscale_test(x, y + 3 * is_late, tolerance=1),
        "tolerance for each point": multiscale_test(x, y + 3 * is_late, tolerance=x / 10),
        "tolerance, signs": multiscale_test(x, y + 3 * is_late, tolerance=1, method="sign"),
        "combined, blocks": multiscale_test(x, y + 3 * is_late, method="combined", block=12),
        "combined, fitted": multiscale_test(x, y + 3 * is_late, method="combined", null=line),
    }
    return {name: _sized_answer(result) for name, result in results.items()}


LINKS = [
    "explore?example=nile&formula=1000&alpha=0.05&kernel=holder&holder=1.5&block=5&seed=2",
    "explore?example=nile&kernel=sobolev&sobolev=6.0&n_resamples=99&scan=sparse&randomized=true",
    "explore?example=nile&method=gaussian&sigma=150.0&residuals=true&running_median=true",
    "explore?example=nile&tolerance=5%25&title=A&x_label=B&y_label=C&width=9.0&height=7.0",
    "explore?example=nile&separator=comma&decimal=point&header=1&date_order=dmy&encoding=utf-8",
    "explore?example=nile&missing=456&x_range=1880:1950&table=1&sheet=1",
    "explore?example=nile&transpose=true",
    "explore?example=nile-constant&whole_fit=true&squares=true",
    "explore?example=bump&question=line&on=0.5:",
    "explore?example=bump&question=known&reference=model&model=poly&degree=3&fixed=c1%3D0",
    "explore?example=bump&question=known&reference=model&model=formula&model_formula=a&start=a%3D1",
    "explore?example=interest&question=constant&x=",
    "explore?example=engel&question=ec50&weights=none&n_resamples=9",
    "explore?example=engel&question=models&n_resamples=9",
    "explore?example=infections&dispersion=auto&exposure=1000",
    "explore?example=infections&method=binomial&trials=Patient+days",
    "explore?example=infections&reference=column&column=Infections&y=Patient+days&exposure=",
    "explore?example=infections&question=constant&method=sign&replicates=Patient+days",
    "explore?example=knees&first=Injured&subject=&n_resamples=99",
    "explore?example=knees&question=zero&where=Group&is=Healthy",
    "explore?example=knees&group=Person&subject=&second=P05",
    "explore?example=risks&question=zero&x=&y=Predicted+risk&log_y_axis=true&n_resamples=99",
    "explore?example=bump&log_x=true&log_x_axis=false",
    "surface?example=plate&question=plane&n_resamples=99",
    "surface?example=elnino&layout=long&x=Mar&x2=Apr&y=May&reference=column&column=Dec&scan=sparse",
    "surface?example=elnino&layout=long&weights=column&weights_column=Nov&n_resamples=9",
    "many_series?example=sensors&question=others&adjust=bh&x_range=:40",
    "many_series?example=sensors&by=S01&x_range=:5",
]


def links():
    """Return what each page writes back into its URL. It drops a setting that it does not know."""
    found = {}
    for link in LINKS:
        path, query = link.split("?")
        app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
        app.query_params.update(parse_qsl(query, keep_blank_values=True))
        app.switch_page(f"pages/{path}.py").run()
        found[link] = dict(app.query_params)
    return found


def _lesson_links(path):
    """The page's query parameters with their choices, from every tab. Nothing is simulated."""
    found, app = {}, AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    tabs = mock.Mock(wraps=st.tabs)
    with (
        mock.patch("pages.parts.progress.computed", side_effect=InputError("not run")),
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
    paths = [page.url_path for menu in navigation.call_args[0][0].values() for page in menu]
    lessons = ("how_it_works", "paper_example", "power_lab", "theory")
    return {f"/{path}": _lesson_links(path) if path in lessons else {} for path in paths}


PARTS = {
    part.__name__: part for part in (names, flags, commands, urls, links, fixed, fitted, designs)
}
