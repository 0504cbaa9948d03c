"""JSON: a list of records, one record a line, or an object of columns."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from mstest_core.errors import InputError, counted
from mstest_core.tables import limits
from mstest_core.tables.grid import pack
from mstest_core.tables.layout import naming
from mstest_core.tables.layout.assembly import assemble
from mstest_core.tables.options import ReadOptions
from mstest_core.tables.table import Table
from mstest_core.tables.values import numbers

_DEEPEST = 8
_NOT_SPACE = re.compile(r"\S")


def _number(text: str) -> str:
    return numbers.TYPED + text


_DECODER = json.JSONDecoder(parse_float=_number, parse_int=_number, parse_constant=str)


def read_json(text: str, options: ReadOptions) -> Table:
    rows = _rows(_load(text))
    limits.check_shape(rows=len(rows))
    if not all(isinstance(row, dict) for row in rows):
        cells = (list(map(_text, row if isinstance(row, list) else [row])) for row in rows)
        table = assemble(pack(enumerate(cells, start=1)), options, "record")
        return replace(table, account=["JSON, a list of rows.", *table.account])
    columns: dict[str, list[str]] = {}
    for number, record in enumerate(rows):
        for name, value in _fields(record, "", 0):
            if name not in columns:
                limits.check_shape(len(rows), len(columns) + 1)
                columns[name] = [""] * len(rows)
            columns[name][number] = _text(value)
    if not columns:
        raise InputError("There is no data: the JSON holds no records with values.")
    names = naming.unique([_text(name) for name in columns], list(range(len(columns))))
    return Table(
        cells={n: pa.array(c, pa.string()) for n, c in zip(names, columns.values(), strict=True)},
        lines=np.arange(1, len(rows) + 1),
        options=options,
        account=[f"JSON, {counted(len(rows), 'record')}."],
        place="record",
    )


def _load(text: str) -> Any:
    """One document, or a list of all that follow one another."""
    documents, position = [], 0
    try:
        while start := _NOT_SPACE.search(text, position):
            document, position = _DECODER.raw_decode(text, start.start())
            documents.append(document)
            limits.check_shape(rows=len(documents))
    except json.JSONDecodeError as error:
        raise InputError(
            f"The JSON is broken on line {error.lineno}, column {error.colno}: {error.msg}."
        ) from error
    except RecursionError:
        raise InputError("The JSON is nested too deeply. Give a list of flat records.") from None
    return documents[0] if len(documents) == 1 else documents


def _rows(document: Any) -> list[Any]:
    if isinstance(document, list):
        return document
    lists = {name: value for name, value in document.items() if isinstance(value, list) and value}
    nested = [rows for rows in lists.values() if isinstance(rows[0], dict | list)]
    if nested:  # the records beside other things, as in {"meta": ..., "data": [...]}
        rows = max(nested, key=len)
        named = "columns" in lists and isinstance(rows[0], list)
        return [lists["columns"], *rows] if named else rows
    if lists:
        if len({len(values) for values in lists.values()}) > 1:
            raise InputError("The JSON's lists differ in length. Give one value of each per point.")
        return [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]
    if not document or not all(isinstance(value, dict) for value in document.values()):
        raise InputError('The JSON holds no table. Give records, as in [{"x": 1, "y": 2}, ...].')
    records: dict[str, dict[str, Any]] = {}  # from columns keyed by row, as pandas writes them
    for name, column in document.items():
        for row, value in column.items():
            records.setdefault(row, {})[name] = value
    return list(records.values())


def _fields(record: dict[str, Any], prefix: str, depth: int) -> Iterator[tuple[str, Any]]:
    for name, value in record.items():
        if isinstance(value, dict) and depth < _DEEPEST:
            yield from _fields(value, f"{prefix}{name}.", depth + 1)
        else:
            yield prefix + name, value


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value.encode(errors="replace").decode().strip()
    return "" if value is None else "[…]" if isinstance(value, list | dict) else str(value)
