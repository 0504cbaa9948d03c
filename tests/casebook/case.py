"""One case of the casebook."""

from collections.abc import Callable
from typing import NamedTuple


class Case(NamedTuple):
    conclusion: str
    source: str
    command: str  # without the file
    facts: list
    check: Callable  # gives a classical p-value and a size
    is_significant: bool  # what that p-value must show
    size: tuple  # where that size must lie
    prepare: Callable = lambda table: table
