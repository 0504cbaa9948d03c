"""Random tables, grids and settings, stacked into one file in a random dialect."""

import csv
import io
import warnings

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from mstest_core import read_surface, read_table
from mstest_core.tables.reader import read

NAMES = ["mass", "signal", "height", "flow", "Rn", "Zre", "level", "A1", "B2", "strain"]
KEYS = ["Gain", "Operator", "Filter", "Begun", "Mode", "Flashes", "Offset", "Chamber"]
SETTINGS = [5, "Ann", 450, "2031-02-14", "Absorbance", 25, -1, 24.3]


def a_table(rng):
    count, width = rng.integers(4, 25), rng.integers(1, 6)
    values = np.round(rng.normal(size=(count, width)) * 10.0 ** rng.integers(0, 3), 2) + 0.0
    values[rng.integers(1, count), rng.integers(width)] = np.nan
    key = [
        list(range(1, count + 1)),
        [f"{minute // 60}:{minute % 60:02}:00" for minute in range(0, 10 * count, 10)],
        list(pd.date_range("2031-03-01", periods=count).strftime("%Y-%m-%d")),
        list(np.round(rng.random(count) * 50, 2)),
    ][rng.integers(4)]
    names = list(rng.choice(NAMES[: rng.choice([width, 10])], width, replace=False))
    rows = [["time", *names], *[["s", *["mV"] * width]] * rng.integers(2)]
    rows += [
        [x, *("NA" if np.isnan(v) else v for v in row)] for x, row in zip(key, values, strict=True)
    ]
    return rows, lambda data, number: read_table(data, names, table=number).to_numpy(float), values


def a_grid(rng):
    height, width = [(8, 12), (4, 6), (16, 24), (3, 4)][rng.integers(4)]
    values = np.round(rng.random((height, width)) + 0.01, 2)
    rows = [[rng.choice(["<>", "Row", ""]), *range(1, width + 1)]]
    rows += [[chr(ord("A") + place), *row] for place, row in enumerate(values)]
    return rows, lambda data, number: read_surface(data, table=number)["value"], values.ravel()


def stacked(rng):
    """The rows of the file; and for each table, how to read it and what it holds."""
    rows, tables = [], []
    for place in range(rng.integers(2, 6)):
        own, reader, values = (a_grid if rng.random() < 0.35 else a_table)(rng)
        if rng.random() < 0.4:
            chosen = rng.choice(len(KEYS), rng.integers(1, 7), replace=False)
            rows += [[KEYS[i], SETTINGS[i]] for i in chosen] + [[]] * rng.integers(2)
        title = [[f"Section {'abcde'[place]}"], [f"[Read {place}]"], []][rng.integers(3)]
        rows += (
            [title] * bool(title) + [[]] * (rng.random() < 0.2) + own + [[]] * rng.integers(1, 3)
        )
        tables.append((reader, values))
    return rows + [[KEYS[i], SETTINGS[i]] for i in range(rng.choice([0, 4]))], tables


def as_text(rows, separator, comma, padded):
    def spelt(cell):
        text = f"{cell:.2f}" if isinstance(cell, float) else str(cell)
        return text.replace(".", ",") if comma and isinstance(cell, float) else text

    rows, text = [list(map(spelt, row)) for row in rows], io.StringIO()
    if separator == " ":
        return "\n".join("".join(cell.rjust(12) for cell in row) for row in rows).encode()
    width = max(map(len, rows)) * padded
    csv.writer(text, delimiter=separator).writerows(row + [""] * (width - len(row)) for row in rows)
    return text.getvalue().encode()


def as_workbook(rows):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as book:
        sheet = book.add_worksheet()
        for place, row in enumerate(rows):
            sheet.write_row(place + 1, 1, row)
    return output.getvalue()


def assert_each_comes_back(data, tables):
    assert len(read(data).tables) == len(tables)
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        for number, (reader, values) in enumerate(tables, start=1):
            np.testing.assert_array_equal(reader(data, number), values)


@pytest.mark.slow
@settings(max_examples=100)
@given(st.integers(0, 10**6), st.sampled_from(",;\t| "), st.booleans(), st.booleans())
def test_each_table_of_a_text_comes_back(seed, separator, comma, padded):
    rows, tables = stacked(np.random.default_rng(seed))
    assert_each_comes_back(as_text(rows, separator, comma, padded), tables)


@settings(max_examples=6)
@given(st.integers(0, 10**6))
def test_each_table_of_a_sheet_comes_back(seed):
    rows, tables = stacked(np.random.default_rng(seed))
    assert_each_comes_back(as_workbook(rows), tables)
