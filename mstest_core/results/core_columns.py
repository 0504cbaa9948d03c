"""The columns that describe a core, for the tables of findings."""

from typing import Any

import numpy as np
import pandas as pd

from mstest_core.results.describing import is_a_bound
from mstest_core.results.evidence import Core
from mstest_core.results.findings import DIRECTIONS, Findings
from mstest_core.sample import places
from mstest_core.sample.sample import Sample


def core_columns(sample: Sample, cores: list[Core]) -> pd.DataFrame:
    """Return a row for each core: its ends, its offset, and on a plate its wells."""
    columns: dict[str, Any] = {}
    for axis, coordinate in enumerate(sample.coordinates, 1):
        ends = np.array([places.bounds(coordinate, core.points) for core in cores], int)
        prefix = f"core_x{axis}_" if sample.shape == "surface" else "core_"
        for name, points in zip(("start", "end"), ends.reshape(-1, 2).T, strict=True):
            columns[prefix + name] = coordinate.values[points]
    columns["offset"] = np.array([core.offset for core in cores], float)
    if places.plate_axes(sample):
        names = [places.well_names(sample, core.points) for core in cores]
        columns["core_wells"] = pd.Series(names, dtype=object)
    return pd.DataFrame(columns)


def table_of_cores(sample: Sample, cores: list[Core]) -> pd.DataFrame:
    """Return the `core_columns` with each core's direction, for counts its events, and beside
    readings beyond a limit whether its offset is only a bound."""
    table = core_columns(sample, cores)
    directions = DIRECTIONS[[int(core.side > 0) for core in cores]]
    table.insert(table.columns.get_loc("offset"), "direction", directions)
    if sample.limits is not None:
        table["at_least"] = np.array([is_a_bound(sample, core.points) for core in cores], bool)
    if counts := sample.counts:
        table["observed"] = np.array([counts.y[core.points].sum() for core in cores], np.int64)
        table["expected"] = np.array([counts.reference[core.points].sum() for core in cores], float)
    return table


def with_cores(findings: Findings, cores: list[Core], described: Sample) -> pd.DataFrame:
    """Return the table of findings, each with its core in the `described` sample or with NaN."""
    numbers = np.full(len(findings), -1)
    strengths = [abs(core.offset) * np.sqrt(len(core.points)) for core in cores]
    for number in np.argsort(strengths, kind="stable"):  # a finding with two keeps the stronger
        numbers[list(cores[number].findings)] = number
    columns = core_columns(described, cores).reindex(numbers).reset_index(drop=True)
    if "core_wells" in columns:
        wells = [names if isinstance(names, list) else [] for names in columns["core_wells"]]
        columns["core_wells"] = pd.Series(wells, dtype=object)
    return findings.table.join(columns)
