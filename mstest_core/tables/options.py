"""What the user may say about a file, and the question asked when the file alone cannot tell."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from mstest_core.declaring import Declared, option
from mstest_core.errors import InputError

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " ", "none": ""}
DECIMALS = {"point": ".", "comma": ","}
DATE_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


def _by_name(signs: dict[str, str]) -> Callable[[Any], Any]:
    """A sign may stand for its name, and so may a backslash and t for a tab."""
    names = {spelt: name for name, sign in signs.items() for spelt in (sign, repr(sign)[1:-1])}
    return lambda given: names.get(str(given), given)


def _header(line: Any) -> int:
    if not (isinstance(line, int) and line >= 0):
        raise InputError("The header row must be a line number from 1, or 0 for no header.")
    return line


@dataclass(frozen=True)
class ReadOptions(Declared):
    """None means: find out from the file."""

    sheet: str | None = option(
        str, None, "Sheet", "A workbook's sheet, by name or number.", metavar="NAME", folded=False
    )
    separator: str | None = option(
        str, None, "Separator", "What stands between the cells of a line.",
        check=_by_name(SEPARATORS), choices={name: name for name in SEPARATORS},
    )  # fmt: skip
    decimal: str | None = option(
        str, None, "Decimal mark", "What stands between whole numbers and tenths.",
        check=_by_name(DECIMALS), choices={name: name for name in DECIMALS},
    )  # fmt: skip
    header: int | None = option(
        int, None, "Line of the column names (0 for none)",
        "The line of the column names, from 1; 0 for none.", check=_header, metavar="LINE",
    )  # fmt: skip
    date_order: str | None = option(
        str, None, "Dates such as 03/04/20", "How to read 03/04/20.", choices=DATE_ORDERS
    )
    encoding: str | None = option(str, None, "Encoding", "Such as utf-8 or cp1252.", metavar="NAME")

    def given(self) -> dict[str, Any]:
        return self.changed(vars(self))


class Ambiguous(InputError):
    """The file can be read in two ways. Setting `option` to a key of `choices` settles it."""

    def __init__(self, cause: str, option: str, choices: dict[str, str]) -> None:
        super().__init__(cause, option, choices)
        self.cause, self.option, self.choices = cause, option, choices

    def __str__(self) -> str:
        ways = (f"{self.option}={value!r} for {text}" for value, text in self.choices.items())
        return f"{self.cause} Pass {' or '.join(ways)}."
