"""What a single cell looks like. Enough to find the table; `numbers` and `dates` read it."""

import re
from enum import Enum

from mstest_core.errors import printable
from mstest_core.tables.values import dates, numbers

MISSING = frozenset(
    {"", "-", "--", "---", "–", "—", "−", ".", "..", "...", "?", "\\n", "#n/a", "#na", "#nv"}
    | {"na", "n/a", "n.a.", "n.a", "nan", "-nan", "nat", "<na>", "null", "none", "nil", "missing"}
)
_NEARLY_A_VALUE = re.compile(r"[<>≤≥~≈]=?\s*(-?[\d.,]+|lo[dq]|m?dl)|#[a-z/0]+[!?]|n\.?d\.?")
_VALUE = re.compile(f"{numbers.PATTERN}|{dates.PATTERN}", re.ASCII)


class Kind(Enum):
    MISSING = "missing"
    VALUE = "value"  # a number or a date, or a stand-in for one such as <0.5 or #DIV/0!
    WORD = "word"


def kind_of(cell: str) -> Kind:
    cell = cell.strip().translate(numbers.FULL_WIDTH).lower()
    if cell in MISSING:
        return Kind.MISSING
    if len(cell) > 80:
        return Kind.WORD
    is_value = cell[0] == numbers.TYPED or _VALUE.fullmatch(cell) or _NEARLY_A_VALUE.fullmatch(cell)
    return Kind.VALUE if is_value else Kind.WORD


def shown(cell: str) -> str:
    """The cell as its owner would recognise it."""
    return printable(cell.removeprefix(numbers.TYPED))
