"""Which columns to test when the user has not said."""

import re
from collections.abc import Collection

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mstest_core.errors import InputError, folded
from mstest_core.tables.options import ROW_NUMBER
from mstest_core.tables.shapes import matrix
from mstest_core.tables.table import Table
from mstest_core.tables.values import numbers

_ID_NAME = re.compile(
    r"(.*[ _.-])?(id|idx|index|no\.?|nr\.?|#)|id[ _.-].*|unnamed: \d+|__index_level_\d+__"
    r"|row|row[ _]?(names?|number)|obs|record|sample|sample number|subject|mrn|serial|rep|replicate"
)
_X_NAME = re.compile(
    r"(x|t|time|timestamp|date|datetime|year|day|dose|conc|concentration|wavelength|depth)\b.*"
)
_GROUP_NAME = re.compile(
    r"(series|sensor|logger|device|probe|node|meter|group|run|plate|channel|batch|station)"
    r"([ _.-]?(no\.?|nr|number|#))?"
)
_CHANNEL = re.compile(r"(ch|chan|channel|rep|replicate|probe|sensor)[ _]?\d+")
_CALENDAR_NAME = re.compile(
    r"#?(year|yr|yyyy|month|mon|day|dd|hour|hh|minute|doy|dec.* (date|year))"
)
_Y_NAME = re.compile(r"(y|value|response|signal|result|peak area|absorbance)\b.*")
SUBJECT_NAME = re.compile(
    r"(subj(ect)?|participant|patient|person|volunteer|animal|mouse|rat|fish|plant|tree|chick|donor"
    r"|individual|specimen|prep(aration)?|run|trial|batch|plate|sensor|logger|series|site|station|cell)"
    r"([ _.-]?(id|no\.?|nr|number|name|code))?"
)
TREATMENT_NAME = re.compile(
    r"(group|grp|arm|treat(ment|ed)?|trt|condition|cond|sex|gender|genotype|strain|diet|drug"
    r"|compound|species|cohort|method|side)s?\b.*"
)
PREDICTION_NAME = re.compile(r"pred|prob|risk|forecast|chance|confidence|^p([ _]?hat)?$")
_SIZE_NAMES = {
    "trials": re.compile(
        r"(n[ _.]?)?(trials|total|tested|attempts|tries|inspected|sown|sample size|out of)|n"
    ),
    "exposure": re.compile(
        r"(exposure|population|pop|effort|live ?time|at[ _]risk)\b.*"
        r"|(person|patient|bed|flight|work|working|man)[ _.-]?(years|days|hours|time)"
        r"|hours[ _]worked"
    ),
}
_MAY_BE_EXPOSURE = re.compile(  # or the very thing that is counted
    r"(.* )?(admissions|discharges|visits|patients|births|deliveries|operations|procedures|staff"
    r"|employees|workers|inhabitants|residents|hours|km|miles|flights|departures|units|orders)"
)


def _is_label(table: Table, name: str) -> bool:
    """Return whether the column's numbers name subjects or groups."""
    is_named = SUBJECT_NAME.fullmatch(folded(name)) or TREATMENT_NAME.fullmatch(folded(name))
    return bool(is_named) and len(table.cells[name].unique()) <= len(table) / 3


def is_id(table: Table, name: str) -> bool:
    """Return whether this is an identifier: by its name,
    or as a nameless column that counts rows.
    """
    if _ID_NAME.fullmatch(folded(name)) or re.search(r"[a-z](ID|Id)$", name):
        return True
    return name.startswith("Column ") and _counts_rows(table, name, from_start=True)


def is_measured(table: Table, name: str) -> bool:
    """Return whether the column is neither an identifier nor a part of a date."""
    of_dates = {*table.joined, *(part for parts in table.joined.values() for part in parts)}
    return name not in of_dates and not is_id(table, name)


def _is_full(table: Table, name: str) -> bool:
    """Return whether the column has enough values.

    A named column may have gaps; a nameless one with many is not the file's data.
    """
    cells = table.cells[name]
    if not name.startswith("Column ") or not pa.types.is_string(cells.type):
        return True
    return bool(pc.sum(pc.equal(cells, "")).as_py() < len(cells) / 4)


def _are_channels(*names: str) -> bool:
    return all(_CHANNEL.fullmatch(folded(name)) for name in names)


def chosen_columns(
    table: Table, x: str | None = None, y: str | None = None, taken: Collection[str | None] = ()
) -> tuple[str | None, str]:
    """Return x and y as named, or else sensible ones. In the answer, None means the row number."""
    by_row = x is not None and x not in table.cells and folded(x) == ROW_NUMBER
    x = None if x is None or by_row else table.resolve(x)
    y = None if y is None else table.resolve(y)
    kinds = {name: kind for name, kind in table.kinds.items() if name not in (x, y, *taken)}
    numeric = [name for name, kind in kinds.items() if kind == "number"]
    dated = [name for name, kind in kinds.items() if kind == "date" or name in table.joined]
    outcomes = [name for name in table.outcomes if name in kinds]
    if pair := _prediction_and_outcome(table, numeric, outcomes, x, y):
        return None if by_row else pair[0], pair[1]
    others = [name for name in numeric if not (_is_label(table, name) or _size_kind(name))]
    if len(others) >= (x is None and not dated) + (y is None):
        numeric = others
    full = [name for name in numeric[:50] if _is_full(table, name)]
    if len(full) >= (x is None) + (y is None):  # and not settings that stand beside the data
        numeric = full + numeric[50:]
    if y is None:
        measured = [name for name in numeric if is_measured(table, name)]
        if outcomes and len(measured) <= (x is None and not dated and not by_row):
            measured = outcomes[:1]
        if not measured:
            found = "only identifiers" if numeric else "no column of numbers"
            raise InputError(
                f"There is {found} to use as y. Check how the file was read, or name y."
            )
        y = _best_y(table, measured, needs_x=x is None and not dated and not by_row)
    if x is None and not by_row:
        x = _best_x(table, [n for n in numeric if n != y and not _are_channels(n, y)], dated)
    return x, y


def _prediction_and_outcome(
    table: Table, numeric: list[str], outcomes: list[str], x: str | None, y: str | None
) -> tuple[str, str] | None:
    """Return the column of probabilities, by name and range,
    and the last that says what happened.
    """
    named = [n for n in ([x] if x else numeric[:50]) if PREDICTION_NAME.search(folded(n))]
    named = [n for n in named if table.kinds[n] == "number" and not _is_yes_or_no(table, n)]
    if not (x := next((n for n in named if _is_a_chance(table, n)), None)):
        return None
    others = [y] if y else [n for n in table.names if n in outcomes or n in numeric[:50]]
    happened = [n for n in others if _is_yes_or_no(table, n) and (y or not _is_label(table, n))]
    happened.sort(key=lambda name: not PREDICTION_NAME.search(folded(name)))
    return (x, happened[-1]) if happened else None


def as_probability(table: Table, x: str | None) -> str:
    """Return the formula that makes a column of predictions the reference."""
    values = table.column(x).values.dropna() if x and table.kinds[x] == "number" else None
    if values is None or not values.between(0, 100).all():
        raise InputError(
            "As x, choose the column of predicted probabilities: from 0 to 1, or in percent."
        )
    return "x" if values.max() <= 1 and not is_in_percent(table, x or "") else "x/100"


def is_in_percent(table: Table, name: str) -> bool:
    return bool(re.search("%|percent|pct", folded(table.label(name)) + table.column(name).reading))


def _is_a_chance(table: Table, name: str) -> bool:
    values = table.column(name).values.dropna()
    return bool(values.between(0, 100 if is_in_percent(table, name) else 1).all())


def _is_yes_or_no(table: Table, name: str) -> bool:
    if table.kinds[name] != "number" or len(table.cells[name].unique()) > 6:
        return name in table.outcomes
    return set(table.column(name).values.dropna()) == {0, 1}


def _size_kind(name: str) -> str | None:
    return next(
        (key for key, pattern in _SIZE_NAMES.items() if pattern.fullmatch(folded(name))), None
    )


def likely_sizes(table: Table, y: str, used: Collection[str]) -> tuple[str, str] | None:
    """Return "trials" or "exposure" with the column's name, if counts have one beside them."""
    for name in table.named("number")[:50] if table.kinds[y] == "number" else ():
        if name not in used and (kind := _size_kind(name)):
            sizes, events = (table.column(column).values.astype(float) for column in (name, y))
            is_odd = sizes.lt(events) | sizes.mod(1).gt(0) | events.mod(1).gt(0) | events.lt(0)
            if kind == "exposure" or not is_odd.any():
                return kind, name
        if name not in used and _MAY_BE_EXPOSURE.fullmatch(folded(name).replace("_", " ")):
            sizes, events = (table.column(column).values.astype(float) for column in (name, y))
            if sizes.min() > 0 and sizes.mean() > 5 * events.mean():
                return "exposure", name
    return None


def _best_y(table: Table, measured: list[str], needs_x: bool) -> str:
    if named := [name for name in measured if _Y_NAME.fullmatch(folded(name))]:
        return named[0]
    varying = [name for name in measured[:50] if not _is_constant(table, name)] or measured
    free = [name for name in varying if not _is_like_x(table, name)]
    if needs_x and len(free) == len(varying) > 1 and not _are_channels(*free[:2]):
        return free[1]  # the first is x
    return free[0] if free else varying[-1]


def _is_like_x(table: Table, name: str) -> bool:
    by_name = _X_NAME.fullmatch(folded(name)) or _CALENDAR_NAME.fullmatch(folded(name))
    return bool(by_name) or _counts_rows(table, name)


def _best_x(table: Table, numeric: list[str], dated: list[str]) -> str | None:
    def rank(name: str) -> tuple[bool, ...]:
        return (
            folded(name) != "x",
            _is_constant(table, name),
            name not in table.joined,
            name not in dated,
            not _X_NAME.fullmatch(folded(name)),
            is_id(table, name),
        )

    usable = [
        n for n in numeric[:50] if not is_id(table, n) or _counts_rows(table, n) or _X_NAME.match(n)
    ]
    best = min(dated + usable, key=rank, default=None)
    return None if best is None or (_is_constant(table, best) and folded(best) != "x") else best


def _is_constant(table: Table, name: str) -> bool:
    return len(table) > 1 and len(table.cells[name].unique()) == 1


def _counts_rows(table: Table, name: str, from_start: bool = False) -> bool:
    head = numbers.parse(table.cells[name][:200].cast(pa.string()), "point")
    values = head.to_numpy(float, na_value=np.nan)
    counts = len(values) > 2 and bool(np.all(values[1:] == values[:-1] + 1))
    return counts and (not from_start or values[0] in (0, 1))


def chosen_coordinates(table: Table, y: str | None = None) -> tuple[str, str, str]:
    """Return the first two likely coordinates of a surface in a long table, and its values."""
    usable = [
        name
        for name, kind in table.kinds.items()
        if name != y
        and name not in table.joined
        and (
            matrix.holds_letters(table, name)
            if kind == "text"
            else not _counts_rows(table, name) or not is_id(table, name)
        )
    ]
    values = [y] if y else [name for name in usable[2:] if table.kinds[name] == "number"]
    values = values or table.outcomes
    if len(usable) < 2 or not values:
        raise InputError("A long table needs two columns of coordinates and one of values.")
    first, second = usable[:2]
    return (
        (second, first, values[0]) if table.kinds[first] == "text" else (first, second, values[0])
    )


def plate_columns(table: Table, wells: str | None = None, y: str | None = None) -> list[str]:
    """Return the columns of the well names and of the values; none for a matrix."""
    if wells is None and (y is not None or not matrix.looks_like_matrix(table)):
        wells = matrix.well_column(table)
    if wells is None and y is not None:
        raise InputError("A matrix has its coordinates in its labels. Leave out x and y.")
    return [] if wells is None else [table.resolve(wells), chosen_columns(table, ROW_NUMBER, y)[1]]


def likely_grouping(table: Table) -> str | None:
    """Return the column that names a long table's series: it has few labels, each of them often."""
    for name, kind in table.kinds.items():
        is_label = kind == "text" or is_id(table, name) or _GROUP_NAME.fullmatch(folded(name))
        if is_label and 1 < len(table.cells[name].unique()) <= len(table) / 5:
            return name
    return None


def likely_series(table: Table, *others: str | None) -> list[str]:
    """Return the columns of a wide table that hold measurements."""
    numeric = [n for n in table.named("number") if n not in others and is_measured(table, n)]
    return numeric or [name for name in table.outcomes if name not in others]
