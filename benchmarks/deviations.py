"""The combined test, the doubt about excursions, directions, tolerances and sizes."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

from benchmarks.common import heading, table
from benchmarks.simulation import RUNS, cell, errors, outcomes, seed_from, share, shares
from mstest_core import Fitted, multiscale_test, multiscale_test_2d, screen
from mstest_core.arrays import Floats

LAWS = ("normal", "cauchy", "funnel", "rounded")
PLATE = np.indices((12, 8)).reshape(2, -1).T
LINE = Fitted("linear")


def _test(rng: Generator, truth: Floats, law: str, **options: Any) -> Any:
    """On an even design; or on a plate, for 96 values."""
    x = np.linspace(0, 1, len(truth))
    test, where = (multiscale_test_2d, PLATE) if len(x) == 96 else (multiscale_test, x)
    options = {"n_resamples": 199, "seed": seed_from(rng)} | options
    is_rounded = law == "rounded"  # then y is, and not only its error
    y = np.round(truth + errors(rng, "normal", x)) if is_rounded else truth + errors(rng, law, x)
    return test(where, y, **options)


def _shift(n: int, start: int, points: int, height: float) -> Floats:
    return np.where((start <= np.arange(n)) & (np.arange(n) < start + points), height, 0.0)


def _rejects(rng: Generator, n: int, law: str, options: dict[str, Any]) -> bool:
    return bool(_test(rng, np.zeros(n), law, **options).reject)


def _false_place(rng: Generator, law: str, points: int) -> bool:
    found = _test(rng, _shift(200, 80, points, 10), law, method="combined").intervals
    return bool(((found["end"] < 79.5 / 199) | (found["start"] > (79.5 + points) / 199)).any())


def _screened(rng: Generator, law: str, method: str) -> tuple[bool, bool]:
    x = np.linspace(0, 1, 60)
    wide = pd.DataFrame({name: errors(rng, law, x) for name in range(10)})
    rows = screen(wide, method=method, seed=seed_from(rng))
    doubted = any(one["topic"] == "excursion" for every in rows["doubts"] for one in every)
    return rows["reject"].any(), doubted


def combined_level() -> None:
    heading("The combined test: level")
    cases: dict[str, tuple[int, dict[str, Any]]] = {
        "n = 30": (30, {}),
        "n = 200": (200, {}),
        "Fitted line, n = 60": (60, {"null": LINE}),
        "Plate of 96": (96, {}),
    }
    rows = [
        [name, *(share(_rejects, n, law, own | {"method": "combined"}) for law in LAWS)]
        for name, (n, own) in cases.items()
    ]
    screens = (outcomes(_screened, law, "combined")[:, 0].mean() for law in LAWS)
    rows.append(["Screen of 10 × 60", *map(cell, screens)])
    for points in (8, 40):
        cells = (share(_false_place, law, points) for law in LAWS)
        rows.append([f"Away from {points} points at 10σ, n = 200", *cells])
    table(["Case", *LAWS], rows)


def _ranked_and_combined(rng: Generator, truth: Floats, law: str, **options: Any) -> list[Any]:
    """The two tests of one sample."""
    seed = seed_from(rng)
    return [
        _test(np.random.default_rng(seed), truth, law, method=method, **options)
        for method in ("signed-rank", "combined")
    ]


def _fitted_twice(rng: Generator) -> list[bool]:
    return [own.reject for own in _ranked_and_combined(rng, np.zeros(60), "cauchy", null=LINE)]


def combined_fit() -> None:
    heading("A fitted line under Cauchy errors, n = 60: level on six times as many samples")
    table(["Signed-rank", "Combined"], [shares(_fitted_twice, runs=6 * RUNS)])


def _both(rng: Generator, law: str, shift: tuple[int, int, int, float], alpha: float) -> list[bool]:
    level = {"alpha": alpha, "n_resamples": max(199, round(10 / alpha) - 1)}
    ranked, combined = _ranked_and_combined(rng, _shift(*shift), law, **level)
    doubted = any(doubt.topic == "excursion" for doubt in ranked.doubts)
    return [ranked.reject, combined.reject, ranked.reject or doubted]


def combined_power() -> None:
    heading("The combined test: power")
    cases = {
        "4 points, 8σ": ("normal", (200, 90, 4, 8), 0.1),
        "8 points, 5σ": ("normal", (200, 90, 8, 5), 0.1),
        "8 points, 5σ, α = 0.05": ("normal", (200, 90, 8, 5), 0.05),
        "12 points, 4σ": ("normal", (200, 90, 12, 4), 0.1),
        "13 points, 6σ, α = 0.0025": ("normal", (200, 90, 13, 6), 0.0025),
        "20 points, 1.5σ": ("normal", (200, 90, 20, 1.5), 0.1),
        "A plate's first column, 4σ": ("normal", (96, 0, 8, 4), 0.1),
        "90 points, 0.35, t3": ("t3", (200, 55, 90, 0.35), 0.1),
        "90 points, 0.55, t3": ("t3", (200, 55, 90, 0.55), 0.1),
        "40 points at a funnel's quiet end, 0.2": ("funnel", (200, 0, 40, 0.2), 0.1),
        "40 points at a funnel's quiet end, 0.3": ("funnel", (200, 0, 40, 0.3), 0.1),
    }
    rows = [[name, *map(cell, outcomes(_both, *own).mean(axis=0))] for name, own in cases.items()]
    table(["Shift", "Signed-rank", "Combined", "Signed-rank, or its doubt"], rows)


def _doubted(rng: Generator, n: int, law: str, options: dict[str, Any]) -> bool:
    doubts = _test(rng, np.zeros(n), law, **options).doubts
    return any(doubt.topic == "excursion" for doubt in doubts)


def _doubted_standards(rng: Generator, law: str) -> bool:
    x = np.repeat([1, 2, 5, 10, 20, 50, 100.0], 3)
    y = x * (1 + 0.05 * errors(rng, law, x / 100))
    doubts = multiscale_test(x, y, null="x", n_resamples=199, seed=seed_from(rng)).doubts
    return any(doubt.topic == "excursion" for doubt in doubts)


def false_excursions() -> None:
    heading("The doubt about an excursion, under a true reference")
    laws = ("normal", "t3", *LAWS[1:])
    cases: dict[str, tuple[int, dict[str, Any]]] = {
        "n = 30": (30, {}),
        "n = 200": (200, {}),
        "n = 2,000": (2000, {"scan": "sparse"}),
        "Fitted line, n = 60": (60, {"null": LINE}),
        "Plate of 96": (96, {}),
        "Tolerance 0.5, n = 200": (200, {"tolerance": 0.5}),
    }
    rows = [[k, *(share(_doubted, n, law, own) for law in laws)] for k, (n, own) in cases.items()]
    rows.append(["7 standards × 3, errors ∝ y", *(share(_doubted_standards, law) for law in laws)])
    screens = (outcomes(_screened, law, "signed-rank")[:, 1].mean() for law in laws)
    table(["Case", *laws], [*rows, ["Screen of 10 × 60", *map(cell, screens)]])


def _zigzag(n: int) -> Floats:
    """Plus, minus, minus, plus: no line follows it better than zero does."""
    return np.repeat([1.0, -1.0, -1.0, 1.0], n // 4)


def _leaves_band(rng: Generator, law: str, shape: str, options: dict[str, Any]) -> bool:
    truth = {"upper": np.ones(200), "both": _zigzag(200), "beyond": 1 + _shift(200, 60, 80, 1)}
    return bool(_test(rng, truth[shape], law, tolerance=1, **options).reject)


def _wrong_side(rng: Generator, law: str) -> bool:
    found = _test(rng, _shift(200, 0, 100, 0.1) - 0.05, law).intervals
    wrong = np.where(found["direction"] == "above", found["start"] > 0.5, found["end"] < 0.5)
    return bool(wrong.any())


def _around_a_fit(rng: Generator, law: str, weights: str) -> tuple[bool, bool]:
    """Whether the band is left; and whether in an interval where the truth stays within it."""
    x, truth = np.linspace(0, 1, 200), _zigzag(200)
    result = _test(rng, truth, law, tolerance=1, null=Fitted("linear", weights=weights))
    off = truth - result.parameters["intercept"] - result.parameters["slope"] * x
    is_false = (
        np.max((off if side == "above" else -off)[(start <= x) & (x <= end)]) <= 1
        for start, end, side in result.intervals[["start", "end", "direction"]].to_numpy()
    )
    return result.reject, any(is_false)


def fitted_band() -> None:
    heading("A tolerance around a fitted line, with the truth on both edges of zero's in turn")
    cases = (("normal", "auto"), ("funnel", "auto"), ("funnel", "none"))
    rows = [[*own, *shares(_around_a_fit, *own)] for own in cases]
    table(["Errors", "Weights", "Band left", "False interval"], rows)


def tolerance() -> None:
    heading("Directions and tolerances, n = 200")
    cases: dict[str, tuple[str, dict[str, Any]]] = {
        "On the upper edge": ("upper", {}),
        "On both edges in turn": ("both", {}),
        "The same, combined": ("both", {"method": "combined"}),
        "The same, fitted line": ("both", {"null": LINE}),
        "The same, both": ("both", {"null": LINE, "method": "combined"}),
        "Power: 80 points 1 beyond the edge": ("beyond", {}),
    }
    rows = [
        [name, *(share(_leaves_band, law, *own) for law in LAWS)] for name, own in cases.items()
    ]
    sides = ["A wrong direction, truth ± 0.05", *(share(_wrong_side, law) for law in LAWS[:3]), ""]
    table(["Truth", *LAWS], [*rows, sides])


def _bound(rng: Generator, law: str, points: int, method: str) -> float:
    return float(_test(rng, _shift(100, 0, points, 2.7), law, method=method).size_bound())


def size_bound() -> None:
    heading("The size bound for a shift of 2.7, n = 100: coverage (and median)")
    rows = []
    for method, points in (
        ("signed-rank", 100),
        ("signed-rank", 40),
        ("combined", 100),
        ("combined", 12),
    ):
        bounds = [outcomes(_bound, law, points, method) for law in LAWS]
        cells = (f"{cell((own <= 2.7).mean())} ({np.median(own):.1f})" for own in bounds)
        rows.append([method, points, *cells])
    table(["Method", "Points shifted", *LAWS], rows)


def _heights(rng: Generator, n: int, law: str, options: dict[str, Any], widths: list[int]) -> Any:
    found = _test(rng, np.zeros(n), law, **options).detectable()
    return found.set_index("n_points")["height"][widths].to_numpy()


def _shown(
    rng: Generator, n: int, law: str, options: dict[str, Any], points: int, height: float
) -> bool:
    shift = _shift(n, int(rng.integers(n - points + 1)), points, height)
    return bool(_test(rng, shift, law, **options).reject)


def _simulated_height(guess: float, *case: Any) -> float:
    """Where the power passes 0.8, between heights a tenth apart on the same samples."""
    powers: dict[float, float] = {}
    height = guess
    while not (powers and min(powers.values()) < 0.8 <= max(powers.values())):
        if len(powers) == 12:
            return np.nan
        powers[height] = outcomes(_shown, *case, height, name=str(case)).mean()
        height *= 1.1 if powers[height] < 0.8 else 1 / 1.1
    heights = sorted(list(powers)[-2:])
    return float(np.interp(0.8, [powers[own] for own in heights], heights))


def detectable() -> None:
    heading("detectable() against the height at which the test has power 0.8")
    cases: list[tuple[str, int, str, dict[str, Any], list[int]]] = [
        ("Normal", 200, "normal", {}, [16, 64, 200]),
        ("Cauchy", 200, "cauchy", {}, [32, 128]),
        ("Funnel, combined", 200, "funnel", {"method": "combined"}, [8, 64]),
        ("Rounded", 200, "rounded", {}, [64]),
        ("t3, fitted line", 100, "t3", {"null": LINE}, [32]),
    ]
    rows = []
    for name, *case, widths in cases:
        for points, told in zip(widths, outcomes(_heights, *case, widths).T, strict=True):
            true = _simulated_height(float(np.median(told)), *case, points)
            within = cell(float(np.mean(np.abs(told / true - 1) <= 0.2)))
            rows.append([name, case[0], points, f"{true:.3g}", f"{np.median(told):.3g}", within])
    table(["Errors", "n", "Points", "Simulated", "Median answer", "Answers within a fifth"], rows)


PARTS = (
    combined_level,
    combined_fit,
    combined_power,
    false_excursions,
    tolerance,
    fitted_band,
    size_bound,
    detectable,
)
