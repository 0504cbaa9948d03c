"""`mstest run`."""

from pathlib import Path
from typing import Annotated, Any

from mstest_core.cli import flags, terminal
from mstest_core.errors import InputError
from mstest_core.tables.options import ReadOptions


def run(
    file: flags.File,
    x: Annotated[
        list[str] | None,
        flags.flag(
            "Columns",
            "Numbers or dates, by name or number; or 'row number'. Give it twice for a surface.",
            metavar="COLUMN",
        ),
    ] = None,
    y: flags.Y = None,
    matrix: Annotated[
        bool,
        flags.flag("Columns", "The file is a surface as a matrix, such as a plate.", "--matrix"),
    ] = False,
    null: flags.Null = None,
    null_column: flags.NullColumn = None,
    fit: flags.Fit = None,
    start: flags.Start = None,
    loss: flags.Loss = None,
    method: flags.Method = "signed-rank",
    sigma: flags.Sigma = None,
    block: flags.Block = "1",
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

    Example: mstest run decay.csv --x time --y signal --null '80*exp(-x/12)' --out report.html

    The exit status is 2 for bad input, and otherwise 0 whatever the verdict.
    """
    terminal.import_numba_alone()
    from mstest_core.analysis import Request, analyse
    from mstest_core.present import exports
    from mstest_core.present.summary import summary
    from mstest_core.tables.reader import read

    with terminal.reporting_errors():
        reference = flags.reference(null, null_column, fit, start, loss)
        terminal.check_outputs(out or [], exports.FORMATS, file)
        reading = ReadOptions(sheet, separator, decimal, header, date_order, encoding)
        table = read(terminal.content_of(file), reading)
        null_column = null_column and table.resolve(null_column)
        request = Request(
            file,
            reading,
            **_columns(table, x or [], y, null_column, matrix),
            null=reference,
            null_column=null_column,
            options={
                "method": method,
                "sigma": sigma,
                "block": flags.block_of(block),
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


def _columns(
    table: Any, x: list[str], y: str | None, taken: str | None, matrix: bool
) -> dict[str, Any]:
    from mstest_core.analysis import MATRIX
    from mstest_core.tables.choice import chosen_columns

    if matrix and (x or y):
        raise InputError("A matrix has its coordinates in its labels. Leave out --x and --y.")
    if len(x) > 2:
        raise InputError("Give --x once for a curve, or twice for a surface.")
    if matrix:
        return MATRIX
    x2 = table.resolve(x[1]) if len(x) == 2 else None
    first, values = chosen_columns(table, x[0] if x else None, y, (taken, x2))
    return {"x": first, "x2": x2, "y": values}
