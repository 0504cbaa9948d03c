"""`mstest run`."""

from pathlib import Path
from typing import Annotated

from mstest_core.cli import flags, terminal
from mstest_core.errors import InputError
from mstest_core.tables.options import ReadOptions


def run(
    file: flags.File,
    x: Annotated[
        str | None,
        flags.flag(
            "Columns", "Numbers or dates, by name or number; or 'row number'.", metavar="COLUMN"
        ),
    ] = None,
    y: flags.Y = None,
    null: flags.Null = None,
    null_column: flags.NullColumn = None,
    kernel: flags.Kernel = "epanechnikov",
    alpha: flags.Alpha = 0.1,
    n_resamples: flags.Resamples = 999,
    seed: flags.Seed = 0,
    scan: flags.Scan = "auto",
    randomized: flags.Randomized = False,
    sheet: flags.Sheet = None,
    separator: flags.Separator = None,
    decimal: flags.Decimal = None,
    header: flags.Header = None,
    date_order: flags.DateOrder = None,
    encoding: flags.Encoding = None,
    json: flags.Json = False,
    out: Annotated[
        list[Path] | None,
        flags.flag(
            "Output",
            "Save a .html report, the intervals as .csv or .xlsx, the .json, or the figure as "
            ".svg or .png. May be repeated.",
            metavar="FILE",
        ),
    ] = None,
    residuals: Annotated[
        bool, flags.flag("Output", "Draw residuals in saved figures.", "--residuals")
    ] = False,
) -> None:
    """Test one column of a file against a reference curve.

    Example: mstest run decay.csv --x time --y counts --null '80*exp(-x/12)' --out report.html

    The exit status is 2 for bad input, and otherwise 0 whatever the verdict.
    """
    from mstest_core.analysis import Request, analyse
    from mstest_core.present import exports
    from mstest_core.present.summary import summary
    from mstest_core.tables.choice import chosen_columns
    from mstest_core.tables.reader import read

    with terminal.reporting_errors():
        if null is not None and null_column is not None:
            raise InputError("Give one reference: --null or --null-column.")
        terminal.check_outputs(out or [], exports.FORMATS, file)
        reading = ReadOptions(sheet, separator, decimal, header, date_order, encoding)
        table = read(terminal.content_of(file), reading)
        null_column = null_column and table.resolve(null_column)
        request = Request(
            file,
            reading,
            *chosen_columns(table, x, y, null_column),
            null="0" if null is None else null,
            null_column=null_column,
            options={
                "kernel": kernel,
                "alpha": alpha,
                "n_resamples": n_resamples,
                "seed": seed,
                "scan": scan,
                "randomized": randomized,
            },
        )
        with terminal.progress_bar("Scanning") as progress:
            analysis = analyse(table, request, progress)
        print(
            exports.json_text(exports.as_record(analysis)).rstrip() if json else summary(analysis)
        )
        for path in out or []:
            terminal.save(path, exports.FORMATS[terminal.form_of(path)].make(analysis, residuals))
