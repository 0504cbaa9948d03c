"""What every question provides. It is the one path from a table to a report."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any, Self

from mstest_core.analysis import Analysis
from mstest_core.questions.roles_line import roles_line
from mstest_core.report.base import Origin, Report
from mstest_core.scan.pool import Progress
from mstest_core.tables import selection
from mstest_core.tables.doubts import Choice
from mstest_core.tables.table import Table


@dataclass(frozen=True, eq=False)
class Question(ABC):
    """An analysis with the table that it is asked of."""

    analysis: Analysis
    table: Table

    @abstractmethod
    def report(self, progress: Progress | None = None) -> Report:
        """Compute the answer."""

    @property
    def roles_line(self) -> str:
        """What the columns are taken for."""
        return roles_line(self.analysis, self.table)

    @property
    def choices(self) -> list[Choice]:
        """The questions on guessed roles that could as well be otherwise."""
        return []

    @property
    def account(self) -> list[str]:
        """How the file was understood."""
        return selection.readings(self.table, self.analysis.columns)

    def origin(self, settings: dict[str, Any]) -> Origin:
        """Return what a report with these settings knows of its file."""
        return Origin(self.analysis, self.account, settings, self.roles_line, self.table.sha256)

    def with_changes(self, **changes: Any) -> Self:
        """Return the same question with other values for these fields of its analysis."""
        return replace(self, analysis=replace(self.analysis, **changes))
