"""Timing, sample data and tables for the benchmarks."""

import os
import platform
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from mstest_core import Scenario
from mstest_core.arrays import Floats


def sample(n: int, seed: int = 0) -> tuple[Floats, Floats]:
    """A random design with t3 errors and a bump that is just clear at every size."""
    return Scenario(n=n, design="random", errors="t3", height=20 / np.sqrt(n)).sample(seed)


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def medians(*works: Callable[[], object], rounds: int = 5) -> list[float]:
    """The works take turns, so that a slow spell of the machine falls on all of them."""
    return np.median([[seconds(work) for work in works] for _ in range(rounds)], axis=0).tolist()


def peak_mib(statement: str) -> float:
    """The peak resident memory of a fresh process that runs `statement`. Linux only."""
    program = (
        "from benchmarks.common import *\nimport mstest_core\n"
        f"{statement}\nprint(status_mib(os.getpid(), 'VmHWM'))"
    )
    return float(subprocess.check_output([sys.executable, "-c", program]))


def status_mib(pid: int, field: str) -> float:
    return int(Path(f"/proc/{pid}/status").read_text().split(f"{field}:")[1].split()[0]) / 1024


def heading(text: str) -> None:
    print(f"\n## {text}\n", flush=True)


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Markdown, ready for the docs."""
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def machine() -> str:
    about = Path("/proc/cpuinfo").read_text() if Path("/proc/cpuinfo").exists() else ""
    name = (
        about.split("model name")[1].split("\n")[0].strip("\t: ")
        if "model name" in about
        else platform.processor()
    )
    vectors = next((flag for flag in ("avx512f", "avx2") if flag in about), "other vectors")
    return f"{name}, {os.cpu_count()} cores, {vectors}, Python {platform.python_version()}"
