"""A question, from the names that a user gives to the command. What is not named is chosen."""

from typing import Any

from mstest_core.analysis import size_columns
from mstest_core.curves.fitted import WEIGHTS
from mstest_core.errors import InputError, folded, quoted
from mstest_core.questions import question_for
from mstest_core.questions.one_test import OneTest
from mstest_core.questions.screening.question import ScreenQuestion
from mstest_core.questions.surface import plate_choices
from mstest_core.tables.choice import chosen_columns, likely_series, plate_columns
from mstest_core.tables.options import COLUMNS, NO_SUBJECT, SUBJECT_WORDS
from mstest_core.tables.replicates import are_subjects, named_replicates
from mstest_core.tables.shapes import matrix
from mstest_core.tables.shapes.parts import within
from mstest_core.tables.table import Table


def _reference_columns(table: Table, reference: dict[str, Any]) -> dict[str, Any]:
    """Return the columns that a reference names, as the table spells them."""
    if (weights := reference.get("weights_column")) and not table.find(weights):
        raise InputError(
            f"There are no weights {quoted(weights)}. Choose {', '.join(WEIGHTS)}, or one of the "
            f"columns {', '.join(map(quoted, table.named('number')[:12]))}."
        )
    return {key: table.resolve(name) for key, name in reference.items() if key != "null" and name}


def one_test_of(
    file: str,
    table: Table,
    xs: list[str],
    ys: list[str],
    options: dict[str, Any],
    *,
    reference: dict[str, Any] | None = None,
    labels: dict[str, Any] | None = None,
    is_matrix: bool = False,
) -> OneTest:
    """Return the question on a curve, two groups, a surface or a plate.

    `reference` holds the analysis's `null`, and its `null_column` or `weights_column`; by default
    it is zero. `labels` may hold its `subject`, `group` and `levels`.
    """
    reference = reference or {"null": "0"}
    if len(xs) > 2:
        raise InputError("Give x once for a curve, or twice for a surface.")
    columns, options = _reference_columns(table, reference), _with_sizes_resolved(table, options)
    asked: dict[str, Any] = reference | columns | {"options": options}
    labels = _resolved(table, _with_usual_subject(table, labels or {}, ys), reference)
    first, y = next(iter(xs), None), next(iter(ys), None)
    wells = first and len(xs) == 1 and table.find(first)
    wells = wells if wells and matrix.holds_wells(table, wells) else None
    if labels and (is_matrix or wells or xs[1:]):
        raise InputError(f"A surface has no {next(iter(labels))}. Test one curve at a time.")
    if is_matrix or wells:
        if (xs and not wells) or ys[1:]:
            raise InputError("A plate takes one y at most, and as x only a column of wells.")
        chosen = plate_choices(plate_columns(table, wells, y))
        return question_for("plate", file, table, **chosen, **asked)
    second, more = ([table.resolve(name) for name in names[1:]] for names in (xs, ys))
    taken = [labels.get("subject"), labels.get("group"), *size_columns(options).values()]
    first, y = chosen_columns(table, first, y, (*columns.values(), *second, *more, *taken))
    more = more if ys or second or labels else named_replicates(table, first, y)
    name = "compare" if "group" in labels else "surface" if second else "curve"
    rows = within(table, first, table.options.x_range)
    return question_for(name, file, rows, x=(first, *second), y=(y, *more), **asked, **labels)


def screen_of(
    file: str,
    table: Table,
    x: str | None,
    ys: list[str],
    by: str | None,
    reference: dict[str, Any],
    options: dict[str, Any],
) -> ScreenQuestion:
    """Return the question on many series."""
    by, columns = by and table.resolve(by), _reference_columns(table, reference)
    options = _with_sizes_resolved(table, options)
    taken = [*columns.values(), *size_columns(options).values()]
    names = [table.resolve(name) for name in ys]
    x, first = chosen_columns(table, x, names[0] if names else None, (by, *taken, *names))
    names = names or ([first] if by else likely_series(table, x, *taken))
    chosen = {"x": (x,), "y": tuple(names), "by": by, "options": options} | reference | columns
    return question_for("screen", file, within(table, x, table.options.x_range), **chosen)


def _with_sizes_resolved(table: Table, options: dict[str, Any]) -> dict[str, Any]:
    return options | {key: table.resolve(name) for key, name in size_columns(options).items()}


def _with_usual_subject(table: Table, labels: dict[str, Any], ys: list[str]) -> dict[str, Any]:
    subject = labels.get("subject")
    if subject and folded(subject) == NO_SUBJECT and not table.find(subject):
        return labels | {"subject": None}
    if not subject and folded(labels.get("group") or "") == COLUMNS:
        names = [table.resolve(name) for name in ys]
        return labels | {"subject": COLUMNS if are_subjects(names) else None}
    return labels


def _resolved(table: Table, labels: dict[str, Any], reference: dict[str, Any]) -> dict[str, Any]:
    given = {key: name for key, name in labels.items() if name}
    for key in {"subject", "group"} & given.keys():
        given[key] = (
            folded(given[key]) if folded(given[key]) in SUBJECT_WORDS else table.resolve(given[key])
        )
    if "levels" in given:
        if "group" not in given:
            raise InputError("--levels belongs to a comparison. Add --group COLUMN.")
        levels = given["levels"] if given["levels"][1:] else given["levels"][0].split(",")
        given["levels"] = tuple(level.strip() for level in levels)
    if "group" in given and (reference["null"] != "0" or reference.get("null_column")):
        raise InputError("Two groups are compared with each other. Leave out the reference.")
    return given
