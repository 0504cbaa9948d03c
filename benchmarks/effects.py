"""Large effects: whether they are found before and after a remedy, and where they are placed."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

from benchmarks.common import heading, table
from benchmarks.simulation import FEWER, RUNS, cell, errors, outcomes, seed_from, share, shares
from benchmarks.subjects import curves, long
from mstest_core import Fitted, Result, compare, multiscale_test, multiscale_test_2d
from mstest_core.arrays import Bools, Floats

HEIGHTS = (1, 3, 10, 30)
X = np.linspace(0, 1, 120)
ROWS, COLUMNS = np.indices((8, 12)).reshape(2, -1)
PLATE = pd.DataFrame(
    {"column": COLUMNS + 1, "row": pd.Categorical.from_codes(ROWS, list("ABCDEFGH"), ordered=True)}
)
PATCHES = {
    "two rows": np.isin(ROWS, (0, 7)),
    "two neighbouring rows": ROWS < 2,
    "two columns": np.isin(COLUMNS, (0, 11)),
    "two neighbouring columns": COLUMNS > 9,
    "the rim": np.isin(ROWS, (0, 7)) | np.isin(COLUMNS, (0, 11)),
    "a corner of 3 × 4": (ROWS < 3) & (COLUMNS < 4),
    "a corner of 3 × 3": (ROWS < 3) & (COLUMNS < 3),
}
_CONSTANT: dict[str, Any] = {"null": Fitted("constant")}
_DESIGNS: list[tuple[str, str, dict[str, Any]]] = [
    ("curve", "normal", {}),
    ("curve", "normal", {"method": "combined"}),
    ("curve", "normal", {"method": "gaussian"}),
    ("curve", "skewed", {}),
    ("curve", "skewed", {"method": "sign"}),
    ("curve", "ar:0.6", {}),
    ("curve", "ar:0.6", {"block": "auto"}),
    ("curve", "ar:0.6", {"block": 12}),
    ("curve", "normal", {"tolerance": 0.5}),
    ("curve", "normal", _CONSTANT),
    ("curve", "normal", _CONSTANT | {"method": "combined"}),
    ("curve", "skewed", _CONSTANT | {"method": "sign"}),
    ("curve", "rounded", _CONSTANT),
    ("curve", "ar:0.6", _CONSTANT),
    ("curve", "ar:0.6", _CONSTANT | {"block": "auto"}),
    ("curve", "ar:0.9", _CONSTANT | {"block": "auto"}),
    ("curve", "ar:0.6", _CONSTANT | {"block": 12}),
    ("curve", "ar:0.6", _CONSTANT | {"block": "auto", "tolerance": 0.5}),
    ("curve", "normal", {"null": Fitted("linear")}),
    ("curve", "ar:0.6", {"null": Fitted("linear"), "block": "auto"}),
    ("counts", "", {"null": 20, "method": "poisson"}),
    ("counts", "", {"null": 20, "method": "poisson", "dispersion": "auto"}),
    ("counts", "", _CONSTANT | {"method": "poisson", "dispersion": "auto"}),
    ("successes", "", {"null": 0.02, "method": "binomial", "trials": 1000}),
    ("pooled subjects", "offset", {}),
    ("subjects", "offset", {}),
    ("subjects", "offset", _CONSTANT),
    ("groups between subjects", "offset", {}),
    ("groups within subjects", "offset", {}),
    ("groups, paired at each x", "", {}),
    ("groups, 3 and 5 replicates", "", {}),
    ("groups at different x", "", {}),
    ("plate", "", {}),
    ("plate", "", {"method": "combined"}),
    ("plate", "", _CONSTANT | {"method": "combined"}),
]


def _options(rng: Generator) -> dict[str, Any]:
    return {"n_resamples": 99, "seed": seed_from(rng)}


def _finds(rng: Generator, design: str, law: str, given: dict[str, Any], height: float) -> bool:
    """Return whether a step of this height over the last third of x, or of a plate, is found."""
    options = given | _options(rng)
    if design == "curve":
        return multiscale_test(X, errors(rng, law, X) + height * (X > 2 / 3), **options).reject
    if design in ("counts", "successes"):
        means = 20 + height * np.sqrt(20) * (X > 2 / 3)
        y = rng.poisson(means) if design == "counts" else rng.binomial(1000, means / 1000)
        return multiscale_test(X, y, **options).reject
    if design == "plate":
        return multiscale_test_2d(
            PLATE, rng.normal(size=96) + height * (COLUMNS > 7), **options
        ).reject
    if "subjects" not in design:
        return _between_points(rng, design, height).reject
    x, y, subject = long(curves(rng, law, 16))
    if not design.startswith("groups"):
        labels = subject if design == "subjects" else None
        return multiscale_test(x, y + height * (x > 2 / 3), subject=labels, **options).reject
    second, labels = subject >= 8, subject % 8 if "within" in design else subject
    return compare(x, y + height * second * (x > 2 / 3), second, labels, **options).reject


def _between_points(rng: Generator, design: str, height: float) -> Result:
    x, second = np.tile(X, 2), np.arange(240) >= 120
    if "replicates" in design:
        x, second = np.tile(np.linspace(0, 1, 12), 8), np.arange(96) >= 36
    elif "different" in design:
        x = rng.random(240)
    y = np.sin(5 * x) + rng.normal(size=len(x)) + height * second * (x > 2 / 3)
    return compare(x, y, second, **_options(rng))


def growing() -> None:
    heading("Power as the effect grows")
    rows, runs = [], max(RUNS // 10, 1)
    for design, law, options in _DESIGNS:
        name = f"{design}{law}{options}"  # all heights share their noise
        found = (outcomes(_finds, design, law, options, h, name=name, runs=runs) for h in HEIGHTS)
        settings = ", ".join(f"{key} {getattr(v, 'model', v)}" for key, v in options.items())
        rows.append([design, law, settings, *(f"{one.mean():.2f}" for one in found)])
    table(["Design", "Errors", "Settings", *(f"{height} σ" for height in HEIGHTS)], rows)


def _step_found(rng: Generator, n: int, rho: float, height: float) -> bool:
    x = np.linspace(0, 1, n)
    y = errors(rng, f"ar:{rho}", x) + height * (x > rng.uniform(0.25, 0.75))
    return multiscale_test(x, y, block="auto", **_CONSTANT, **_options(rng)).reject


def steps() -> None:
    heading('block="auto" around a constant')
    rhos, rows = (0.0, 0.3, 0.6, 0.85, 0.9), []
    for n in (60, 120, 365):
        levels = (share(_step_found, n, rho, 0, runs=2 * FEWER) for rho in rhos)
        rows.append([n, *levels, *(share(_step_found, n, 0.9, h, runs=FEWER) for h in (3, 8))])
    table(["n", *(f"Level, ρ = {rho}" for rho in rhos), "3 σ, ρ = 0.9", "8 σ, ρ = 0.9"], rows)


def _core_of_a_plate(rng: Generator, patch: str, is_fitted: bool) -> list[bool]:
    """Return whether the wells, and the size, are right; as the page gives them."""
    truth, height = PATCHES[patch], rng.choice([-5, 5])
    options: dict[str, Any] = (
        (_CONSTANT if is_fitted else {}) | _options(rng) | {"n_resamples": 199}
    )
    result = multiscale_test_2d(
        PLATE, rng.normal(size=96) + height * truth, method="combined", **options
    )
    found = ((is_fitted and result.localize()) or result).findings.dropna(subset="offset")
    if found.empty:
        return [False, False, False]
    names = PLATE["row"].astype(str) + PLATE["column"].astype(str)
    named: Bools = names.isin(found["core_wells"].sum()).to_numpy()
    offset = found["offset"][found["core_wells"].map(len).idxmax()]
    return [True, (named != truth).sum() <= 4, abs(offset / height - 1) <= 0.3]


def plate_cores() -> None:
    heading("Cores on a plate of 96, off by 5 σ")
    rows = [
        [
            patch,
            "fitted" if is_fitted else "fixed",
            *shares(_core_of_a_plate, patch, is_fitted, runs=FEWER),
        ]
        for patch in PATCHES
        for is_fitted in (True, False)
    ]
    table(["Off", "Reference", "Found", "Within 4 wells", "Size within 30%"], rows)


def _core_of_a_curve(rng: Generator, law: str, height: float) -> list[float]:
    """Return how many points the core and the finding are wrong by, and their sizes' shares."""
    x = np.arange(200)
    truth = (x >= 80) & (x < 120)
    y = errors(rng, law, x / 199) + height * truth
    found = multiscale_test(x, y, **_options(rng)).findings
    if (found := found[(found["start"] < 120) & (found["end"] >= 80)]).empty:
        return [np.nan] * 4
    ends = found[["core_start", "core_end"]].to_numpy(), found[["start", "end"]].to_numpy()
    wrong = [(((e[:, :1] <= x) & (x <= e[:, 1:])).any(axis=0) != truth).sum() for e in ends]
    return [*wrong, *found[["offset", "median_residual"]].mean() / height]


def curve_cores() -> None:
    heading("The core of a shift of 40 points among 200: medians")
    rows = [
        [
            law,
            height,
            *np.nanmedian(outcomes(_core_of_a_curve, law, height, runs=FEWER), 0).round(2),
        ]
        for law in ("normal", "t3")
        for height in (1, 3, 10)
    ]
    table(
        ["Errors", "Shift", "Core wrong by", "Finding wrong by", "Offset", "Median residual"], rows
    )


def _spread_of_p(rng: Generator, case: str) -> float:
    """Return the standard deviation of p over seeds, signs and orders, in resampling errors."""
    x, second = np.tile(np.arange(10.0), 8), np.arange(80) >= 30
    x = rng.random(80) if case == "different x" else x
    noise, pvalues = rng.normal(size=80), []
    for seed in range(8):
        sign, levels = (-1) ** seed, [seed // 2 % 2 == 0, seed // 2 % 2 == 1]
        if case == "rounded":
            y = np.round(0.3 + 0.6 * noise[:40] + 0.3 * (np.arange(40) > 24))
            result = multiscale_test(range(40), sign * y, seed=seed, n_resamples=499, **_CONSTANT)
        else:
            y = sign * (noise + 0.4 * second)
            result = compare(x, y, second, levels=levels, seed=seed, n_resamples=499)
        pvalues.append(result.pvalue)
    mean = np.clip(np.mean(pvalues), 0.004, 0.996)
    return float(np.std(pvalues, ddof=1) / np.sqrt(mean * (1 - mean) / 499))


def seeds() -> None:
    heading("The spread of p over seeds, signs of y and orders of the groups")
    cases = ("replicates", "different x", "rounded")
    found = (outcomes(_spread_of_p, case, runs=max(RUNS // 25, 1)) for case in cases)
    rows = [
        [case, f"{one.mean():.2f}", f"{one.max():.2f}"]
        for case, one in zip(cases, found, strict=True)
    ]
    table(["Data", "Mean", "Largest"], rows)


def _with_a_limit(
    rng: Generator, below: float, options: dict[str, Any], height: float
) -> list[bool]:
    """Return whether there is a verdict and whether it is a rejection; `below` is the limit."""
    y: Floats = rng.normal(size=len(X)) + height * (X > 2 / 3)
    readings = np.where(y < below, f"<{below}", y.astype(object))
    result = multiscale_test(X, readings, **options | _options(rng))
    has_verdict = not any(doubt.topic == "below-limit" for doubt in result.doubts)
    return [has_verdict, has_verdict and result.reject]


def limits() -> None:
    heading("Readings below a limit")
    rows, sign = [], {"method": "sign"}
    cases = [
        (-2, {}),
        (-0.5, {}),
        (-0.5, sign),
        (0.5, sign),
        (-2, _CONSTANT),
        (-0.5, _CONSTANT | sign),
    ]
    for below, options in cases:
        null, *shifted = (
            outcomes(_with_a_limit, below, options, height, runs=FEWER).mean(axis=0)
            for height in (0, 1, -1, 30)
        )
        reference = "fitted" if "null" in options else "zero"
        found = (cell(one, FEWER) for one in (*null, *(both[1] for both in shifted)))
        rows.append([below, options.get("method", "signed-rank"), reference, *found])
    table(["Limit", "Method", "Reference", "A verdict", "Level", "+1 σ", "−1 σ", "+30 σ"], rows)


def _is_linear_to_50(rng: Generator, noise: float) -> bool:
    x = np.repeat([0.5, 1, 2, 5, 10, 20, 50, 100, 200], 3)
    y = (5 + 120 * x * np.select([x == 100, x == 200], [0.85, 0.6], 1)) * rng.normal(1, noise, 27)
    holding = multiscale_test(x, y, null=Fitted("linear"), seed=seed_from(rng)).localize()
    return bool(holding and holding.set_aside == [(100, 200)])


def calibrations() -> None:
    heading("Nine standards in triplicate, the top two 15% and 40% low: set aside rightly")
    table(
        ["1% noise", "2%", "3%"],
        [[share(_is_linear_to_50, s, runs=FEWER) for s in (0.01, 0.02, 0.03)]],
    )


PARTS = (growing, steps, plate_cores, curve_cores, seeds, limits, calibrations)
