"""The numbers behind the teaching pages."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mstest_core.api.one_test import multiscale_test
from mstest_core.api.result import Result, view_of
from mstest_core.api.series import ChangesResult, changes
from mstest_core.arrays import Bools, Floats
from mstest_core.designs.counts import Counts
from mstest_core.designs.subjects import Subjects
from mstest_core.errors import InputError, counted
from mstest_core.options import Options
from mstest_core.questions.curve import clean_test, quick_pvalue
from mstest_core.resampling.flips import flips
from mstest_core.results.view import View
from mstest_core.sample.coordinate import Coordinate
from mstest_core.sample.decades import without_zero
from mstest_core.scan import intervals, pool
from mstest_core.scan.kernels import kernel_from
from mstest_core.scan.pool import Progress, silent
from mstest_core.scan.weights import flat_starts, kernel_weights, local_ranks
from mstest_core.streams import Stream
from mstest_core.teaching import theory
from mstest_core.teaching.power import run_seed
from mstest_core.teaching.scenarios import Scenario

NOISE_RUNS, _MOST_POINTS = 200, 200
PAPER = Scenario(n=100, shape="bump and dip", height=4, errors="t3")
FIRST_WITH_FALSE_DISCOVERY = 10  # of the samples 0, 1, 2, ..., by the Gaussian test
PAPER_CRITICAL_VALUES = {"signed-rank": 1.4171, "gaussian": 1.8187}


@dataclass(frozen=True, eq=False)
class Lesson:
    """The points that the steps are shown on, sorted by x."""

    x: Floats
    y: Floats  # less the reference
    text: str
    interval: tuple[int, int]  # the point numbers to begin with
    x_title: str = "x"

    @property
    def key(self) -> int:
        return hash((self.x.tobytes(), self.y.tobytes()))

    def tested(self, **options: Any) -> Result:
        return multiscale_test(self.x, self.y, **options)

    def searched(self) -> ChangesResult:
        return changes(pd.Series(self.x, name=self.x_title), self.y, period=None, correlation=0)


CLASSROOM = Lesson(
    *Scenario(n=40, height=4, width=0.55, errors="t3").sample(),
    "Forty points with a bump in the middle, against the reference zero.",
    (11, 29),
)


def lesson_on(view: View) -> Lesson:
    """Return the lesson on the residuals of a visitor's test, from its strongest interval."""
    design, r = view.design, view.design.residuals
    if isinstance(design, Counts | Subjects) or design.calls_for:
        raise InputError(
            "These steps are those of signed ranks, on independent measurements. Counts and "
            "subjects are tested in other ways: Explore has their answer."
        )
    if len(design) < 6 or not np.ptp(design.x.position):
        raise InputError("The steps take six points or more, at different x.")
    kept = np.unique(np.linspace(0, len(design) - 1, _MOST_POINTS).round().astype(int))
    is_log = view.options.log_x
    x, y = (np.log10(without_zero(design.x)) if is_log else design.x.argument)[kept], r.tested[kept]
    test = clean_test(Coordinate.of(x), y, 0.0, Options(n_resamples=1))
    family, statistics = test.scanner.family, test.panels()[0].calibrated()[0]
    first, last = family.bounds(numbers := np.arange(len(family)))  # type: ignore[attr-defined]
    best = numbers[np.argmax(np.abs(statistics) - intervals.penalties_for(len(x))[last - first])]
    some = (
        f"{len(kept)} of your {len(design):,}" if len(kept) < len(design) else f"Your {len(kept)}"
    )
    text = f"{some} points, as residuals from {design.words.reference}."
    if r.fit or len(kept) < len(design) or view.settings["method"] != "signed-rank":
        text += " The steps show the plain test of these residuals; for the answer, see Explore."
    units = {"M": " (days from the first)", "m": " (seconds)"}.get(design.x.values.dtype.kind, "")
    title = f"log₁₀ of {design.x.name}{units}" if is_log else design.x.name + units
    return Lesson(x, y, text, (int(first[best]) + 1, int(last[best]) + 1), title)


def origin_of_p(result: Result) -> str:
    """Return in Markdown how the p-value comes from the resamples."""
    calibration = view_of(result).calibration
    size, reached = calibration.size, round(result.pvalue * calibration.size)
    opening = f"The data's own largest score is {result.statistic:.2f}."
    if calibration.complete:
        return (
            f"{opening} There are only {size} patterns of signs, and {reached} of them reach it. "
            f"So **p = {reached} / {size} = {result.pvalue:.3g}**."
        )
    return (
        f"{opening} Of {counted(size - 1, 'resample')}, {reached - 1} reached it. The data count "
        "as one more, since under the reference their signs are coin tosses too. So "
        f"**p = ({reached - 1} + 1) / ({size - 1} + 1) = {result.pvalue:.3g}**."
    )


@dataclass(frozen=True)
class Anatomy:
    """How the points j..k become T_jk."""

    points: slice
    weights: Floats
    signs: Floats
    ranks: Floats
    penalty: float

    @property
    def terms(self) -> Floats:
        return self.weights * self.signs * self.ranks

    @property
    def numerator(self) -> float:
        return float(self.terms.sum())

    @property
    def denominator(self) -> float:
        return float(np.linalg.norm(self.terms))

    @property
    def statistic(self) -> float:
        return self.numerator / self.denominator if self.denominator else 0.0

    @property
    def score(self) -> float:
        return abs(self.statistic) - self.penalty


def anatomy(x: Floats, y: Floats, j: int, k: int, kernel: str) -> Anatomy:
    """Return the parts of an interval's statistic. It holds all the points of each x in it."""
    j, k = int(np.searchsorted(x, x[j])), int(np.searchsorted(x, x[k], "right")) - 1
    first, last = np.array([j]), np.array([k])
    starts, levels = flat_starts(first, last), np.unique(np.abs(y), return_inverse=True)[1]
    return Anatomy(
        slice(j, k + 1),
        kernel_weights(x, first, last, starts, kernel_from(kernel)),
        np.sign(y[j : k + 1]),
        local_ranks(levels, first, last, starts).astype(float),
        float(intervals.penalties_for(len(x))[k - j]),
    )


def largest_by_size(n: int, runs: int = NOISE_RUNS) -> pd.DataFrame:
    """Return the largest |T_jk| in pure noise among the intervals of each size, and its penalty."""
    sizes = np.unique(np.geomspace(4, n, 12).round().astype(int))
    family = intervals.full(np.arange(n + 1))
    first, last = family.bounds(np.arange(len(family)))
    members = [np.flatnonzero(last - first + 1 == size) for size in sizes]

    def one(run: int) -> list[float]:
        x, y = Scenario(n=n).sample(0, run)
        statistics = (
            clean_test(Coordinate.of(x), y, 0.0, Options(n_resamples=1)).panels()[0].calibrated()[0]
        )
        return [np.abs(statistics[numbers]).max() for numbers in members]

    low, middle, high = np.quantile(
        list(pool.each(one, range(runs), silent)), [0.1, 0.5, 0.9], axis=0
    )
    spread = pd.DataFrame({"size": sizes, "low": low, "middle": middle, "high": high})
    return spread.assign(penalty=family.penalties[sizes - 1])


def flipped(y: Floats, count: int) -> Floats:
    """Return the last of the first `count` resamples that `multiscale_test` draws with seed 0."""
    return (
        np.abs(y)
        * flips(np.sign(y), count, Stream.RESAMPLES.generator(0)).draws.multipliers(
            range(count - 1, count)
        )[0]
    )


class PaperSample(NamedTuple):
    x: Floats
    y: Floats
    results: dict[str, Result]


def paper_sample(run: int) -> PaperSample:
    """Return both tests as in the paper's section 4.

    The Gaussian one is told the true sigma, sqrt(3).
    """
    x, y = PAPER.sample(0, run)
    seed = run_seed(0, run)
    gaussian = multiscale_test(x, y, method="gaussian", sigma=np.sqrt(3), seed=seed)
    return PaperSample(
        x, y, {"signed-rank": multiscale_test(x, y, seed=seed), "gaussian": gaussian}
    )


def false_discoveries(result: Result, scenario: Scenario = PAPER) -> Bools:
    """Return which minimal intervals lie where the true curve is zero throughout."""
    spans = np.linspace(result.intervals["start"], result.intervals["end"], 400, axis=1)
    return np.abs(scenario.curve(spans)).max(axis=1, initial=0) < 1e-9


def tally(runs: int, progress: Progress = silent) -> pd.DataFrame:
    """Return for each test the share of samples with a false discovery, and the mean kappa."""

    def one(run: int) -> list[tuple[str, bool, float]]:
        results = paper_sample(run).results.items()
        return [(name, bool(false_discoveries(r).any()), r.critical_value) for name, r in results]

    rows = [row for rows in pool.each(one, range(runs), progress) for row in rows]
    table = pd.DataFrame(rows, columns=["method", "false", "kappa"]).groupby("method", sort=False)
    return table.agg(
        false=("false", "mean"),
        kappa=("kappa", "mean"),
        kappa_sd=("kappa", "std"),
    )


def threshold(
    n: int,
    beta: float,
    errors: str,
    L: float,
    design: str = "even",
    runs: int = 30,
    progress: Progress = silent,
) -> float:
    """Return the height at which the test, at alpha = 0.1, finds the hardest deviation half the
    time.

    That deviation is the optimal kernel itself, as narrow as the Hölder class allows at its height.
    Each sample's own threshold is found by bisection; this is their median. NaN if it is more than
    eight times the asymptotic one.
    """
    options = Options(kernel=kernel_from(f"holder:{beta}"), n_resamples=59, scan="sparse")
    asymptotic = theory.boundary(n, beta, errors, L=L, design=design)
    root_density = theory.boundary(n, beta, errors, L=L) / asymptotic

    def one(run: int) -> float:
        x, noise = Scenario(n=n, errors=errors, design=design).sample(0, run)
        low, high = -1.0, 3.0  # log2 of the ratio to the asymptotic height
        for _ in range(6):
            middle = (low + high) / 2
            signal = np.maximum(
                0, asymptotic * 2**middle - L / root_density * np.abs(x - 0.5) ** beta
            )
            found = (
                quick_pvalue(x, noise + signal, 0.0, replace(options, seed=run_seed(0, run))) <= 0.1
            )
            low, high = (low, middle) if found else (middle, high)
        return (low + high) / 2

    ratio = float(np.median(list(pool.each(one, range(runs), progress))))
    return float(asymptotic * 2**ratio) if ratio < 2.95 else np.nan


def null_distributions(
    sizes: list[int], laws: list[str], progress: Progress = silent
) -> dict[str, dict[int, Floats]]:
    """Return the conditional null distribution (Theorem 1) for one sample of each law and size."""
    found: dict[str, dict[int, Floats]] = {law: {} for law in laws}
    for run, law in enumerate(laws):
        for n in sizes:
            found[law][n] = multiscale_test(
                *Scenario(n=n, errors=law).sample(0, run), seed=run
            ).null_distribution
        progress((run + 1) / len(laws))
    return found


class Pairs(NamedTuple):
    """The pairs of an interval's points, by whether the later one is higher or lower."""

    rising: int
    falling: int
    deviation: float  # of their difference, if the order is random

    @staticmethod
    def among(y: Floats) -> "Pairs":
        signs, m = np.triu(np.sign(y - y[:, None])), len(y)
        deviation = np.sqrt(m * (m - 1) * (2 * m + 5) / 18)
        return Pairs(int(np.sum(signs > 0)), int(np.sum(signs < 0)), float(deviation))

    @property
    def statistic(self) -> float:
        return (self.rising - self.falling) / self.deviation
