"""Fitted models on the designs that laboratories use: level, localization and parameters."""

from typing import Any

import numpy as np
from numpy.random import Generator

from benchmarks.common import heading, table
from benchmarks.simulation import FEWER, cell, errors, outcomes, seed_from, share, shares
from mstest_core import Fitted, Result, multiscale_test
from mstest_core.arrays import Floats
from mstest_core.curves.formula import parse
from mstest_core.curves.models import named_model

TRUTHS: dict[str, dict[str, float]] = {
    "linear": {"intercept": 0.5, "slope": 1},
    "decay": {"plateau": 3, "amplitude": 100, "rate": 0.07},
    "michaelis-menten": {"Vmax": 100, "Km": 15},
    "4pl": {"bottom": 5, "top": 100, "EC50": 10, "hill": -1.5},
}
STANDARDS = np.array([1.0, 2, 5, 10, 20, 50, 100])
DESIGNS = ("7 × 3", "12 × 4", "skewed, 21", "skewed, 100")


def _x(rng: Generator, design: str) -> Floats:
    if design.startswith("skewed"):
        return np.sort(rng.lognormal(np.log(12), 1.1, int(design.split()[1])))
    if design.startswith("even"):
        return np.linspace(1, 100, int(design.split()[1]))
    return (
        np.repeat(STANDARDS, 3) if design == "7 × 3" else np.repeat(np.geomspace(0.5, 150, 12), 4)
    )


def _truth(model: str, x: Floats) -> Floats:
    named = named_model(model)
    assert named
    return parse(named.written, parameters=True)({"x": x, **TRUTHS[model]})


def _spread(noise: str, truth: Floats) -> Floats:
    """Even noise is 2, on curves that reach about 100."""
    return truth * float(noise[:-1]) / 100 if noise.endswith("%") else np.full(len(truth), 2.0)


def _tested(rng: Generator, x: Floats, y: Floats, null: Fitted, **options: Any) -> Result:
    return multiscale_test(x, y, null=null, n_resamples=199, seed=seed_from(rng), **options)


def _under_the_truth(
    rng: Generator,
    model: str,
    design: str,
    noise: str,
    fit: dict[str, Any],
    options: dict[str, Any],
) -> list[float]:
    """Rejected; doubted for lack of fit; weighted; and whether each parameter is covered."""
    truth = _truth(model, x := _x(rng, design))
    y = truth + _spread(noise, truth) * errors(rng, "normal" if noise[-1] in "%n" else noise, x)
    result = _tested(rng, x, y, Fitted(model, **fit), **options)
    doubted = any(doubt.topic == "lack-of-fit" for doubt in result.doubts)
    covered = [
        np.nan if np.isnan(row.value) else row.lower <= TRUTHS[model][row.Index] <= row.upper
        for row in result.estimates.itertuples()
        if row.Index not in fit.get("fixed", ())
    ]
    return [result.reject, doubted, any("eighted" in note for note in result.notes), *covered]


def _row(model: str, design: str, noise: str, fit: Any = None, options: Any = None) -> list[str]:
    found = outcomes(_under_the_truth, model, design, noise, fit or {}, options or {})
    level, doubted, weighted = found[:, :3].mean(axis=0)
    covered = np.nanmean(found[:, 3:], axis=0)
    open_ones = np.isnan(found[:, 3:]).any(axis=1).mean()
    shares = (f"{own:.3f}" for own in (doubted, weighted))
    span = f"{covered.min():.3f} to {covered.max():.3f}"
    return [model, design, noise, cell(level), *shares, span, f"{open_ones:.3f}"]


_HEADINGS = ["Model", "Design", "Noise", "Level", "Doubt", "Weighted", "Coverage", "Not determined"]


def weights() -> None:
    heading("True models")
    for model in TRUTHS:
        table(_HEADINGS, [_row(model, d, noise) for d in DESIGNS for noise in ("even", "10%")])


def variants() -> None:
    heading("True models, with other settings")
    cases: dict[str, tuple[Any, ...]] = {
        "No weights": ("linear", "skewed, 100", "10%", {"weights": "none"}),
        "1/x^2": ("linear", "7 × 3", "10%", {"weights": "1/x^2"}),
        "1/y^2": ("decay", "skewed, 100", "10%", {"weights": "1/y^2"}),
        "Least squares": ("michaelis-menten", "7 × 3", "even", {"loss": "squares"}),
        "Plateaus fixed": ("4pl", "7 × 3", "even", {"fixed": {"bottom": 5, "top": 100}}),
        "t3 errors": ("linear", "7 × 3", "t3"),
        "Cauchy errors": ("linear", "12 × 4", "cauchy"),
        "A funnel": ("linear", "7 × 3", "funnel"),
        "Sign test": ("linear", "even, 100", "even", {}, {"method": "sign"}),
        "Combined test": ("linear", "skewed, 100", "10%", {}, {"method": "combined"}),
        "AR(0.5), blocks": ("linear", "even, 400", "ar:0.5", {}, {"block": "auto"}),
        "On the first third": ("linear", "even, 100", "even", {"on": (None, 33)}),
        "On the first half": ("decay", "even, 100", "10%", {"on": (None, 50)}),
        "On six standards": ("linear", "7 × 3", "10%", {"on": (None, 50)}),
    }
    table(["Setting", *_HEADINGS], [[name, *_row(*own)] for name, own in cases.items()])


def _leaves_the_band(rng: Generator, noise: str, on: Any, tolerance: Any, edges: float) -> bool:
    """The last third lies `edges` times the tolerance above a line."""
    truth = _truth("linear", x := _x(rng, "even, 100"))
    y = truth + edges * (x > 67) * (truth / 10 if tolerance == "10%" else tolerance)
    y += _spread(noise, truth) * rng.normal(size=len(x))
    return _tested(rng, x, y, Fitted("linear", on=on), tolerance=tolerance).reject


def bands() -> None:
    heading("A tolerance around a weighted fit, or one on a range")
    cases = [
        ("even", (1, 50), 4),
        ("10%", (1, 50), 10),
        ("10%", (1, 50), "10%"),
        ("10%", None, "10%"),
    ]
    rows = [[*own, *(share(_leaves_the_band, *own, edges) for edges in (1, 3))] for own in cases]
    table(["Noise", "Fitted on", "Tolerance", "On the edge", "Three times as far"], rows)


def _deviation(shape: str, x: Floats, truth: Floats, spread: Floats) -> Floats:
    if shape == "top 25% low":
        return -0.25 * truth * (x == x.max())
    if shape == "step":
        return 3 * spread * (x > np.quantile(x, 0.8))
    place = (np.searchsorted(x, x) / len(x) - 0.4) / 0.125
    return (4 if shape == "bump" else 1.5) * spread * np.maximum(1 - place**2, 0)


def _places(rng: Generator, model: str, design: str, noise: str, shape: str) -> list[bool]:
    """A false finding at first; then a false place, and the true one."""
    truth = _truth(model, x := _x(rng, design))
    deviation = _deviation(shape, x, truth, spread := _spread(noise, truth))
    first = _tested(rng, x, truth + deviation + spread * rng.normal(size=len(x)), Fitted(model))

    def are_true(result: Result) -> list[bool]:
        places = [*zip(result.findings["start"], result.findings["end"], strict=True)]
        return [deviation[(a <= x) & (x <= b)].any() for a, b in places + result.set_aside]

    after = first.localize()
    found = after is not None and any(
        deviation[(a <= x) & (x <= b)].any() for a, b in after.set_aside
    )
    return [not all(are_true(first)), after is not None and not all(are_true(after)), found]


def localization() -> None:
    heading("After localize()")
    cases = [
        *(("linear", "even, 60", "even", shape) for shape in ("bump", "step")),
        *(("linear", "skewed, 100", "10%", shape) for shape in ("bump", "step")),
        *(("linear", "7 × 3", noise, "top 25% low") for noise in ("1%", "5%", "even")),
    ]
    rows = [[*own, *shares(_places, *own)] for own in cases]
    others = [("linear", "even, 200", "even", shape) for shape in ("bump", "faint bump")]
    others += [("michaelis-menten", "skewed, 100", "10%", "bump")]
    rows += [[*own, *shares(_places, *own, runs=FEWER)] for own in others]
    table([*_HEADINGS[:3], "Deviation", "False place before", "False after", "True after"], rows)


PARTS = (weights, variants, bands, localization)
