"""Doses in log x, series against each other, and plates against their own level."""

import numpy as np
import pandas as pd
from numpy.random import Generator

from benchmarks.common import heading, table
from benchmarks.simulation import FEWER, errors, seed_from, shares
from mstest_core import Fitted, multiscale_test, multiscale_test_2d, screen


def _doses(rng: Generator, is_fitted: bool, height: float) -> list[bool]:
    """In linear and in log x. The bump lies over four of the lower doses."""
    x = np.repeat([0, *np.geomspace(0.001, 100, 11)], 4)
    truth = 20 / (1 + x)
    y = truth + errors(rng, "t3", x) + height * ((x > 0.002) & (x < 0.2))
    null, seed = Fitted("4pl") if is_fitted else truth, seed_from(rng)
    return [
        multiscale_test(x, y, null=null, log_x=own, n_resamples=199, seed=seed).reject
        for own in (False, True)
    ]


def log_x() -> None:
    heading("A zero and eleven doses over five decades, four times each")
    cases = {"Level": (False, 0), "Level, fitted 4PL": (True, 0), "Power": (False, 1.5)}
    table(["", "Linear x", "Log x"], [[name, *shares(_doses, *own)] for name, own in cases.items()])


def _ensemble(rng: Generator, m: int, n: int, law: str, offsets: int, bad: int) -> list[float]:
    """Any false flag, and the share of the bad series that is flagged."""
    x = np.linspace(0, 1, n)
    values = np.column_stack([errors(rng, law, x) for _ in range(m)])
    values += 20 + 5 * np.sin(12 * x)[:, None] + offsets * rng.normal(size=m)
    values[n // 2 :, :bad] += 3
    flags = screen(
        pd.DataFrame(values),
        relative=True,
        null=Fitted("constant") if offsets else 0,
        seed=seed_from(rng),
    )["reject"]
    return [flags[bad:].any(), flags[:bad].mean() if bad else 0]


def ensembles() -> None:
    heading("Each series against the median of the others")
    cases = [
        (5, 40, "normal", 0, 0),
        (5, 40, "normal", 0, 1),
        (10, 40, "t3", 0, 0),
        (10, 40, "normal", 3, 0),
    ]
    cases += [(10, 40, "normal", 3, 2), (20, 60, "normal", 0, 3)]
    rows = [[*own, *shares(_ensemble, *own)] for own in cases]
    table(["Series", "n", "Errors", "Offsets", "Off", "Any false flag", "Found"], rows)


def _plate(rng: Generator, law: str, height: float) -> list[bool]:
    """A finding without a raised well, as it is and localized; the edge found; a lone well."""
    cells = pd.DataFrame(np.indices((12, 8)).reshape(2, -1).T + 1, columns=["column", "row"])
    y = errors(rng, law, np.zeros(96)) + height * (cells["column"] > 10)
    cells["row"] = pd.Categorical.from_codes(cells["row"] - 1, list("ABCDEFGH"), ordered=True)
    first = multiscale_test_2d(
        cells, y, null=Fitted("constant"), method="combined", n_resamples=199, seed=seed_from(rng)
    )
    last = first.localize() or first
    return [
        *((own.findings["x1_end"] <= (10 if height else 12)).any() for own in (first, last)),
        bool(height) and (last.findings["x1_end"] > 10).any(),
        any(doubt.topic == "lone-point" for doubt in last.doubts),
    ]


def plates() -> None:
    heading("96 wells against a fitted constant, with the last two columns raised")
    cases = [("normal", 0), ("t3", 0), ("normal", 2), ("normal", 5), ("t3", 5)]
    rows = [[*own, *shares(_plate, *own, runs=FEWER)] for own in cases]
    table(["Errors", "Raised by", "False finding", "Localized", "Found", "Lone well named"], rows)


PARTS = (log_x, ensembles, plates)
