"""A caption or a legend in several lines."""

import re
import textwrap

_CLAUSE = re.compile(r"(?<=\d[,;:]) (?=[a-z])| (?=\([\d,]+ of)")


def lines_of(text: str, width: int) -> list[str]:
    """
    >>> lines_of("No interval at α = 0.1, tested in log x", 37)
    ['No interval at α = 0.1,', 'tested in log x']
    """
    clauses = _CLAUSE.split(text, 1) if len(text) > width else [text]
    return [line for clause in clauses for line in textwrap.wrap(clause, width)]
