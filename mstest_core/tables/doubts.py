"""The questions that a file raises about how it was read, or about the roles of its columns."""

from dataclasses import dataclass

from mstest_core.errors import counted, first_few, quoted
from mstest_core.notes import Doubt, Priority


@dataclass(frozen=True)
class UnknownEncoding(Doubt):
    """The file could be in one of several code pages."""

    topic = "encoding"
    samples: dict[str, str]  # a word of the file in each, the one that was taken first

    @property
    def observation(self) -> str:
        taken, *others = (f"{quoted(word, 20)} ({page})" for page, word in self.samples.items())
        return (
            f"The file does not say which encoding it has. It was read as {taken}, but could be "
            f"{' or '.join(others)}. The numbers are the same in each."
        )


@dataclass(frozen=True)
class Transposed(Doubt):
    """x is one of many columns that are named by a number."""

    topic, priority = "transposed", Priority.TRANSPOSED
    names: list[str]
    x: str | None

    @property
    def observation(self) -> str:
        return (
            "Do the series run along the rows? The columns are named "
            f"{', '.join(map(quoted, self.names[:3]))}, …, and column {quoted(self.x)} was taken "
            "as x."
        )


@dataclass(frozen=True)
class MissingCode(Doubt):
    """Values such as -9999 were taken as data."""

    topic, priority = "missing-code", Priority.MISSING_CODE
    codes: list[str]
    places: list[str]
    n_values: int

    @property
    def observation(self) -> str:
        return (
            f"Is {' or '.join(self.codes)} in {first_few(self.places, 3)} "
            f"({counted(self.n_values, 'value')}) a code for a missing value? It was taken as data."
        )


@dataclass(frozen=True)
class LimitWords(Doubt):
    """Words such as BLQ were taken for readings beyond an unknown limit."""

    topic, priority = "limit-words", Priority.LIMIT_WORDS
    words: list[str]

    @property
    def observation(self) -> str:
        return (
            f"Does {' or '.join(map(quoted, self.words[:3]))} mean beyond the limit of detection? "
            "It was taken so, with the nearest measured reading as the limit. If you know the "
            "limit, give it (--below-limit)."
        )


@dataclass(frozen=True)
class PooledGroups(Doubt):
    """A column seems to name groups, whose rows were pooled."""

    topic, priority = "group", Priority.GROUP
    column: str
    n_groups: int

    @property
    def observation(self) -> str:
        return f"Does {quoted(self.column)} name {self.n_groups:,} groups?"

    @property
    def advice(self) -> str:
        return "They were pooled, and where they differ, their deviations may cancel."


@dataclass(frozen=True)
class PooledSubjects(Doubt):
    """The file seems to name subjects, whose points were taken as independent."""

    topic, priority = "subject", Priority.SUBJECT
    column: str | None  # None if each column of y is one
    n_subjects: int

    @property
    def observation(self) -> str:
        opening = f"Does {quoted(self.column)} name" if self.column else "Are the columns of y"
        return f"{opening} {self.n_subjects:,} subjects or runs?"

    @property
    def advice(self) -> str:
        return (
            "Their points were taken as independent. If each has an offset or a course of its "
            "own, chance will look like a deviation."
        )
