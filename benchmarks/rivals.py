"""The search for changes beside ruptures and a plain Mann-Kendall test.

    pip install ruptures && python -m benchmarks.rivals

ruptures gets the usual penalty, 2 log n times the noise's variance as the differences show it. Its
kernel method has a scale of its own, and gets log n.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import ruptures
from numpy.random import Generator
from scipy import stats

from benchmarks.changes import are_placed, noise, three_steps
from benchmarks.common import heading, medians, table
from benchmarks.simulation import FEWER, outcomes
from mstest_core import changes
from mstest_core.arrays import Floats


def _ours(y: Floats) -> tuple[bool, Any]:
    result = changes(np.arange(len(y)), y)
    return result.reject, result.breaks["x"]


def _by_squares(search: Any, y: Floats) -> tuple[bool, Any]:
    variance = stats.median_abs_deviation(np.diff(y), scale="normal") ** 2 / 2
    cuts = search(model="l2", jump=1, min_size=3).fit_predict(y, pen=2 * np.log(len(y)) * variance)
    return len(cuts) > 1, cuts[:-1]


def _by_kernel(y: Floats) -> tuple[bool, Any]:
    cuts = ruptures.KernelCPD("rbf", min_size=3).fit_predict(y, pen=np.log(len(y)))
    return len(cuts) > 1, cuts[:-1]


def _mann_kendall(y: Floats) -> tuple[bool, Any]:
    return stats.kendalltau(np.arange(len(y)), y).pvalue <= 0.1, []


METHODS: dict[str, Callable[[Floats], tuple[bool, Any]]] = {
    "mstest": _ours,
    "Binseg": partial(_by_squares, ruptures.Binseg),
    "Pelt": partial(_by_squares, ruptures.Pelt),
    "KernelCPD": _by_kernel,
    "Mann–Kendall": _mann_kendall,
}


def _alarms(rng: Generator, law: str) -> list[bool]:
    y = noise(rng, law, 180)
    return [method(y)[0] for method in METHODS.values()]


def _placings(rng: Generator, law: str, height: float) -> list[bool]:
    y, cuts = three_steps(rng, law, height)
    return [are_placed(method(y)[1], cuts) for method in METHODS.values()]


def _row(title: str, *trial: Any) -> list[str]:
    return [title, *(f"{share:.2f}" for share in outcomes(*trial, runs=FEWER).mean(axis=0))]


def main() -> None:
    heading("Changes: beside other methods, on 180 points")
    laws = ("normal", "t3", "AR 0.6", "season")
    rows = [_row(f"False alarms, {law}", _alarms, law) for law in laws]
    rows += [_row(f"Three steps of 4 placed, {law}", _placings, law, 4) for law in laws]
    rows.append(_row("Three steps of 2 placed, normal", _placings, "normal", 2))
    rng = np.random.default_rng(0)
    for n in (180, 1800):
        y = np.repeat([0, 4, 0, 4], n // 4) + rng.normal(size=n)
        seeds = iter(range(1, 99))  # a new seed, so that no null law is kept from the last round
        ours = partial(
            lambda y, seeds: changes(np.arange(len(y)), y, seed=next(seeds)).breaks, y, seeds
        )
        times = medians(ours, *(partial(one, y) for one in list(METHODS.values())[1:]), rounds=3)
        rows.append([f"Time, {n:,} points", *(f"{time / times[0]:.2g}" for time in times)])
    table(["", *METHODS], rows)


if __name__ == "__main__":
    main()
