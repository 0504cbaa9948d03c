"""The search for changes: its level, its power, its description, and the step at a known date."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.signal import lfilter

from benchmarks.common import heading, table
from benchmarks.simulation import FEWER, RUNS, outcomes
from mstest_core import ChangesResult, changes
from mstest_core.arrays import Floats

INDEPENDENT = (
    "normal",
    "t3",
    "Cauchy",
    "lognormal",
    "funnel",
    "Poisson 0.3",
    "Poisson 5",
    "yes/no",
)
CORRELATED = ("AR 0.3", "AR 0.6", "AR 0.85")
SEASONAL = ("season", "season AR 0.6", "season Poisson", "weak season")
BEYOND = ("AR 0.85 t3", "AR 0.95", "random walk", "drift")


def autoregressive(innovations: Floats, rho: float) -> Floats:
    """Return the series with unit variance, less the first 200 values."""
    return np.asarray(lfilter([np.sqrt(1 - rho**2)], [1, -rho], innovations)[200:])


def noise(rng: Generator, law: str, n: int) -> Floats:
    """Return a series in which nothing changes. A season has 12 points."""
    wave = np.sin(2 * np.pi * np.arange(n) / 12 + rng.uniform(0, 7))
    laws: dict[str, Any] = {
        "normal": lambda: rng.normal(size=n),
        "t3": lambda: rng.standard_t(3, n),
        "Cauchy": lambda: rng.standard_cauchy(n),
        "lognormal": lambda: rng.lognormal(size=n),
        "funnel": lambda: rng.normal(size=n) * np.linspace(0.3, 3, n),
        "Poisson 0.3": lambda: rng.poisson(0.3, n),
        "Poisson 5": lambda: rng.poisson(5, n),
        "yes/no": lambda: rng.random(n) < 0.5,
        "AR 0.85 t3": lambda: autoregressive(rng.standard_t(3, n + 200), 0.85),
        "random walk": lambda: rng.normal(size=n).cumsum(),
        "drift": lambda: rng.normal(size=n) + 0.7 * noise(rng, "AR 0.95", n),
        "season": lambda: 5 * wave + rng.normal(size=n),
        "weak season": lambda: 0.7 * wave + rng.normal(size=n),
        "season AR 0.6": lambda: 5 * wave + noise(rng, "AR 0.6", n),
        "season Poisson": lambda: rng.poisson(np.exp(1 + wave)),
    }
    if law in laws:
        return np.asarray(laws[law](), float)
    return autoregressive(rng.normal(size=n + 200), float(law.removeprefix("AR ")))


def searched(y: Floats, **options: Any) -> ChangesResult:
    """Search monthly values. All share one seed, and so the null laws that are kept."""
    return changes(pd.date_range("1900", periods=len(y), freq="MS"), y, **options)


def _means(trial: Any, *arguments: Any, runs: int = RUNS) -> list[str]:
    rows = outcomes(trial, *arguments, runs=runs).reshape(runs, -1)
    return [f"{mean:.3f}" for mean in np.nanmean(rows, axis=0)]


def _rejects(rng: Generator, law: str, n: int, options: dict[str, Any]) -> bool:
    return searched(noise(rng, law, n), **options).reject


def change_levels() -> None:
    heading("Changes: the level")
    columns: list[tuple[int, dict[str, Any]]] = [(n, {}) for n in (40, 120, 600)]
    columns.append((120, {"of": "spread"}))
    rows = [
        [law, *(_means(_rejects, law, *column)[0] for column in columns)]
        for law in (*INDEPENDENT, *CORRELATED, *SEASONAL, *BEYOND)
    ]
    table(["Errors", "n = 40", "120", "600", "Spread, 120"], rows)


def _finds(rng: Generator, law: str, height: float, options: dict[str, Any]) -> bool:
    y, is_after = noise(rng, law, 120), np.arange(120) >= 50
    y = y * (1 + height * is_after) if options.get("of") else y + height * is_after
    return searched(y, **options).reject


def change_power() -> None:
    heading("Changes: the power for one step among 120 points")
    heights = (0.5, 1, 3, 11, 1000)
    cases: list[tuple[str, dict[str, Any]]] = [("normal", {"correlation": 0})]
    cases += [(law, {}) for law in ("normal", "Cauchy", "AR 0.6", "AR 0.9", "season")]
    cases.append(("normal", {"of": "spread"}))
    rows = [
        [law, options or "", *(_means(_finds, law, h, options, runs=FEWER)[0] for h in heights)]
        for law, options in cases
    ]
    table(["Errors", "Options", *map(str, heights)], rows)


def three_steps(rng: Generator, law: str, height: float) -> tuple[Floats, Floats]:
    """Return 180 points, and their three cuts: 15 points apart or more, each up or down."""
    cuts = np.sort(rng.choice(121, 3)) + np.array([15, 30, 45])
    moves = np.zeros(180)
    moves[cuts] = height * rng.choice([-1, 1], 3)
    return moves.cumsum() + noise(rng, law, 180), cuts


def are_placed(found: Any, cuts: Floats) -> bool:
    """Return whether there is one break within two points of each cut, and no other."""
    return len(found) == len(cuts) and bool(np.abs(np.asarray(found) - cuts).max() <= 2)


def _places(rng: Generator, law: str, height: float) -> bool:
    y, cuts = three_steps(rng, law, height)
    return are_placed(changes(np.arange(180), y).breaks["x"], cuts)


def _covers(rng: Generator, law: str, kind: str, height: float) -> list[float]:
    """Return whether there is one break, and if so whether its range holds the true one."""
    x = np.arange(180)
    course = x >= 70 if kind == "step" else np.maximum(x - 69.5, 0) / 110
    breaks = changes(x, height * course + noise(rng, law, 180)).breaks
    if len(breaks) != 1:
        return [0, np.nan, np.nan]
    (_, earliest, latest, *_), *_ = breaks.itertuples(index=False)
    return [1, earliest <= 70 <= latest, latest - earliest + 1]


def change_places() -> None:
    heading("Changes: three steps, each placed within two points")
    laws = ("normal", "t3", "AR 0.6", "season")
    rows = [[law, *(_means(_places, law, h)[0] for h in (2, 4, 40))] for law in laws]
    table(["Errors", "2", "4", "40"], rows)
    heading("Changes: the range of one break, at 90%")
    cases = [("normal", "step", 1), ("normal", "step", 2), ("t3", "step", 2), ("AR 0.6", "step", 2)]
    cases += [("AR 0.6", "step", 4), ("normal", "bend", 8), ("AR 0.6", "bend", 12)]
    ranges = [[*case, *_means(_covers, *case)] for case in cases]
    table(["Errors", "Kind", "Height", "One break", "Covered", "Points in range"], ranges)


def _effect(rng: Generator, law: str, n: int, trend: float, height: float) -> list[bool]:
    cut = 2 * n // 3
    y = noise(rng, law, n) + trend * np.arange(n) / n + height * (np.arange(n) >= cut)
    result = searched(y, at=pd.Timestamp("1900") + pd.DateOffset(months=cut))
    assert result.effect is not None
    return [result.effect["lower"] <= height <= result.effect["upper"], result.reject]


def known_dates() -> None:
    heading("Changes: the 90% interval of a step at a known date")
    cases = [("normal", 30, 0), ("normal", 120, 3), ("lognormal", 120, 0), ("AR 0.6", 40, 0)]
    cases += [("AR 0.6", 120, 3), ("AR 0.85", 120, 0), ("season AR 0.6", 120, 3)]
    rows = [
        [*case, *(share for h in (0, 2, 50) for share in _means(_effect, *case, h, runs=FEWER))]
        for case in cases
    ]
    steps = (f"{what}, step {h}" for h in (0, 2, 50) for what in ("Covered", "Found"))
    table(["Errors", "n", "Trend", *steps], rows)


def _doubted(rng: Generator, law: str, n: int, height: float) -> list[bool]:
    result = searched(noise(rng, law, n) + height * (np.arange(n) >= 0.4 * n))
    is_doubted = result.reject and any(doubt.topic == "drift" for doubt in result.doubts)
    return [result.reject, is_doubted, result.period is not None]


def change_doubts() -> None:
    heading("Changes: the doubt on drift, and cycles that are named")
    cases = [(law, n, 0.0) for law in ("drift", "random walk") for n in (120, 600)]
    cases += [("normal", 120, 1), ("normal", 600, 0.5), ("AR 0.6", 120, 3), ("drift", 600, 8)]
    cases += [("season", 24, 0), ("season", 36, 0), ("weak season", 120, 0)]
    rows = [[*case, *_means(_doubted, *case, runs=FEWER)] for case in cases]
    table(["Errors", "n", "Step", "Rejected", "With the doubt", "A cycle"], rows)


PARTS = change_levels, change_power, change_places, known_dates, change_doubts
