"""Level and power of the named curves that are not linear in their parameters."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from benchmarks.common import heading, table
from benchmarks.simulation import cell, outcomes, seed_from
from mstest_core import Fitted, multiscale_test
from mstest_core.curves.formula import parse

TIMES, DOSES = np.linspace(0, 10, 60), np.repeat(np.geomspace(0.03, 100, 10), 3)
CASES = {  # the model, its x, and the truth
    "decay": (Fitted("decay"), TIMES, "5 + 20*exp(-x/2)"),
    "broken-line": (Fitted("broken-line"), TIMES, "3*min(x, 6)"),
    "gaussian": (Fitted("gaussian"), TIMES, "2 + 15*exp(-(x - 3)^2/2)"),
    "gompertz": (Fitted("gompertz"), TIMES, "20*exp(-exp(3 - x))"),
    "5pl": (Fitted("5pl"), DOSES, "30/(1 + (x/1)^1.5)^0.5"),
    "4pl without a plateau": (Fitted("4pl"), DOSES, "30/(1 + x/300)"),
    "The same, bottom fixed": (Fitted("4pl", fixed={"bottom": 0}), DOSES, "30/(1 + x/300)"),
}


def _rejects(rng: Generator, name: str, wave: float) -> bool:
    model, x, truth = CASES[name]
    y = parse(truth).of_x(x) + wave * np.sin(np.linspace(0, 5 * np.pi, len(x)))
    y += rng.normal(size=len(x))
    model = replace(model, weights="none")
    return multiscale_test(x, y, null=model, n_resamples=99, seed=seed_from(rng)).reject


def models() -> None:
    heading("Named models, with 99 resamples")
    rows = [
        [name, len(x), *(cell(outcomes(_rejects, name, wave).mean()) for wave in (0, 2))]
        for name, (_, x, _) in CASES.items()
    ]
    table(["Model", "n", "Level", "Power: wave"], rows)
