"""Speed and memory of the engines, as ratios within one run."""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks import baseline, browser
from benchmarks.common import heading, machine, medians, peak_mib, sample, seconds, table
from mstest_core import Fitted, Scenario, multiscale_test, multiscale_test_2d, read_table, screen
from mstest_core.scan import planner

_FLOPS_PER_STEP = 15  # five multiply-adds, three additions, an absolute value and a maximum


def call(n: int, **options: Any) -> Any:
    x, y = sample(n)
    return lambda: multiscale_test(x, y, **options).intervals


def simulation(n: int) -> Any:
    def work() -> None:
        baseline.simulate(x, y, signs)

    (x, y), signs = sample(n), baseline.random_signs(n)
    return work


def rest() -> None:
    """BLAS threads spin for a moment after their work, and would slow whatever is timed next."""
    time.sleep(0.5)


def full_scan() -> None:
    heading("Full scan")
    square = np.ones((4000, 4000), np.float32)
    peak = 2 * 4000**3 / min(seconds(lambda: square @ square) for _ in range(4))
    rows = []
    for n in (1000, 2000):
        plain, _, ours = medians(simulation(n), rest, call(n), rounds=5 if n == 1000 else 3)
        share = n * (n + 1) / 2 * 999 * _FLOPS_PER_STEP / ours / peak
        rows.append(
            [f"{n:,}", f"{ours:.3f} s", f"{plain:.2f} s", f"{plain / ours:.0f}", f"{share:.0%}"]
        )
    table(["n", "Whole call", "Baseline", "Ratio", "Share of float32 peak"], rows)
    print(f"\nPeak (a large float32 matrix product): {peak / 1e9:.0f} GFLOP/s")
    memory = peak_mib("mstest_core.multiscale_test(*sample(5000), scan='full').intervals")
    print(f"n = 5,000 in full: {seconds(call(5000, scan='full')):.1f} s, {memory:.0f} MiB")


def sparse_scan() -> None:
    heading("Sparse scan")
    plain, _, small, large = medians(simulation(1200), rest, call(10**5), call(10**6), rounds=3)
    memory = peak_mib("mstest_core.multiscale_test(*sample(10**6)).intervals")
    print(f"n = 100,000: {small:.2f} s, {small / plain:.2f} of the baseline at n = 1,200")
    print(f"n = 1,000,000: {large:.1f} s, {large / small:.1f} times as long, {memory:.0f} MiB")


def switching_points() -> None:
    heading("The largest full scan that auto chooses")
    cases: list[tuple[str, int, dict[str, Any]]] = [
        *(
            (k, planner.RECURRENCE.interactive, {"kernel": k})
            for k in ("epanechnikov", "rectangular")
        ),
        *(
            (k, planner.PRODUCTS.interactive, {"kernel": k})
            for k in ("triangular", "holder:0.5", "holder:2")
        ),
    ]
    rows = [
        [name, n, f"{medians(call(n, **options), rounds=3)[0]:.1f} s"] for name, n, options in cases
    ]
    table(["Kernel", "n", "Whole call"], rows)


def fitted() -> None:
    heading("Fitted line")
    line = partial(call, null=Fitted("linear"))
    fixed, small = medians(call(1000), line(200), rounds=15)
    print(f"n = 200: {small:.3f} s, {small / fixed:.2f} times the fixed-curve call at n = 1,000")
    print(f"n = 10,000: {seconds(line(10_000)):.1f} s")


def combined_and_sizes() -> None:
    heading("The combined test, a tolerance, and the sizes")
    x, y = sample(2000)
    found, silent = multiscale_test(x, y), multiscale_test(*Scenario(n=2000).sample())
    works = {
        "Combined": call(2000, method="combined"),
        "Tolerance": call(2000, tolerance=0.1),
        "size_bound()": found.size_bound,
        "detectable()": silent.detectable,
    }
    plain, *times = medians(call(2000), *works.values(), rounds=3)
    for name, own in zip(works, times, strict=True):
        print(f"{name}, n = 2,000: {own:.2f} s, {own / plain:.1f} times the default call")


def surface() -> None:
    heading("Surface")
    rng = np.random.default_rng(0)
    x, y = rng.random((10_000, 2)), rng.standard_t(3, 10_000)
    y += x.max(axis=1) < 0.2
    line, flat = medians(call(10**5), lambda: multiscale_test_2d(x, y).regions, rounds=3)
    memory = peak_mib(
        "v = np.random.default_rng(0).random((10_000, 3))\n"
        "mstest_core.multiscale_test_2d(v[:, :2], v[:, 2] - 0.48).regions"
    )
    print(
        f"10,000 points: {flat:.1f} s, {flat / line:.1f} times a curve of 100,000; {memory:.0f} MiB"
    )


def many_series() -> None:
    heading("1,000 null series of 200 points")
    wide = pd.DataFrame(np.random.default_rng(0).standard_t(3, (200, 1000)))
    together, apart = medians(
        lambda: screen(wide),
        lambda: [multiscale_test(wide.index, wide[name]) for name in wide],
        rounds=3,
    )
    print(
        f"Screen: {together:.2f} s, {together / apart:.2f} of 1,000 default calls ({apart:.1f} s)"
    )


def reading() -> None:
    heading("Reading two columns of a CSV file with eleven")
    lines = (
        pd.DataFrame(np.random.default_rng(0).normal(size=(10_000, 11)))
        .add_prefix("c")
        .to_csv(index=False)
    )
    header, _, body = lines.partition("\n")
    rows = []
    with tempfile.NamedTemporaryFile() as file:
        for copies in (10, 100):
            size = Path(file.name).write_text(f"{header}\n{body * copies}") / 1e6
            taken = seconds(lambda: read_table(file.name, ["c0", "c1"]))
            memory = peak_mib(f"mstest_core.read_table({file.name!r}, ['c0', 'c1'])")
            rows.append(
                [f"{10_000 * copies:,}", f"{size:.0f} MB", f"{taken:.1f} s", f"{memory:,.0f} MiB"]
            )
    table(["Rows", "File", "Time", "Peak memory"], rows)


def start_up() -> None:
    heading("Start-up")
    nile = str(files("mstest_core.examples") / "nile.csv")
    with tempfile.TemporaryDirectory() as cache:
        run = partial(
            subprocess.run,
            check=True,
            capture_output=True,
            env={**os.environ, "NUMBA_CACHE_DIR": cache},
        )
        command = partial(run, [sys.executable, "-m", "mstest_core", "run", nile, "--null", "900"])
        cold = seconds(command)
        warm, imports = medians(
            command, partial(run, [sys.executable, "-c", "import numpy, numba, pandas"]), rounds=7
        )
    print(f"mstest run on 100 points: cold {cold:.1f} s, warm {warm:.2f} s")
    print(f"Warm: {warm / imports:.2f} times importing numpy, numba and pandas ({imports:.2f} s)")


def main() -> None:
    print(machine())
    for work in (
        call(100),
        call(100, scan="sparse"),
        call(100, null=Fitted("linear")),
        simulation(50),
    ):
        work()
    parts = (
        full_scan,
        sparse_scan,
        switching_points,
        fitted,
        combined_and_sizes,
        surface,
        many_series,
        reading,
        start_up,
        browser.latency,
    )
    for part in parts:
        if part.__name__ in sys.argv[1:] or not {p.__name__ for p in parts} & set(sys.argv[1:]):
            part()


if __name__ == "__main__":
    main()
