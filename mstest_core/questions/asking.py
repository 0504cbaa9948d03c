"""A request, from the names that a user gives to the command."""

from typing import Any

from mstest_core.curves.fitted import WEIGHTS
from mstest_core.errors import InputError, folded, quoted
from mstest_core.questions.request import ComparisonRequest, MatrixRequest, Request, SurfaceRequest
from mstest_core.questions.size_columns import size_columns, with_sizes_resolved
from mstest_core.tables.choice import chosen_columns, plate_columns
from mstest_core.tables.options import COLUMNS, NO_SUBJECT, SUBJECT_WORDS
from mstest_core.tables.replicates import are_subjects, named_replicates
from mstest_core.tables.shapes import matrix
from mstest_core.tables.shapes.parts import within
from mstest_core.tables.table import Table


def reference_columns(table: Table, reference: dict[str, Any]) -> dict[str, Any]:
    """The columns that a reference names, as the table spells them."""
    if (weights := reference.get("weights_column")) and not table.find(weights):
        raise InputError(
            f"There are no weights {quoted(weights)}. Choose {', '.join(WEIGHTS)}, or one of the "
            f"columns {', '.join(map(quoted, table.named('number')[:12]))}."
        )
    return {key: table.resolve(name) for key, name in reference.items() if key != "null" and name}


def request_for(
    file: str,
    table: Table,
    xs: list[str],
    ys: list[str],
    is_matrix: bool,
    reference: dict[str, Any],
    options: dict[str, Any],
    labels: dict[str, Any] | None = None,
) -> Request:
    """From columns as a user names them. Those that are not named are chosen.

    `reference` holds the request's `null`, and its `null_column` or `weights_column`. `labels`
    may hold its `subject`, `group` and `levels`.
    """
    if len(xs) > 2:
        raise InputError("Give x once for a curve, or twice for a surface.")
    columns = reference_columns(table, reference)
    options = with_sizes_resolved(table, options)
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
        return MatrixRequest(file, table, wells=tuple(plate_columns(table, wells, y)), **asked)
    second, more = ([table.resolve(name) for name in names[1:]] for names in (xs, ys))
    taken = [labels.get(key) for key in ("subject", "group")] + [*size_columns(options).values()]
    first, y = chosen_columns(table, first, y, (*columns.values(), *second, *more, *taken))
    more = more if ys or second or labels else named_replicates(table, first, y)
    table, kind = within(table, first, table.options.x_range), SurfaceRequest if second else Request
    kind = ComparisonRequest if "group" in labels else kind
    return kind(file, table, (first, *second), (y, *more), **asked, **labels)


def _with_usual_subject(table: Table, labels: dict[str, Any], ys: list[str]) -> dict[str, Any]:
    subject = labels.get("subject")
    if subject and folded(subject) == NO_SUBJECT and not table.find(subject):
        return labels | {"subject": None}
    if not subject and folded(labels.get("group") or "") == COLUMNS:
        names = [table.resolve(name) for name in ys]
        return labels | {"subject": COLUMNS if are_subjects(names) else None}
    return labels


def _resolved(table: Table, labels: dict[str, Any], reference: dict[str, Any]) -> dict[str, Any]:
    given = {key: own for key, own in labels.items() if own}
    for key in {"subject", "group"} & given.keys():
        given[key] = (
            folded(given[key]) if folded(given[key]) in SUBJECT_WORDS else table.resolve(given[key])
        )
    if "levels" in given:
        if "group" not in given:
            raise InputError("--levels belongs to a comparison. Add --group COLUMN.")
        levels = given["levels"] if given["levels"][1:] else given["levels"][0].split(",")
        given["levels"] = tuple(own.strip() for own in levels)
    if "group" in given and (reference["null"] != "0" or reference.get("null_column")):
        raise InputError("Two groups are compared with each other. Leave out the reference.")
    return given
