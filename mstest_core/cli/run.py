"""`mstest run`."""

from pathlib import Path
from typing import Annotated, Any

from mstest_core.cli import flags, terminal
from mstest_core.errors import InputError
from mstest_core.options import TEST
from mstest_core.tables.options import ReadOptions


@flags.with_flags(reference=flags.REFERENCE, options=TEST, reading=ReadOptions.declared())
def run(
    file: flags.File,
    *,
    x: Annotated[
        list[str] | None,
        flags.flag(
            "Columns",
            "Numbers or dates, by name or number; or 'row number'. Give it twice for a surface.",
            metavar="COLUMN",
        ),
    ] = None,
    y: Annotated[str | None, flags.flag("Columns", "The measurements.", metavar="COLUMN")] = None,
    matrix: Annotated[
        bool,
        flags.flag("Columns", "The file is a surface as a matrix, such as a plate.", "--matrix"),
    ] = False,
    reference: dict[str, Any],
    options: dict[str, Any],
    reading: dict[str, Any],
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
    from mstest_core.present.exports.formats import FORMATS
    from mstest_core.present.words.summary import summary
    from mstest_core.questions.request import MatrixRequest, Request, SurfaceRequest
    from mstest_core.tables.choice import chosen_columns

    null, xs = flags.null_from(reference), x or []
    if matrix and (xs or y):
        raise InputError("A matrix has its coordinates in its labels. Leave out --x and --y.")
    if len(xs) > 2:
        raise InputError("Give --x once for a curve, or twice for a surface.")
    terminal.check_outputs(out or [], FORMATS, file)
    table = terminal.table_in(file, reading)
    null_column = reference["null_column"] and table.resolve(reference["null_column"])
    asked: dict[str, Any] = {"null": null, "null_column": null_column, "options": options}
    if matrix:
        request: Request = MatrixRequest(file, table, **asked)
    else:
        second = [table.resolve(name) for name in xs[1:]]
        first, y = chosen_columns(table, xs[0] if xs else None, y, (null_column, *second))
        request = (SurfaceRequest if second else Request)(file, table, (first, *second), y, **asked)
    with terminal.progress_bar("Scanning") as progress:
        view = request.run(progress)
    made = FORMATS["json"].make(request, view, False).decode() if json else summary(request, view)
    print(made.rstrip())
    for path in out or []:
        terminal.save(path, FORMATS[terminal.form_of(path)].make(request, view, residuals))
