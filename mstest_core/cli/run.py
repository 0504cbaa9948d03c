"""`mstest run`."""

from pathlib import Path
from typing import Annotated, Any

from mstest_core.cli import flags, terminal
from mstest_core.looks import Look
from mstest_core.options import TEST
from mstest_core.tables.options import ReadOptions

_FOR_PROGRAMS = ("json", "csv", "xlsx")


@flags.with_flags(
    reference=flags.REFERENCE, options=TEST, reading=ReadOptions.declared(), figure=Look.declared()
)
def run(
    file: flags.File,
    *,
    x: Annotated[
        list[str] | None,
        flags.flag(
            "Columns",
            'Numbers or dates, by name or number; or "row number". Give it twice for a surface, '
            "or name a column of wells for a plate.",
            metavar="COLUMN",
        ),
    ] = None,
    y: flags.Replicates = None,
    matrix: Annotated[
        bool,
        flags.flag("Columns", "The file is a surface as a matrix, such as a plate.", "--matrix"),
    ] = False,
    subject: flags.Subject = None,
    group: Annotated[
        str | None,
        flags.flag(
            "Columns",
            'Compare two groups: what names each row\'s group, or "columns" for two --y.',
            metavar="COLUMN",
        ),
    ] = None,
    levels: Annotated[
        list[str] | None,
        flags.flag(
            "Columns", "The first and the second group, as in control,treated.", metavar="A,B"
        ),
    ] = None,
    reference: dict[str, Any],
    options: dict[str, Any],
    reading: dict[str, Any],
    localize: Annotated[
        bool,
        flags.flag(
            "Test",
            "If the fitted model fails, let the JSON and the saved tables, too, be of the model "
            "fitted where it holds.",
            "--localize",
        ),
    ] = False,
    json: flags.Json = False,
    out: Annotated[
        list[Path] | None,
        flags.flag(
            "Output",
            "Save a .html report, the intervals as .csv or .xlsx, the .json, or the figure as "
            ".pdf, .svg or .png. May be repeated.",
            metavar="FILE",
        ),
    ] = None,
    points: Annotated[
        Path | None,
        flags.flag("Output", "Save each point with its residual, as .csv.", metavar="FILE"),
    ] = None,
    complete: Annotated[
        bool,
        flags.flag(
            "Output",
            "For large data too: the size bound, what was detectable, and the points in the JSON.",
            "--complete",
        ),
    ] = False,
    figure: dict[str, Any],
) -> None:
    """Test one column of a file against a reference curve.

    Example: mstest run decay.csv --x time --y signal --null "80*exp(-x/12)" --out report.html

    The exit status is 2 for bad input, and otherwise 0 whatever the verdict.
    """
    terminal.import_numba_alone()
    from mstest_core.questions.asking import one_test_of
    from mstest_core.report.files import FORMATS, as_file, csv_bytes
    from mstest_core.results.localizing import check_localizable, diagnosed, fails
    from mstest_core.results.sizes import is_quick, sized

    reference, xs, ys = flags.reference_from(reference), x or [], y or []
    look = Look(**figure)
    terminal.check_outputs(out or [], FORMATS, file)
    terminal.check_outputs([points] if points else [], ["csv"], file)
    labels = {"subject": subject, "group": group, "levels": levels}
    table = terminal.table_in(
        file, reading, [*xs, *ys, *flags.columns_in(reference, options)], grid=matrix
    )
    question = one_test_of(
        file, table, xs, ys, options, reference=reference, labels=labels, is_matrix=matrix
    )
    with terminal.progress_bar("Scanning") as progress:
        view = question.run(progress)
    if complete or is_quick(view) or not view.finds_something:
        with terminal.progress_bar("Scanning without the remedy") as progress:
            view = question.with_other_verdict(view, question.without_remedy(view, progress))
    if localize:
        check_localizable(view)
    shown = view  # to people; programs get the fit to all points, unless they ask for the other
    if localize or (fails(view) and (out or not json) and (complete or is_quick(view))):
        with terminal.progress_bar("Localizing") as progress:
            narrower = question.localized(view, progress)
        view = narrower if localize and narrower else diagnosed(view, narrower)
        shown = narrower or view
    if complete or is_quick(view):
        with terminal.progress_bar("Sizing") as progress:
            is_same, view = shown is view, sized(view, progress)
        shown = view if is_same else shown
    for_programs, for_people = question.report_of(view), question.report_of(shown)
    terminal.deliver(for_programs if json else for_people, json, [])
    forms = [terminal.form_of(path) for path in out or []]
    if shown is not view and not json and (points or set(forms) & set(_FOR_PROGRAMS)):
        print("\nThe saved tables are of the fit to all points. For this fit, add --localize.")
    for path, form in zip(out or [], forms, strict=True):
        report = for_programs if form in _FOR_PROGRAMS else for_people
        terminal.save(path, as_file(report, form, look))
    if points:
        terminal.save(points, csv_bytes(view.design.points_table()))
