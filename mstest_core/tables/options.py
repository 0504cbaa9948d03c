"""What the user may say about a file, and the question asked when the file alone cannot tell."""

from dataclasses import asdict, dataclass
from typing import Any

from mstest_core.errors import InputError, quoted

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " ", "none": ""}
DECIMALS = {"point": ".", "comma": ","}
DATE_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


@dataclass(frozen=True)
class ReadOptions:
    """None means: find out from the file."""

    sheet: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header: int | None = None  # the line with the column names, from 1; 0 for none
    date_order: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        spellings = {
            "separator": SEPARATORS,
            "decimal": DECIMALS,
            "date_order": {order: order for order in DATE_ORDERS},
        }
        for option, choices in spellings.items():
            if (given := getattr(self, option)) is None:
                continue
            names = [n for n, sign in choices.items() if given in (n, sign, repr(sign)[1:-1])]
            if not names:
                raise InputError(
                    f"There is no {option.replace('_', ' ')} {quoted(given)}. "
                    f"Choose one of {', '.join(choices)}."
                )
            object.__setattr__(self, option, names[0])
        if self.header is not None and not (isinstance(self.header, int) and self.header >= 0):
            raise InputError("The header row must be a line number from 1, or 0 for no header.")

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}


class Ambiguous(InputError):
    """The file can be read in two ways. Setting `option` to a key of `choices` settles it."""

    def __init__(self, cause: str, option: str, choices: dict[str, str]) -> None:
        super().__init__(cause, option, choices)
        self.cause, self.option, self.choices = cause, option, choices

    def __str__(self) -> str:
        ways = (f"{self.option}={value!r} for {text}" for value, text in self.choices.items())
        return f"{self.cause} Pass {' or '.join(ways)}."
