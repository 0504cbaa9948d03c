"""`mstest models`."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from mstest_core.cli import flags, terminal
from mstest_core.errors import InputError
from mstest_core.options import TEST
from mstest_core.tables.options import ReadOptions

_FIT = {name: flags.REFERENCE[name] for name in ("loss", "weights")}
_TEST = {name: option for name, option in TEST.items() if name != "randomized"}


@flags.with_flags(fit=_FIT, options=_TEST, reading=ReadOptions.declared())
def models(
    file: flags.File,
    *,
    x: flags.OneX = None,
    y: flags.Replicates = None,
    subject: flags.Subject = None,
    models: Annotated[
        list[str] | None,
        flags.flag(
            flags.COMMON,
            'Names or formulas, as in "linear,poly:2". The default, "usual", stands for the named '
            'models that suit the data; "usual,a*x^2" adds one to them.',
            metavar="MODELS",
        ),
    ] = None,
    fit: dict[str, Any],
    options: dict[str, Any],
    reading: dict[str, Any],
    verbose: flags.Verbose = False,
    json: flags.Json = False,
    out: Annotated[
        list[Path] | None, flags.flag(flags.COMMON, "Save as .csv or .json.", metavar="FILE")
    ] = None,
) -> None:
    """Which model fits? Test several, the simplest first.

    Example: mstest models standards.csv --x concentration --y area
    """
    from mstest_core.questions.asking import one_test_of
    from mstest_core.questions.models.question import ModelsQuestion, ModelsReport

    reference, xs, ys = flags.reference_from(fit | {"fit": "constant"}), [x] if x else [], y or []
    parts = (part for given in models or [] for part in re.split(r",(?![^(]*\))", given))
    names = tuple(filter(None, map(str.strip, parts))) or None
    terminal.check_outputs(out or [], ModelsReport.forms, file)
    table = terminal.table_in(file, reading, [*xs, *ys, *flags.columns_in(reference, options)])
    curve = one_test_of(
        file, table, xs, ys, options, reference=reference, labels={"subject": subject}
    )
    if curve.analysis.question != "curve":
        raise InputError("Models are compared on a curve, and these data are a plate.")
    analysis = replace(curve.analysis, question="models", models=names)
    with terminal.progress_bar("Fitting") as progress:
        report = ModelsQuestion(analysis, curve.table).report(progress)
    terminal.deliver(report, json, out or [], verbose)
