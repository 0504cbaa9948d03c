"""`mstest changes`."""

from pathlib import Path
from typing import Annotated, Any

from mstest_core.change_options import CHANGES, SCREEN_OF_CHANGES
from mstest_core.cli import flags, terminal
from mstest_core.errors import InputError
from mstest_core.looks import Look
from mstest_core.tables.options import ReadOptions

_MANY = "Many series"
_OPTIONS = CHANGES | {name: SCREEN_OF_CHANGES[name] for name in ("n_resamples", "adjust")}


@flags.with_flags(options=_OPTIONS, reading=ReadOptions.declared(), figure=Look.declared())
def changes(
    file: flags.File,
    *,
    x: flags.OneX = None,
    y: flags.Replicates = None,
    by: Annotated[
        list[str] | None,
        flags.flag(_MANY, "In a long table: what names each row's series.", metavar="COLUMN"),
    ] = None,
    each: Annotated[
        bool, flags.flag(_MANY, "Each --y, or else each column of numbers, is a series.", "--each")
    ] = False,
    scheduler: flags.Scheduler = None,
    options: dict[str, Any],
    reading: dict[str, Any],
    verbose: flags.Verbose = False,
    json: flags.Json = False,
    out: Annotated[
        list[Path] | None,
        flags.flag(
            flags.COMMON,
            "Save a .html report, the pieces as .csv, a .xlsx, the .json, or one series' figure "
            "as .pdf, .svg or .png. May be repeated.",
            metavar="FILE",
        ),
    ] = None,
    figure: dict[str, Any],
) -> None:
    """Did it change, and when? This needs no reference curve.

    Example: mstest changes deaths.csv --x month --y deaths --at 1983-02
    """
    from mstest_core.questions.asking import changes_of, screen_of_changes
    from mstest_core.questions.changes.report import ChangesReport
    from mstest_core.report.base import Report
    from mstest_core.scan.workers import cluster

    is_screen, ys, look = bool(by or each), y or [], Look(**figure)
    if is_screen and options.pop("at") is not None:
        raise InputError("--at is for one series. Choose it with --y or --where.")
    if not is_screen and (options.pop("adjust") != _OPTIONS["adjust"].default or scheduler):
        raise InputError("--adjust and --scheduler are for many series. Add --by or --each.")
    terminal.check_outputs(out or [], Report.forms if is_screen else ChangesReport.forms, file)
    table = terminal.table_in(file, reading, [x, *ys, *(by or []), *flags.columns_in({}, options)])
    with cluster(scheduler) as executor, terminal.progress_bar("Scanning") as progress:
        report: Report
        if is_screen:
            question = screen_of_changes(file, table, x, ys, by or [], options)
            report = question.report(progress, executor)
        else:
            report = changes_of(file, table, x, ys, options).report(progress)
    terminal.deliver(report, json, out or [], verbose, look)
