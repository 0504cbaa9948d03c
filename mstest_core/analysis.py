"""What is asked of a file. The command's flags and a page's settings both come down to this."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from mstest_core.combinations import SIZES
from mstest_core.curves.fitted import Fitted
from mstest_core.notes import Remedy
from mstest_core.tables.options import SUBJECT_WORDS, ReadOptions

_ROLES = ("null", "subject", "group", "levels")  # a remedy's arguments that are no options


@dataclass(frozen=True)
class Analysis:
    """All that is needed, beside the file's content, to get the same answer again.

    Columns go by their names. An x of None is the row number. A plate has the column of well names
    as its x, or as a matrix has no columns at all.
    """

    question: str  # a key of `questions.QUESTIONS`
    file: str
    reading: ReadOptions
    x: tuple[str | None, ...] = ()
    y: tuple[str, ...] = ()  # several are replicates, subjects, groups or series
    null: float | str | Fitted = 0.0
    null_column: str | None = None
    weights_column: str | None = None  # for a fitted `null`
    subject: str | None = None  # a column, or one of `SUBJECT_WORDS`
    group: str | None = None  # a column, or `COLUMNS`
    levels: tuple[str, ...] | None = None
    by: str | None = None  # the column that names each row's series
    models: tuple[str, ...] | None = None
    options: Mapping[str, Any] = field(default_factory=dict)  # of the test

    @property
    def labels(self) -> dict[str, str]:
        """The test's arguments that label the points, each a column's name or a word."""
        labels = {"group": self.group, "subject": self.subject}
        return {role: name for role, name in labels.items() if name}

    @property
    def label_columns(self) -> dict[str, str]:
        return {role: name for role, name in self.labels.items() if name not in SUBJECT_WORDS}

    @property
    def size_columns(self) -> dict[str, str]:
        """The column of the exposure or of the trials, under the name of its option."""
        return size_columns(self.options)

    @property
    def reference_column(self) -> str | None:
        """The column with a value of the reference for each row: itself, or a fit's weight."""
        return self.null_column or self.weights_column

    @property
    def columns(self) -> list[str]:
        """The columns that are used."""
        others = *self.size_columns.values(), *self.label_columns.values(), self.by
        names = dict.fromkeys([*self.x, *self.y, self.reference_column, *others])
        return [name for name in names if name is not None]

    def edited(self, remedy: Remedy) -> "Analysis":
        """Return the analysis with this remedy in force."""
        reading = {name: remedy[name] for name in ReadOptions.declared() if name in remedy}
        roles = {name: remedy[name] for name in _ROLES if name in remedy}
        options = {name: value for name, value in remedy.items() if name not in reading | roles}
        if "group" in roles:
            roles |= {"question": "compare", "null": 0.0}
        if roles.get("levels"):
            roles["levels"] = tuple(roles["levels"])
        if "null" in roles:
            keeps_weights = isinstance(roles["null"], Fitted) and not roles["null"].weights
            roles["weights_column"] = self.weights_column if keeps_weights else None
            roles["null_column"] = None
        return replace(
            self,
            reading=replace(self.reading, **reading),
            options={**self.options, **options},
            **roles,
        )

    def as_record(self) -> dict[str, Any]:
        """Return the analysis as values that JSON can hold."""
        record = {one.name: getattr(self, one.name) for one in fields(self)}
        if isinstance(self.null, Fitted):
            record["null"] = {one.name: getattr(self.null, one.name) for one in fields(Fitted)}
        return record | {"reading": self.reading.given(), "options": dict(self.options)}

    @staticmethod
    def from_record(record: Mapping[str, Any]) -> "Analysis":
        """Return the analysis that `as_record` has described."""
        values: dict[str, Any] = {
            name: tuple(value) if isinstance(value, list) else value
            for name, value in record.items()
        }
        if isinstance(values["null"], dict):
            values["null"] = Fitted(**values["null"])
        values["reading"] = ReadOptions(**values["reading"])
        return Analysis(**values)


def size_columns(options: Mapping[str, Any]) -> dict[str, str]:
    """Return the exposure or the trials among these options, if a column's name stands for it."""
    return {name: options[name] for name in SIZES if isinstance(options.get(name), str)}
