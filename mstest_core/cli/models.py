"""`mstest models`."""

import re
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
            "Fit",
            'Names or formulas, as in "linear,poly:2". By default the named models that suit the '
            "data's range.",
            metavar="MODELS",
        ),
    ] = None,
    fit: dict[str, Any],
    options: dict[str, Any],
    reading: dict[str, Any],
    json: flags.Json = False,
    out: Annotated[
        list[Path] | None, flags.flag("Output", "Save as .csv or .json.", metavar="FILE")
    ] = None,
) -> None:
    """Which model fits? Test several, the simplest first.

    Example: mstest models standards.csv --x concentration --y area
    """
    from mstest_core.present.exports.models import MODELS_FORMATS
    from mstest_core.present.words.models import models_summary
    from mstest_core.questions.asking import request_for
    from mstest_core.questions.request import Request

    reference, xs, ys = flags.reference_from(fit | {"fit": "constant"}), [x] if x else [], y or []
    names = [n.strip() for own in models or [] for n in re.split(r",(?![^(]*\))", own) if n.strip()]
    terminal.check_outputs(out or [], MODELS_FORMATS, file)
    table = terminal.table_in(file, reading, [*xs, *ys, *flags.columns_in(reference, options)])
    request = request_for(file, table, xs, ys, False, reference, options, {"subject": subject})
    if type(request) is not Request:
        raise InputError("Models are compared on a curve, and these data are a plate.")
    with terminal.progress_bar("Fitting") as progress:
        answer = request, request.compare(names or None, progress)
    print(MODELS_FORMATS["json"](*answer).decode().rstrip() if json else models_summary(*answer))
    for path in out or []:
        terminal.save(path, MODELS_FORMATS[terminal.form_of(path)](*answer))
