"""`mstest screen`."""

from pathlib import Path
from typing import Annotated

from mstest_core.cli import flags, terminal
from mstest_core.tables.options import ReadOptions


def screen(
    file: flags.File,
    x: Annotated[
        str | None, flags.flag("Columns", "Numbers or dates; or 'row number'.", metavar="COLUMN")
    ] = None,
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
    null: flags.Null = None,
    null_column: flags.NullColumn = None,
    fit: flags.Fit = None,
    start: flags.Start = None,
    loss: flags.Loss = None,
    adjust: Annotated[
        str, flags.flag("Test", "holm, or bh for Benjamini and Hochberg.", metavar="NAME")
    ] = "holm",
    n_resamples: Annotated[
        int | None, flags.flag("Test", "The most for one series; by default as many as needed.")
    ] = None,
    alpha: flags.Alpha = 0.1,
    method: flags.Method = "signed-rank",
    sigma: flags.Sigma = None,
    block: flags.Block = "1",
    kernel: flags.Kernel = "epanechnikov",
    seed: flags.Seed = 0,
    scan: flags.Scan = "auto",
    scheduler: flags.Scheduler = None,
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
            "Output", "Save as .csv, or with the intervals as .xlsx or .json.", metavar="FILE"
        ),
    ] = None,
) -> None:
    """Test many series, and flag those that leave the reference.

    Example: mstest screen log.csv --x time --y value --by sensor --fit constant
    """
    from mstest_core.present import screens
    from mstest_core.screening_request import likely_series, screen_file
    from mstest_core.studies.workers import cluster
    from mstest_core.tables.choice import chosen_columns
    from mstest_core.tables.reader import read

    with terminal.reporting_errors():
        reference = flags.reference(null, null_column, fit, start, loss)
        terminal.check_outputs(out or [], screens.FORMATS, file)
        table = read(
            terminal.content_of(file),
            ReadOptions(sheet, separator, decimal, header, date_order, encoding),
        )
        by, null_column = (name and table.resolve(name) for name in (by, null_column))
        names = [table.resolve(name) for name in y or []]
        x, first = chosen_columns(table, x, names[0] if names else None, (by, null_column, *names))
        names = names or ([first] if by else likely_series(table, x, null_column))
        with cluster(scheduler) as executor, terminal.progress_bar("Screening") as progress:
            screened = screen_file(
                table,
                x,
                names,
                by,
                reference,
                null_column,
                executor,
                progress,
                alpha=alpha,
                adjust=adjust,
                n_resamples=n_resamples,
                method=method,
                sigma=sigma,
                block=flags.block_of(block),
                kernel=kernel,
                seed=seed,
                scan=scan,
            )
        print(
            screens.FORMATS["json"](screened).decode().rstrip()
            if json
            else screens.screen_summary(screened)
        )
        for path in out or []:
            terminal.save(path, screens.FORMATS[terminal.form_of(path)](screened))
