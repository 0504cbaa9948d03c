"""Counts and yes/no outcomes: level, power, extra spread, and what is noticed."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats
from scipy.special import xlogy

from benchmarks.common import heading, table
from benchmarks.simulation import FEWER, RUNS, cell, outcomes, seed_from, share, shares
from mstest_core import Fitted, InputError, Result, multiscale_test, multiscale_test_2d
from mstest_core.arrays import Floats

Curve = Callable[[Floats], Floats]
CURVES: dict[str, Curve] = {
    "decay": lambda x: 100 * np.exp(-8 * x),
    "line from 0": lambda x: 4 * x,
    "S-curve": lambda x: 1 / (1 + np.exp(-8 * (x - 0.5))),
    "rare risks": lambda x: 0.002 * np.exp(4 * x**2),
}
_LOGISTIC = Fitted("logistic", fixed={"bottom": 0, "top": 1})


def _rates(truth: float | str, x: Floats) -> Floats:
    return CURVES[truth](x) if isinstance(truth, str) else np.full(len(x), truth)


def _drawn(rng: Generator, rates: Floats, trials: int, inflation: Any = 1.0) -> Floats:
    """Poisson counts if there are no trials. Extra spread is negative or beta binomial."""
    if np.any(inflation > 1) and trials:
        total = (trials - 1) / (inflation - 1) - 1
        rates = rng.beta(rates * total, (1 - rates) * total)
    elif np.any(inflation > 1):
        rates = rng.gamma(rates / (inflation - 1), inflation - 1)
    return (rng.binomial(trials, rates) if trials else rng.poisson(rates)).astype(float)


def _tested(rng: Generator, x: Floats, y: Floats, trials: int, **options: Any) -> Result:
    law: Any = {"method": "binomial", "trials": trials} if trials else {"method": "poisson"}
    return multiscale_test(x, y, n_resamples=199, seed=seed_from(rng), **law, **options)


def _law(trials: int) -> str:
    return "Poisson" if not trials else "Yes/no" if trials == 1 else f"{trials} trials"


def _rejects(rng: Generator, truth: float | str, n: int, trials: int, model: Any) -> list[bool]:
    """And whether extra spread is suspected. A sample with no events has no fit."""
    x = np.linspace(0, 1, n)
    y = _drawn(rng, rates := _rates(truth, x), trials)
    try:
        result = _tested(rng, x, y, trials, null=model or rates)
    except InputError:
        return [False, False]
    return [result.reject, any(doubt.topic == "dispersion" for doubt in result.doubts)]


def count_levels() -> None:
    heading("Counts: the level against the true curve")
    cases: list[tuple[Any, int, int]] = [(mean, 200, 0) for mean in (0.02, 0.3, 3, 30, 1000)]
    cases += [(0.02, 2000, 0), (2, 12, 0), ("decay", 200, 0)]
    cases += [(0.005, 2000, 1), ("rare risks", 2000, 1), ("S-curve", 200, 1), (0.01, 100, 50)]
    rows = [
        [_law(trials), truth, n, *shares(_rejects, truth, n, trials, None, runs=2 * RUNS)]
        for truth, n, trials in cases
    ]
    table(["Law", "Truth", "n", "Level", "Extra spread suspected"], rows)


def count_fits() -> None:
    heading("Counts: the level against a fitted model")
    cases: list[tuple[Any, int, int, Fitted]] = [
        *((mean, 200, 0, Fitted("constant")) for mean in (0.02, 0.3, 1000)),
        (0.3, 200, 0, Fitted("linear")),
        ("line from 0", 60, 0, Fitted("linear")),
        ("decay", 100, 0, Fitted("exponential")),
        (0.01, 1000, 1, Fitted("constant")),
        ("S-curve", 200, 1, _LOGISTIC),
        ("S-curve", 10, 20, _LOGISTIC),
    ]
    rows = [[_law(own[2]), *own[:2], own[3].model, shares(_rejects, *own)[0]] for own in cases]
    table(["Law", "Truth", "n", "Model", "Level"], rows)


def _other_designs(rng: Generator, design: str) -> bool:
    x, options = np.linspace(0, 1, 200), dict[str, Any](n_resamples=199, seed=seed_from(rng))
    if design == "Surface, mean 0.5":
        cells = np.indices((8, 12)).reshape(2, -1).T
        y = _drawn(rng, np.full(96, 0.5), 0)
        return multiscale_test_2d(cells, y, null=0.5, method="poisson", **options).reject
    if design == "On the edge of a tolerance":
        return _tested(rng, x, _drawn(rng, _rates(3, x), 0), 0, null=2, tolerance=1).reject
    if design == "Fitted on the first third":
        return _tested(
            rng, x, _drawn(rng, 2 + 0 * x, 0), 0, null=Fitted("linear", on=(0, 1 / 3))
        ).reject
    y, null = _drawn(rng, 2 + 1.0 * (x > 1 / 3), 0), Fitted("constant", on=(0, 1 / 3))
    return _tested(rng, x, y, 0, null=null, tolerance=1).reject


def count_designs() -> None:
    heading("Counts: the level in other designs")
    names = ["Surface, mean 0.5", "On the edge of a tolerance", "Fitted on the first third"]
    names += ["Fitted on the first third, then on the edge"]
    table(["Design", "Level"], [[name, share(_other_designs, name)] for name in names])


def _covers(
    rng: Generator, truth: Any, n: int, trials: int, model: Fitted, name: str, value: float
) -> bool:
    x = np.linspace(0, 1, n)
    law: Any = {"method": "binomial", "trials": trials} if trials else {"method": "poisson"}
    result = multiscale_test(
        x, _drawn(rng, _rates(truth, x), trials), null=model, n_resamples=1, **law
    )
    return bool(result.estimates["lower"][name] <= value <= result.estimates["upper"][name])


def count_estimates() -> None:
    heading("Counts: coverage of the 90% intervals")
    cases: list[tuple[Any, ...]] = [
        (0.1, 200, 0, Fitted("constant"), "level", 0.1),
        ("line from 0", 60, 0, Fitted("linear"), "slope", 4),
        ("decay", 100, 0, Fitted("exponential"), "b", -8),
        ("S-curve", 200, 1, _LOGISTIC, "midpoint", 0.5),
    ]
    rows = [[_law(own[2]), own[0], own[4], share(_covers, *own)] for own in cases]
    table(["Law", "Truth", "Parameter", "Covered"], rows)


def _spread(rng: Generator, truth: Any, n: int, trials: int, kind: str) -> list[bool]:
    """Rejected as it is; doubted; rejected with the remedy; and then a raised fifth found."""
    x = np.linspace(0, 1, n)
    rates = _rates(truth, x)
    inflation = (
        1 + 2 * rates / rates.mean() if kind == "growing" else 1.0 if kind == "none" else 3.0
    )
    null = Fitted("constant") if kind == "fitted" else rates
    y = _drawn(rng, rates, trials, inflation)
    plain, mended = (
        _tested(rng, x, y, trials, null=null, dispersion=own) for own in (None, "auto")
    )
    variance = 3 * (rates * (1 - rates) / trials if trials else rates)
    raised = rates + (np.abs(x - 0.5) < 0.1) * 5 * np.sqrt(variance / (n / 5))
    y = _drawn(rng, np.minimum(raised, 0.99) if trials else raised, trials, inflation)
    found = _tested(rng, x, y, trials, null=null, dispersion="auto").reject
    return [plain.reject, any(d.topic == "dispersion" for d in plain.doubts), mended.reject, found]


def extra_spread() -> None:
    heading("Counts with three times their law's variance")
    cases: list[tuple[Any, int, int, str]] = [(m, 200, 0, "even") for m in (0.3, 3, 1000)]
    cases += [(10, 30, 0, "even"), (3, 100, 0, "fitted"), ("decay", 100, 0, "even")]
    cases += [("decay", 100, 0, "growing"), (0.2, 100, 20, "even"), (3, 100, 0, "none")]
    rows = [[_law(own[2]), *own[:2], own[3], *shares(_spread, *own)] for own in cases]
    columns = ["Level", "Doubted", "Level, auto", "Power, auto"]
    table(["Law", "Truth", "n", "Extra spread", *columns], rows)


def _case(name: str) -> tuple[Floats, Floats, int]:
    """The reference, the truth, and the trials."""
    x = np.linspace(0, 1, 1000 if name.startswith("Rare") else 200)
    if name.startswith("Mean"):
        return 0.3 + 0 * x, 0.3 + 0.225 * (np.abs(x - 0.5) < 0.2), 0
    if name.startswith("Rare"):
        risks = 0.001 * np.exp(5 * x**2)
        return risks, risks * (1 + 0.95 * (x > 0.75)), 1
    decay = 100 * np.exp(-8 * x)
    if name.startswith("Peak"):
        return decay, decay + 1.0 * (np.abs(x - 0.8) < 0.025), 0
    return decay, decay * (1 + 0.088 * (x < 0.1)), 0


def _scanned(ys: Floats, expected: Floats, trials: int, is_ratio: bool) -> Floats:
    """The largest score of each row, over the intervals of two or more points, by plain numpy."""
    n, best = len(expected), np.full(len(ys), -np.inf)
    variance = expected * (1 - expected) if trials else expected
    sums = [
        np.pad(own.cumsum(-1), [(0, 0), (1, 0)]) for own in (ys, expected[None], variance[None])
    ]
    for width in np.unique(np.geomspace(2, n, 60).round().astype(int)):
        seen, due, V = (own[:, width:] - own[:, :-width] for own in sums)
        square = (seen - due) ** 2 / V
        if is_ratio:
            square = 2 * (xlogy(seen, seen / due) - (seen - due))
            left = width - seen
            square += 2 * (xlogy(left, left / (width - due)) + (seen - due)) if trials else 0
        penalty = np.sqrt(2 * np.log(n / (width - 1)))
        best = np.maximum(best, np.sqrt(np.maximum(square.max(axis=1), 0)) - penalty)
    return best


def _sample(rng: Generator, name: str) -> Floats:
    return _drawn(rng, *_case(name)[1:])


def _found(rng: Generator, name: str) -> list[bool]:
    """By our test, and by signed ranks of randomised quantile residuals."""
    y, (reference, _, trials) = _sample(rng, name), _case(name)
    x, law = (
        np.linspace(0, 1, len(y)),
        stats.binom(1, reference) if trials else stats.poisson(reference),
    )
    z = stats.norm.ppf(np.clip(law.cdf(y - 1) + law.pmf(y) * rng.random(len(y)), 1e-12, 1 - 1e-12))
    ranked = multiscale_test(x, z, n_resamples=199, seed=seed_from(rng))
    return [_tested(rng, x, y, trials, null=reference).reject, ranked.reject]


def count_power() -> None:
    heading("Counts: power, beside other statistics on the same samples")
    names = ["Mean 0.3, wide excess", "Peak in the tail of a decay"]
    rows = []
    for name in [*names, "Excess at the head of a decay", "Rare outcome, high risks too low"]:
        (reference, _, trials), rng = _case(name), np.random.default_rng(0)
        ys = outcomes(_sample, name, name=name)
        nulls = _drawn(rng, np.tile(reference, (4000, 1)), trials)
        plain = [
            np.mean(
                _scanned(ys, reference, trials, own)
                > np.quantile(_scanned(nulls, reference, trials, own), 0.9)
            )
            for own in (True, False)
        ]
        ours, ranked = outcomes(_found, name, name=name).mean(axis=0)
        rows.append([name, *(cell(float(own)) for own in (ours, *plain, ranked))])
    table(["", "mstest", "Likelihood ratio, plain", "(O − E) / sd", "Quantile residuals"], rows)


_WHOLE_NUMBERS: dict[str, Callable[[Generator], tuple[Any, Any]]] = {
    "Poisson, mean 0.3": lambda rng: (rng.poisson(0.3, 200), 0.3),
    "Poisson, mean 3": lambda rng: (rng.poisson(3, 200), 3),
    "Poisson, mean 8": lambda rng: (rng.poisson(8, 200), 8),
    "Decay from 100": lambda rng: (rng.poisson(_case("Peak")[0]), "100*exp(-8*x)"),
    "Yes/no": lambda rng: (rng.random(200) < np.linspace(0, 1, 200), "x"),
    "Poisson, mean 15": lambda rng: (rng.poisson(15, 200), 15),
    "Poisson, mean 100": lambda rng: (rng.poisson(100, 200), 100),
    "Ratings, 1 to 5": lambda rng: (rng.integers(1, 6, 200), 3),
    "Ratings, 0 to 10": lambda rng: (np.clip(rng.normal(5, 2, 200).round(), 0, 10), 5),
    "Readings, rounded": lambda rng: (rng.normal(6, 1, 200).round(), 6),
}


def _noticed(rng: Generator, name: str) -> list[bool]:
    y, null = _WHOLE_NUMBERS[name](rng)
    result = multiscale_test(
        np.linspace(0, 1, 200), y, null=null, n_resamples=199, seed=seed_from(rng)
    )
    return [result.reject, any(doubt.topic == "counts" for doubt in result.doubts)]


def noticing() -> None:
    heading("Whole numbers under the signed-rank test, against their true mean, n = 200")
    rows = [[name, *shares(_noticed, name, runs=FEWER)] for name in _WHOLE_NUMBERS]
    table(["Data", "Rejected", "Taken for counts"], rows)


PARTS = (
    count_levels,
    count_fits,
    count_designs,
    count_estimates,
    extra_spread,
    count_power,
    noticing,
)
