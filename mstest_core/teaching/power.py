"""Level and power by simulation, and the planning question that they answer."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats
from mstest_core.combinations import METHODS, OF_ERRORS
from mstest_core.curves.fitted import Fitted
from mstest_core.curves.fitting import FitFailed
from mstest_core.errors import InputError, quoted
from mstest_core.options import Options, checked_alpha, checked_seed, is_whole
from mstest_core.questions.curve import quick_pvalue
from mstest_core.scan.pool import Progress, silent, stage
from mstest_core.scan.workers import run_all
from mstest_core.teaching.laws import law_from
from mstest_core.teaching.scenarios import Scenario

MAX_RUNS = 100_000
MOST_POINTS_NEEDED = 20_000
MOST_SCANNED_IN_FULL = 700  # points, in simulations that someone waits for
_POINTS_PER_TASK = 2500


@dataclass(frozen=True)
class _Task:
    scenario: Scenario
    null: Fitted | None
    options: Options
    runs: range


def _pvalues(task: _Task) -> Floats:
    seed, found = task.options.seed, np.full(len(task.runs), np.nan)
    for place, run in enumerate(task.runs):
        options = replace(task.options, seed=run_seed(seed, run))
        with suppress(FitFailed):
            found[place] = quick_pvalue(*task.scenario.sample(seed, run), task.null or 0.0, options)
    return found


def run_seed(seed: int, run: int) -> int:
    """Return the seed of a run's resamples, independent of its data."""
    return int(np.random.SeedSequence([seed, run, 1]).generate_state(1)[0])


def power_study(
    scenario: Scenario,
    *,
    heights: Iterable[float] | None = None,
    methods: Sequence[str] = ("signed-rank",),
    kernels: Sequence[Any] = ("epanechnikov",),
    null: Fitted | None = None,
    alpha: float = 0.1,
    runs: int = 200,
    n_resamples: int = 199,
    seed: int = 0,
    scan: str = "auto",
    block: int | str = 1,
    executor: Executor | None = None,
    progress: Callable[[float], object] | None = None,
) -> pd.DataFrame:
    """Return how often each test rejects in a scenario. At height 0 that is its level.

    Every test sees the same samples. The reference is zero, or a `Fitted` model. The Gaussian test
    is told the errors' true standard deviation where they have one.

    Parameters
    ----------
    heights
        The signal's heights; the scenario's own by default.
    executor
        Any `concurrent.futures` executor; by default this computer's cores. The result is the same.

    Returns
    -------
    One row for each method, kernel and height: the `power`, its `standard_error`, a 95% Wilson
    interval from `low` to `high`, the number of `runs`, and how many of them `failed` to fit, which
    count as not rejected.

    Examples
    --------
    >>> power_study(Scenario(height=3), runs=20)["power"].tolist()
    [1.0]
    """
    alpha = checked_alpha(alpha)
    if not is_whole(runs) or not 1 <= runs <= MAX_RUNS:
        raise InputError(f"runs must be a whole number from 1 to {MAX_RUNS:,}, not {quoted(runs)}.")
    if null is not None and not isinstance(null, Fitted):
        raise InputError("In a study the reference is zero, or a Fitted model.")
    seed, sd = checked_seed(seed), law_from(scenario.errors).sd
    heights = [scenario.height] if heights is None else list(heights)
    methods, kernels = (
        [given] if isinstance(given, str) else given for given in (methods, kernels)
    )
    shared = Options(alpha=alpha, n_resamples=n_resamples, seed=seed, scan=scan, block=block)
    cells = []
    for method, kernel, height in product(methods, kernels, heights):
        of_the_cell = replace(shared, method=method, kernel=kernel)
        if METHODS[of_the_cell.method].counts:
            raise InputError(f"A scenario has no counts. Choose one of {', '.join(OF_ERRORS)}.")
        is_told = "sigma" in METHODS[of_the_cell.method].takes
        cells.append((replace(of_the_cell, sigma=sd if is_told else None), height))
    if not cells:
        raise InputError("Choose at least one method, one kernel and one height.")
    if alpha < 1 / (n_resamples + 1):
        raise InputError(f"{n_resamples} resamples cannot reach α = {alpha:.3g}. Use more of them.")
    size = max(1, _POINTS_PER_TASK // scenario.n)
    tasks = [
        _Task(replace(scenario, height=height), null, options, range(run, min(run + size, runs)))
        for options, height in cells
        for run in range(0, runs, size)
    ]
    pvalues = np.hstack(run_all(_pvalues, tasks, executor, progress or silent)).reshape(-1, runs)
    power = np.mean(pvalues <= alpha, axis=1)
    low, high = wilson(power, runs)
    return pd.DataFrame(
        {
            "method": [options.method for options, _ in cells],
            "kernel": [options.kernel.name for options, _ in cells],
            "height": [float(height) for _, height in cells],
            "power": power,
            "standard_error": np.sqrt(power * (1 - power) / runs),
            "low": low,
            "high": high,
            "runs": runs,
            "failed": np.isnan(pvalues).sum(axis=1),
        }
    )


def wilson(share: Floats, runs: int) -> tuple[Floats, Floats]:
    z2 = 1.959964**2 / runs
    centre, reach = share + z2 / 2, np.sqrt(z2 * share * (1 - share) + z2**2 / 4)
    low, high = (centre - reach) / (1 + z2), (centre + reach) / (1 + z2)
    return np.clip(low, 0, share), np.clip(high, share, 1)


class Needed(NamedTuple):
    """The answer of `points_needed`."""

    n: int | None  # None if 20,000 points are not enough
    level: float  # how often the test rejects at that size without any signal
    tried: pd.DataFrame  # the rows of `power_study` for each size that was tried, with `n`


def points_needed(
    scenario: Scenario,
    *,
    power: float = 0.8,
    method: str = "signed-rank",
    kernel: Any = "epanechnikov",
    alpha: float = 0.1,
    runs: int = 200,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Callable[[float], object] | None = None,
) -> Needed:
    """Return about how many points the test needs to find the scenario's signal with this power.

    The size doubles until a quick form of the test reaches the power. The answer is then
    interpolated between two sizes near that one, which get twice the `runs`. Beyond 700 points the
    sparse scan is used, which errs on the side of more points. Check `level`: where it is well
    above alpha, the power is no evidence.

    >>> 20 < points_needed(Scenario(height=3), runs=20).n < 100
    True
    """
    if not checked_alpha(alpha) < power < 1:
        raise InputError(f"The power must lie between alpha and 1, not {quoted(power)}.")
    if scenario.height == 0:
        raise InputError("The scenario has no signal to find. Give it a height.")
    report: Progress = progress or silent
    rows: list[pd.DataFrame] = []

    def study(n: int, height: float, is_final: bool = False) -> pd.DataFrame:
        return power_study(
            replace(scenario, n=n, height=height),
            methods=[method],
            kernels=[kernel],
            alpha=alpha,
            runs=min(2 * runs, MAX_RUNS) if is_final else runs,
            n_resamples=max(59, int((50 if is_final else 6) / alpha) - 1),
            seed=seed,
            scan="sparse" if n > (MOST_SCANNED_IN_FULL if is_final else 200) else "auto",
            executor=executor,
            progress=stage(report, 1 - 0.85 ** len(rows), 1 - 0.85 ** (len(rows) + 1)),
        ).assign(n=n)

    def power_at(n: int, is_final: bool = False) -> float:
        rows.append(study(n, scenario.height, is_final))
        return float(rows[-1]["power"].item())

    low, high = 10, 20
    while not (found := power_at(high) >= power) and high < MOST_POINTS_NEEDED:
        low, high = high, min(2 * high, MOST_POINTS_NEEDED)
    if found:
        middle = round(np.sqrt(low * high))
        low, high = (low, middle) if power_at(middle) >= power else (middle, high)
        ends = np.array([round(0.85 * low), round(0.95 * high)])
        high = _reaching(power, ends, np.array([power_at(int(n), True) for n in ends]))
    level = study(high, 0.0)["power"].item()
    report(1.0)
    return Needed(
        high if found else None, level, pd.concat(rows).sort_values("n", ignore_index=True)
    )


def _reaching(power: float, sizes: Floats, powers: Floats) -> int:
    """Return the size with this power, to two digits. Its probit grows about as the root of n."""
    wanted, low, high = (NormalDist().inv_cdf(np.clip(p, 0.005, 0.995)) for p in (power, *powers))
    share = np.clip((wanted - low) / (high - low), -0.5, 1.5) if high > low else 1.0
    root = (1 - share) * np.sqrt(sizes[0]) + share * np.sqrt(sizes[1])
    return int(np.clip(float(f"{root**2:.2g}"), 5, MOST_POINTS_NEEDED))
