"""`mstest screen`."""

from pathlib import Path
from typing import Annotated, Any

from mstest_core.cli import flags, terminal
from mstest_core.options import SCREEN
from mstest_core.tables.options import ReadOptions


@flags.with_flags(reference=flags.REFERENCE, options=SCREEN, reading=ReadOptions.declared())
def screen(
    file: flags.File,
    *,
    x: flags.OneX = None,
    y: Annotated[
        list[str] | None,
        flags.flag(
            "Columns",
            "The measurements. In a wide table, repeat it; by default all columns of numbers.",
            metavar="COLUMN",
        ),
    ] = None,
    by: Annotated[
        str | None,
        flags.flag("Columns", "In a long table: what names each row's series.", metavar="COLUMN"),
    ] = None,
    reference: dict[str, Any],
    options: dict[str, Any],
    scheduler: flags.Scheduler = None,
    reading: dict[str, Any],
    json: flags.Json = False,
    out: Annotated[
        list[Path] | None,
        flags.flag(
            "Output",
            "Save a .html report, a .csv, or with the intervals .xlsx or .json.",
            metavar="FILE",
        ),
    ] = None,
) -> None:
    """Test many series, and flag those that leave the reference.

    Example: mstest screen log.csv --x time --y value --by sensor --fit constant
    """
    from mstest_core.present.exports.screen import SCREEN_FORMATS
    from mstest_core.present.words.screen import screen_summary
    from mstest_core.questions.asking import reference_columns
    from mstest_core.questions.screening.request import ScreenRequest
    from mstest_core.questions.size_columns import size_columns, with_sizes_resolved
    from mstest_core.scan.workers import cluster
    from mstest_core.tables.choice import chosen_columns, likely_series
    from mstest_core.tables.shapes.parts import within

    reference = flags.reference_from(reference)
    terminal.check_outputs(out or [], SCREEN_FORMATS, file)
    table = terminal.table_in(
        file, reading, [x, *(y or []), by, *flags.columns_in(reference, options)]
    )
    by, columns = by and table.resolve(by), reference_columns(table, reference)
    options = with_sizes_resolved(table, options)
    taken = [*columns.values(), *size_columns(options).values()]
    names = [table.resolve(name) for name in y or []]
    x, first = chosen_columns(table, x, names[0] if names else None, (by, *taken, *names))
    names = names or ([first] if by else likely_series(table, x, *taken))
    request = ScreenRequest(
        within(table, x, table.options.x_range),
        x,
        names,
        by,
        **reference | columns,
        options=options,
    )
    with cluster(scheduler) as executor, terminal.progress_bar("Screening") as progress:
        answer = request, request.run(progress, executor)
    print(SCREEN_FORMATS["json"](*answer).decode().rstrip() if json else screen_summary(*answer))
    for path in out or []:
        terminal.save(path, SCREEN_FORMATS[terminal.form_of(path)](*answer))
