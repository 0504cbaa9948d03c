"""The flags that the subcommands share."""

from typing import Annotated, Any

import typer

from mstest_core.errors import InputError

_REFERENCE = "Reference (zero unless given)"


def flag(panel: str, text: str, *names: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, help=text, rich_help_panel=panel, metavar=metavar)


def _reading(text: str, metavar: str) -> Any:
    return flag("Reading the file (found from the file unless given)", text, metavar=metavar)


File = Annotated[
    str,
    typer.Argument(
        metavar="FILE", help="Text, xlsx, xls, ods, Parquet or JSON; - for standard input."
    ),
]
Y = Annotated[str | None, flag("Columns", "The measurements.", metavar="COLUMN")]

Null = Annotated[
    str | None,
    flag(
        _REFERENCE,
        "A number, or a formula such as '3*exp(-x/2)'. With dates, x is days since the earliest.",
        metavar="FORMULA",
    ),
]
NullColumn = Annotated[
    str | None,
    flag(_REFERENCE, "A column of expected values.", metavar="COLUMN"),
]
Fit = Annotated[
    str | None,
    flag(
        _REFERENCE,
        "Fit constant, linear, poly:N, exponential, power, michaelis-menten, logistic, "
        "dose-response, or a formula such as 'a*exp(-b*x)'.",
        metavar="MODEL",
    ),
]
Start = Annotated[
    str | None,
    flag(_REFERENCE, "Starting values, as in 'a=1,b=0.1'.", metavar="VALUES"),
]
Loss = Annotated[
    str | None,
    flag(_REFERENCE, "Of the fit: huber (the default) or squares.", metavar="NAME"),
]

Method = Annotated[
    str, flag("Test", "signed-rank, sign (for skewed errors) or gaussian.", metavar="NAME")
]
Sigma = Annotated[float | None, flag("Test", "The errors' spread, for the Gaussian method.")]
Block = Annotated[
    str, flag("Test", "For correlated errors: neighbours flipped together, or auto.", metavar="N")
]
Kernel = Annotated[
    str,
    flag("Test", "epanechnikov, rectangular, triangular, holder:B or sobolev:P.", metavar="NAME"),
]
Alpha = Annotated[float, flag("Test", "The chance of any false finding.")]
Resamples = Annotated[int, flag("Test", "Random sign patterns, at most 100,000.")]
Seed = Annotated[int, flag("Test", "Fixes the random draws.")]
Scan = Annotated[
    str, flag("Test", "full (every interval), sparse (for large samples) or auto.", metavar="NAME")
]
Randomized = Annotated[
    bool, flag("Test", "Draw lots on a tie with the critical value.", "--randomized")
]
Scheduler = Annotated[
    str | None, flag("Test", "Compute on the Dask cluster at this address.", metavar="ADDRESS")
]

Sheet = Annotated[str | None, _reading("A workbook's sheet, by name or number.", "NAME")]
Separator = Annotated[str | None, _reading("comma, semicolon, tab, bar, space or none.", "NAME")]
Decimal = Annotated[str | None, _reading("The decimal mark: point or comma.", "NAME")]
Header = Annotated[int | None, _reading("The line of the column names; 0 for none.", "LINE")]
DateOrder = Annotated[str | None, _reading("How to read 03/04/20: dmy, mdy or ymd.", "ORDER")]
Encoding = Annotated[str | None, _reading("Such as utf-8 or cp1252.", "NAME")]

Json = Annotated[bool, flag("Output", "Print one JSON object instead of the summary.", "--json")]


def reference(
    null: str | None, null_column: str | None, fit: str | None, start: str | None, loss: str | None
) -> Any:
    """The `null` of a request, from the flags that choose it."""
    from mstest_core.curves.fitted import Fitted, parse_start

    if sum(given is not None for given in (null, null_column, fit)) > 1:
        raise InputError("Give one reference: --null, --null-column or --fit.")
    if fit is not None:
        return Fitted(fit, start=parse_start(start or ""), loss=loss or "huber")
    if start or loss:
        raise InputError("--start and --loss belong to a fit. Add --fit MODEL.")
    return "0" if null is None else null


def block_of(text: str) -> int | str:
    return int(text) if text.isdecimal() and len(text) < 10 else text
