"""The one error that bad input raises, and the helpers for a user's text in it."""

import unicodedata
from collections.abc import Iterable
from itertools import islice


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the remedy, as plain text.

    >>> from mstest_core import multiscale_test
    >>> multiscale_test([1, 2], [3, 4], n_resamples=0)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    mstest_core.errors.InputError: The number of resamples must be a whole number from 1 ...
    """


def printable(text: str) -> str:
    """Return a user's text on one line, with no control characters."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def folded(name: str) -> str:
    """Return a key that is equal for names that differ only in case, spacing or Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def quoted(value: object, limit: int = 40) -> str:
    """Return a user's value as it appears in a message: in quotes, printable and short."""
    text = printable(str(value)[: 2 * limit])
    return f"'{text[:limit]}…'" if len(text) > limit else f"'{text}'"


def counted(number: int, noun: str) -> str:
    """Return a count with its noun.

    >>> counted(1, "row"), counted(1200, "row")
    ('1 row', '1,200 rows')
    """
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def first_few(texts: Iterable[str], most: int) -> str:
    """Return a list of the first texts, with an ellipsis if there are more.

    >>> first_few("abc", 2), first_few("ab", 2)
    ('a, b, …', 'a, b')
    """
    first = list(islice(texts, most + 1))
    return ", ".join([*first[:most], "…"] if len(first) > most else first)
