"""The choice of x and y."""

from collections.abc import Sequence

from mstest_core import InputError
from mstest_core.tables.choice import chosen_columns, is_id
from mstest_core.tables.options import ROW_NUMBER
from mstest_core.tables.replicates import named_replicates, others_than
from mstest_core.tables.table import Table
from pages.parts.source import Source
from pages.parts.state import remember


def choose_columns(
    source: Source, table: Table, taken: str = "", with_y: bool = True
) -> tuple[str | None, str]:
    def suggest(x: str | None = None) -> tuple[str | None, str]:
        try:
            return chosen_columns(table, x, None, [taken])
        except InputError:
            if not (table.named("number") or table.outcomes):
                raise
            return None, ""

    x, y = remember(f"{source.page}:columns", (source.key, table.options, taken), suggest)
    xs = {name: name for name in table.named("number", "date")} | {"": f"({ROW_NUMBER})"}
    x = source.settings.select("x", "x", xs, x or "") or None
    if not with_y:
        return x, y
    y = suggest(x)[1] if y == x else y
    if not (
        y := source.settings.select("y", "y", table.named("number") + table.outcomes, y or None)
    ):
        raise InputError("The columns of numbers look like identifiers. Choose y in the sidebar.")
    return x, y


def choose_replicates(source: Source, table: Table, x: str | None, y: str) -> list[str]:
    if not (others := others_than(table, x, y)):
        return []
    return source.settings.several(
        "replicates",
        "More columns of y",
        others,
        named_replicates(table, x, y),
        help="Replicates of y, to be pooled with it as independent points.",
        placeholder="Replicates to pool",
    )


def spare_columns(table: Table, x: str | None, ys: Sequence[str]) -> list[str]:
    """Return the columns that could be the reference, the likelier first."""
    others = [name for name in table.named("number") if name not in ys]
    return sorted(others, key=lambda name: (name == x, is_id(table, name)))
