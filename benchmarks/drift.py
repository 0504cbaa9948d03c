"""Strong correlation and slow drift; and whether each doubt's remedy helps."""

from typing import Any

import numpy as np
from numpy.random import Generator

from benchmarks.common import heading, table
from benchmarks.simulation import FEWER, RUNS, cell, errors, outcomes, seed_from, share, shares
from benchmarks.subjects import curves, long
from mstest_core import Fitted, Result, multiscale_test, multiscale_test_2d
from mstest_core.arrays import Floats

BLANKS = np.repeat([0.0, 1, 2, 5, 10, 20, 50, 100], 3)
DOSES = np.repeat(np.geomspace(0.03, 100, 10), 3)


def _tested(rng: Generator, x: Floats, y: Floats, **options: Any) -> Result:
    return multiscale_test(x, y, n_resamples=199, seed=seed_from(rng), **options)


def _noise(rng: Generator, law: str, x: Floats) -> Floats:
    if law == "drift":
        return rng.normal(size=len(x)) + 0.4 * errors(rng, "ar:0.95", x)
    return errors(rng, law, x)


def _in_blocks(rng: Generator, law: str, n: int, model: str, height: float) -> bool:
    """The deviation is a shift over the middle half."""
    x = np.linspace(0, 1, n)
    y = _noise(rng, law, x) + height * (np.abs(x - 0.5) < 0.25)
    return _tested(rng, x, y, null=Fitted(model) if model else 0, block="auto").reject


def strong() -> None:
    heading('block="auto"')
    cases = [("ar:0.8", 200, ""), ("ar:0.95", 1000, "")]
    cases += [(law, 150, "linear") for law in ("normal", "ar:0.6", "ar:0.85")]
    cases += [("ar:0.6", 150, "constant"), ("drift", 500, "constant")]
    rows = [
        [*own, share(_in_blocks, *own, 0), share(_in_blocks, *own, 2, runs=FEWER)] for own in cases
    ]
    table(["Errors", "n", "Fitted", "Level", "Power"], rows)


def _drift_doubted(rng: Generator, law: str, model: str, height: float, width: float) -> list[bool]:
    x = np.linspace(0, 1, 500)
    y = _noise(rng, law, x) + height * (np.abs(x - 0.4) < width / 2)
    result = _tested(rng, x, y, null=Fitted(model) if model else 0)
    doubted = any(doubt.topic in ("drift", "correlated") for doubt in result.doubts)
    return [result.reject, doubted, result.reject and not doubted]


def drift() -> None:
    heading("Slow drift, n = 500")
    shifts = [("drift", 0, 0), ("normal", 0.5, 0.3), ("normal", 2, 0.1)]
    cases = [(law, model, *shift) for model in ("", "constant") for law, *shift in shifts]
    rows = [[*own, *shares(_drift_doubted, *own, runs=FEWER if own[1] else RUNS)] for own in cases]
    table(["Errors", "Fitted", "Shift", "Width", "Rejected", "Doubted", "Rejected, no doubt"], rows)


def _field_doubted(rng: Generator, rows: int, smoothing: float, case: str) -> list[bool]:
    from scipy.ndimage import gaussian_filter

    y = gaussian_filter(rng.normal(size=(rows, rows * 3 // 2)), smoothing, mode="wrap")
    y, (i, j) = y / y.std(), np.indices(y.shape) / rows
    shapes = {"patch": 3 * ((i < 0.5) & (j < 0.5)), "edge": 3 * (i * j == 0), "slope": 2 * j}
    y += shapes.get(case, 0)
    x = np.column_stack((i.ravel(), j.ravel()))
    result = multiscale_test_2d(x, y.ravel(), n_resamples=199, seed=seed_from(rng))
    return [result.reject, any(doubt.topic == "correlated" for doubt in result.doubts)]


def fields() -> None:
    heading("Correlation on a surface")
    kinds = [(0.5, ""), (0.8, ""), (0, "patch"), (0, "edge"), (0, "slope")]
    cases = [(rows, *kind) for rows in (8, 16) for kind in kinds]
    rows = [[*own, *shares(_field_doubted, *own, runs=FEWER)] for own in cases]
    table(["Rows", "Smoothing", "Deviation", "Rejected", "Doubted"], rows)


def _with_blanks(rng: Generator) -> Floats:
    return 100 * BLANKS + np.hypot(3 * BLANKS, 2) * rng.normal(size=len(BLANKS))


def _remedied(rng: Generator, topic: str, case: str) -> list[bool]:
    """Rejected at first; the doubt raised; rejected once its remedy, if any, is followed."""
    x, options = np.linspace(0, 1, 500 if case == "drift" else 200), dict[str, Any]()
    if topic == "subject":
        x, y, _ = long(curves(rng, case, 12))
    elif topic == "preparations":
        x, options = DOSES, {"null": Fitted("4pl") if case == "fitted 4PL" else "100/(1 + x)"}
        y = 100 / (1 + x) + rng.normal(size=30)
        y += (case != "independent") * np.repeat(3 * rng.normal(size=10), 3)
    elif topic == "weights":
        x, y = BLANKS, _with_blanks(rng)
        options = {"null": Fitted("linear", weights="1/y^2")}
    else:
        y = 9 + rng.normal(size=len(x)) if topic == "one-sided" else _noise(rng, case, x)
    first = _tested(rng, x, y, **options)
    remedy = next((doubt.remedy for doubt in first.doubts if doubt.topic == topic), None)
    return [
        first.reject,
        bool(remedy),
        (_tested(rng, x, y, **options | remedy) if remedy else first).reject,
    ]


def remedies() -> None:
    heading("Following a remedy")
    cases = [
        ("correlated", "ar:0.6"),
        ("drift", "drift"),
        ("skewed", "skewed"),
        ("one-sided", "a level of 9"),
        ("weights", "1/y^2 with blanks"),
        *(("subject", noise) for noise in ("smooth", "offset", "dropouts", "rough")),
        *(("preparations", case) for case in ("fixed curve", "fitted 4PL", "independent")),
    ]
    rows = []
    for own in cases:
        before, raised, after = outcomes(_remedied, *own, runs=FEWER).T.astype(bool)
        among = (
            f"{one[raised].mean():.3f}" if raised.sum() > 50 else "" for one in (before, after)
        )
        rows.append([*own, cell(raised.mean(), FEWER), *among, cell(after.mean(), FEWER)])
    table(
        ["Doubt", "Data", "Raised", "Rejected there", "After the remedy", "Level in the end"], rows
    )


def _covers_the_blank(rng: Generator) -> list[bool]:
    y = _with_blanks(rng)
    fits = (Fitted("linear", weights=name) for name in ("1/y^2", "auto"))
    rows = (_tested(rng, BLANKS, y, null=fit).estimates.loc["intercept"] for fit in fits)
    return [row["lower"] <= 0 <= row["upper"] for row in rows]


def blanks() -> None:
    heading("How often the intercept of standards with blanks is covered")
    table(["1/y^2", "auto"], [shares(_covers_the_blank, runs=FEWER)])


PARTS = (strong, drift, fields, remedies, blanks)
