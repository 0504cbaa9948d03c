"""Many simulated samples, on all cores."""

import os
import zlib
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from typing import Any

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.teaching.laws import law_from

RUNS = int(os.environ.get("MSTEST_RUNS", 1000))
FEWER = max(3 * RUNS // 10, 1)  # for what need only be known roughly
Trial = Callable[..., Any]  # is given a generator, and then its own arguments


def cell(share: float, runs: int = RUNS) -> str:
    return f"{share:.3f} ± {np.sqrt(share * (1 - share) / runs):.3f}"


def errors(rng: np.random.Generator, law: str, x: Floats) -> Floats:
    """The laws of `Scenario`, and "rounded": normal errors to the nearest whole number."""
    return np.round(rng.normal(size=len(x))) if law == "rounded" else law_from(law).draw(rng, x)


def seed_from(rng: np.random.Generator) -> int:
    return int(rng.integers(2**32))


@cache
def workers() -> ProcessPoolExecutor:
    """For all cells, as a new process takes a second to load the engines."""
    return ProcessPoolExecutor()


def _run(trial: Trial, arguments: tuple[Any, ...], seed: int, run: int) -> Any:
    return trial(np.random.default_rng([seed, run]), *arguments)


def outcomes(trial: Trial, *arguments: Any, name: str | None = None, runs: int = RUNS) -> Floats:
    """One row for each sample. Cells share their samples only if they are given one `name`."""
    seed = zlib.crc32((name or f"{trial.__name__}{arguments}").encode())
    rows = workers().map(partial(_run, trial, arguments, seed), range(runs), chunksize=10)
    return np.array(list(rows), float)


def share(trial: Trial, *arguments: Any, runs: int = RUNS) -> str:
    return cell(float(outcomes(trial, *arguments, runs=runs).mean()), runs)


def shares(trial: Trial, *arguments: Any, runs: int = RUNS) -> list[str]:
    """For a trial with several outcomes."""
    return [cell(own, runs) for own in outcomes(trial, *arguments, runs=runs).mean(axis=0)]
