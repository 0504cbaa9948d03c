"""The flags that the subcommands share."""

from typing import Annotated, Any

import typer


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
        "Reference (zero unless given)",
        "A number, or a formula such as '3*exp(-x/2)'. With dates, x is days since the earliest.",
        metavar="FORMULA",
    ),
]
NullColumn = Annotated[
    str | None,
    flag("Reference (zero unless given)", "A column of expected values.", metavar="COLUMN"),
]

Kernel = Annotated[
    str, flag("Test", "epanechnikov, rectangular, triangular or holder:B.", metavar="NAME")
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

Sheet = Annotated[str | None, _reading("A workbook's sheet, by name or number.", "NAME")]
Separator = Annotated[str | None, _reading("comma, semicolon, tab, bar, space or none.", "NAME")]
Decimal = Annotated[str | None, _reading("The decimal mark: point or comma.", "NAME")]
Header = Annotated[int | None, _reading("The line of the column names; 0 for none.", "LINE")]
DateOrder = Annotated[str | None, _reading("How to read 03/04/20: dmy, mdy or ymd.", "ORDER")]
Encoding = Annotated[str | None, _reading("Such as utf-8 or cp1252.", "NAME")]

Json = Annotated[bool, flag("Output", "Print one JSON object instead of the summary.", "--json")]
