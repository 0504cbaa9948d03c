"""`mstest check`."""

from pathlib import Path
from typing import Annotated, Any

from mstest_core.check_options import CHECK, COLUMN_OPTIONS
from mstest_core.cli import flags, terminal
from mstest_core.errors import InputError
from mstest_core.looks import Look
from mstest_core.tables.options import ReadOptions

_OF_ONE_CURVE = ("x_range", "leave_out_wells")
_READING = {name: one for name, one in ReadOptions.declared().items() if name not in _OF_ONE_CURVE}
_FIGURE = {name: Look.declared()[name] for name in ("title", "y_label", "width", "height")}


def _column(panel: str, text: str) -> Any:
    return flags.flag(panel, text, metavar="COLUMN")


@flags.with_flags(options=CHECK, reading=_READING, figure=_FIGURE)
def check(
    file: flags.File,
    *,
    y: Annotated[str | None, _column(flags.COMMON, "The outcome.")] = None,
    prediction: Annotated[
        str | None,
        _column(flags.COMMON, "The model's predictions. By default a column that is named so."),
    ] = None,
    fit: Annotated[
        bool,
        flags.flag(flags.COMMON, "Fit a linear, logistic or Poisson regression instead.", "--fit"),
    ] = False,
    predictors: Annotated[
        list[str] | None,
        _column(flags.COMMON, "Repeat it, or use commas. By default all others that suit."),
    ] = None,
    subject: Annotated[
        str | None, _column(flags.ROLES, "For repeated rows: what names each one's person or site.")
    ] = None,
    terms: Annotated[
        list[str] | None,
        flags.flag(
            flags.TESTING,
            "Add to the fitted regression a bend, as in a, or an interaction, as in a:b.",
            metavar="TERM",
        ),
    ] = None,
    options: dict[str, Any],
    reading: dict[str, Any],
    verbose: flags.Verbose = False,
    json: flags.Json = False,
    out: Annotated[
        list[Path] | None,
        flags.flag(
            flags.COMMON,
            "Save a .html report, the findings as .csv, a .xlsx, the .json, or the figure as .pdf, "
            ".svg or .png. May be repeated.",
            metavar="FILE",
        ),
    ] = None,
    rows: Annotated[
        Path | None, flags.flag(flags.OUTPUT, "Save the rows of each finding.", metavar="FILE.csv")
    ] = None,
    figure: dict[str, Any],
) -> None:
    """Where is my model wrong? This searches every predictor, category and pair.

    Example: mstest check homes.csv --y price --prediction predicted
    """
    from mstest_core.questions.model_check.report import CheckReport
    from mstest_core.questions.model_check.roles import GivenRoles, check_question
    from mstest_core.report.files import csv_bytes

    ends = [options[name] for name in COLUMN_OPTIONS]
    if fit and (prediction or any(ends)):
        raise InputError("Give a model's predictions, or --fit for a regression, but not both.")
    terminal.check_outputs(out or [], CheckReport.forms, file)
    terminal.check_outputs([rows] if rows else [], ["csv"], file)
    table = terminal.table_in(file, reading, [y, prediction, subject, *ends])
    given = GivenRoles(y, "" if fit else prediction, predictors, subject, terms or [])
    question = check_question(file, table, given, options)
    with terminal.progress_bar("Scanning") as progress:
        report = question.report(progress)
    terminal.deliver(report, json, out or [], verbose, Look(**figure))
    if rows:
        terminal.save(rows, csv_bytes(question.rows_in(report.check)))
