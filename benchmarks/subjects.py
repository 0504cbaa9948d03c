"""Repeated curves and two groups: their level, and their power beside spm1d's."""

from typing import Any

import numpy as np
from numpy.random import Generator

from benchmarks.common import heading, table
from benchmarks.simulation import FEWER, errors, seed_from, share, shares
from mstest_core import Fitted, Result, compare, multiscale_test
from mstest_core.arrays import Floats

NOISES = ("smooth", "offset", "heavy", "dropouts")
TIMES = np.linspace(0, 1, 20)


def curves(rng: Generator, noise: str, count: int, times: Floats = TIMES) -> Floats:
    """One subject to a row. Smooth noise is correlated over a tenth of the range."""
    white = rng.normal(size=(count, len(times)))
    if noise == "rough":
        return white
    if noise == "offset":
        return 0.5 * white + rng.normal(size=(count, 1))
    bumps = np.exp(-(((np.linspace(-0.3, 1.3, 80)[:, None] - times) / 0.1) ** 2))
    smooth = rng.normal(size=(count, 80)) @ bumps / np.linalg.norm(bumps, axis=0)
    if noise == "heavy":
        return smooth * np.abs(rng.standard_t(2, (count, 1))) + 0.3 * rng.standard_cauchy(
            white.shape
        )
    if noise == "dropouts":  # up to half of the end, and a tenth of the rest
        smooth[(times > rng.uniform(0.5, 1.2, (count, 1))) | (rng.random(white.shape) < 0.1)] = (
            np.nan
        )
    return smooth


def long(y: Floats, times: Floats = TIMES) -> tuple[Floats, Floats, Floats]:
    """x, y and the subject."""
    return np.tile(times, len(y)), y.ravel(), np.repeat(np.arange(len(y)), len(times)).astype(float)


def _options(rng: Generator) -> dict[str, Any]:
    return {"n_resamples": 199, "seed": seed_from(rng)}


def _is_false(result: Result, shifted: bool) -> bool:
    """A shift lies at x above 0.7."""
    return bool((result.intervals["end"] <= 0.7).any()) if shifted else result.reject


def _one_curve(rng: Generator, noise: str, count: int, case: str) -> bool:
    x, y, subject = long(curves(rng, noise, count))
    shifts: dict[str, Any] = {
        "away from a shift": 2 * (x > 0.7),
        "on a band's edge": 1,
        "inside a band": np.sin(9 * x),
    }
    more: dict[str, Any] = {"tolerance": 1} if "band" in case else {}
    more |= {"null": Fitted("linear")} if case == "fitted line" else {}
    result = multiscale_test(x, y + shifts.get(case, 0), subject=subject, **_options(rng) | more)
    return _is_false(result, "shift" in case)


def subjects() -> None:
    heading("Subjects at 20 times")
    cases = [(count, "") for count in (6, 12, 30)] + [(6, "fitted line")]
    cases += [
        (12, c) for c in ("fitted line", "away from a shift", "on a band's edge", "inside a band")
    ]
    rows = [[*own, *(share(_one_curve, noise, *own) for noise in NOISES)] for own in cases]
    table(["Subjects", "Case", *NOISES], rows)


def _two_groups(
    rng: Generator, design: str, noise: str, first: int, second: int, case: str
) -> bool:
    """Both follow a steep wave. The first group may have three times the spread."""
    if design.endswith("x"):
        at = [
            np.repeat(TIMES, n // 20) if design == "shared x" else rng.random(n)
            for n in (first, second)
        ]
        x, subject = np.hstack(at), None
        y = rng.standard_cauchy(len(x)) if noise == "heavy" else rng.normal(size=len(x))
        group = np.arange(len(x)) >= first
    else:
        x, y, subject = long(curves(rng, noise, first + second))
        group = subject >= first
        if design == "within subjects":
            subject %= first
            y += 3 * rng.normal(size=first)[subject.astype(int)]
    if case == "unequal dropout":  # two thirds of the second group stop early
        assert subject is not None
        y[(subject >= first + second // 3) & (x > 0.3)] = np.nan
    x = x + group * 0.02 if "offset x" in case else x
    y = y * np.where(group | ("spread" not in case), 1, 3) + 10 * np.sin(7 * x)
    y += ("shift" in case) * 2 * group * (x > 0.7)
    return _is_false(compare(x, y, group, subject, **_options(rng)), "shift" in case)


def groups() -> None:
    heading("Two groups")
    cases = ("", "away from a shift", "threefold spread")
    designs = [
        ("within subjects", "smooth", 8, 8),
        ("within subjects", "dropouts", 12, 12),
        ("between subjects", "smooth", 6, 6),
        ("between subjects", "heavy", 10, 10),
        ("between subjects", "dropouts", 15, 15),
        ("between subjects", "offset", 8, 16),
        ("between subjects", "smooth", 8, 16),
        ("shared x", "normal", 60, 60),
        ("shared x", "heavy", 40, 80),
        ("different x", "normal", 30, 30),
        ("different x", "heavy", 60, 120),
    ]
    rows = [[*own, *(share(_two_groups, *own, case) for case in cases)] for own in designs]
    table(["Design", "Noise", "First", "Second", "Level", *cases[1:]], rows)
    unlike = [(*designs[0], "offset x"), (*designs[2], "offset x")]
    unlike += [
        ("between subjects", noise, 12, 12, "unequal dropout") for noise in ("smooth", "offset")
    ]
    table(
        ["Design", "Noise", "First", "Second", "Case", "Level"],
        [[*own, share(_two_groups, *own)] for own in unlike],
    )


def _beside_spm1d(rng: Generator, two: bool, noise: str, width: float, height: float) -> list[bool]:
    import spm1d

    times, count = np.linspace(0, 1, 51), 24 if two else 20
    y, group = curves(rng, noise, count, times), np.arange(count) >= 12 * two
    y[group] += height * np.maximum(1 - ((times - 0.5) / (width / 2)) ** 2, 0)
    x, flat, subject = long(y, times)
    options: dict[str, Any] = {"alpha": 0.05, "n_resamples": 499, "seed": seed_from(rng)}
    if two:
        ours = compare(x, flat, subject >= 12, subject, **options)
        theirs = spm1d.stats.nonparam.ttest2(y[group], y[~group])
    else:
        ours = multiscale_test(x, flat, subject=subject, **options)
        theirs = spm1d.stats.nonparam.ttest(y)
    np.random.seed(seed_from(rng))  # noqa: NPY002 - it draws from there
    return [ours.reject, theirs.inference(0.05, two_tailed=True, iterations=500).h0reject]


def spm1d() -> None:
    heading("Power beside spm1d's permutation test, at 0.05")
    cases = [
        (False, "smooth", 0.1, 0.8),
        (False, "smooth", 0.6, 0.55),
        (False, "rough", 0.06, 0.8),
        (False, "rough", 0.6, 0.3),
        (True, "smooth", 0.1, 1.36),
        (True, "rough", 0.6, 0.5),
    ]
    rows = [[*own, *shares(_beside_spm1d, *own)] for own in cases]
    table(["Two groups", "Noise", "Width", "Height", "mstest", "spm1d"], rows)


def _own_levels_trial(
    rng: Generator, law: str, model: str, has_dropouts: bool, height: float
) -> list[bool]:
    """Return whether the test rejects with own levels, without, and where the levels are equal."""
    x, subject = np.tile(np.arange(15), 12), np.repeat(np.arange(12), 15)
    kept = x < (rng.integers(6, 19, 12)[subject] if has_dropouts else 15)
    level = errors(rng, law, x / 15) + height * ((x >= 9) & (x <= 12))
    apart = level + 5 * rng.normal(size=12)[subject]
    return [
        multiscale_test(
            x[kept],
            y[kept],
            subject=subject[kept],
            null=Fitted(model, own_levels=own),
            n_resamples=99,
            seed=seed_from(rng),
        ).reject
        for y, own in ((apart, True), (apart, False), (level, False))
    ]


def own_levels() -> None:
    heading("Subjects at their own levels")
    cells = [
        ("normal", "constant", False, 0),
        ("normal", "linear", False, 0),
        ("t3", "linear", True, 0),
        ("skewed", "constant", False, 0),
        ("normal", "constant", False, 1),
        ("t3", "linear", True, 1),
        ("normal", "constant", False, 20),
    ]
    rows = [[*map(str, cell), *shares(_own_levels_trial, *cell, runs=FEWER)] for cell in cells]
    names = ["Errors", "Model", "Dropouts", "Shift", "Own levels", "Without", "No offsets"]
    table(names, rows)


PARTS = (subjects, own_levels, groups, spm1d)
