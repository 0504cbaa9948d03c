"""`mstest screen`."""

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
            flags.COMMON,
            "The measurements. In a wide table, repeat it; by default all columns of numbers.",
            metavar="COLUMN",
        ),
    ] = None,
    by: Annotated[
        list[str] | None,
        flags.flag(
            flags.COMMON,
            "In a long table: what names each row's series. Repeat it if several columns do.",
            metavar="COLUMN",
        ),
    ] = None,
    reference: dict[str, Any],
    options: dict[str, Any],
    scheduler: flags.Scheduler = None,
    reading: dict[str, Any],
    verbose: flags.Verbose = False,
    json: flags.Json = False,
    out: flags.Out = None,
) -> None:
    """Test many series, and flag those that leave the reference.

    Example: mstest screen log.csv --x time --y value --by sensor --fit constant
    """
    from mstest_core.questions.asking import screen_of
    from mstest_core.questions.screening.report import ScreenReport
    from mstest_core.scan.workers import cluster

    reference, ys, by = flags.reference_from(reference), y or [], by or []
    terminal.check_outputs(out or [], ScreenReport.forms, file)
    table = terminal.table_in(file, reading, [x, *ys, *by, *flags.columns_in(reference, options)])
    question = screen_of(file, table, x, ys, by, reference, options)
    with cluster(scheduler) as executor, terminal.progress_bar("Screening") as progress:
        report = question.report(progress, executor)
    terminal.deliver(report, json, out or [], verbose)
