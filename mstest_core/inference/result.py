"""The result of a test, at one level."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self, TypeVar

import numpy as np
import pandas as pd

from mstest_core.arrays import Floats
from mstest_core.errors import counted
from mstest_core.inference.evidence import Evidence, Findings
from mstest_core.inference.intervals import Intervals
from mstest_core.inference.notes import Note
from mstest_core.inference.settings import checked_alpha


@dataclass(frozen=True, eq=False, repr=False)
class Outcome:
    """What the results for curves and for surfaces have in common."""

    _evidence: Findings
    alpha: float
    _noun: ClassVar = "interval"

    @property
    def n(self) -> int:
        """The number of points used."""
        return len(self._evidence.sample)

    @property
    def statistic(self) -> float:
        """T_n, the largest score of any interval."""
        return self._evidence.calibration.statistic

    @property
    def pvalue(self) -> float:
        """The p-value of "the true curve is the reference everywhere"."""
        return float(self._evidence.calibration.pvalues(self.statistic))

    @property
    def critical_value(self) -> float:
        """kappa, which a score must exceed. Infinite if there are too few resamples for alpha."""
        return self._evidence.calibration.critical_value(self.alpha)

    @property
    def reject(self) -> bool:
        """Whether the data leave the reference, at level alpha."""
        if self.pvalue <= self.alpha or not self._evidence.settings["randomized"]:
            return self.pvalue <= self.alpha
        coin = np.random.default_rng([self._evidence.settings["seed"], 1]).random()
        return coin < self._evidence.calibration.chance_to_reject(self.alpha)

    @property
    def null_distribution(self) -> Floats:
        """T_n under each resample, read-only."""
        maxima = self._evidence.calibration.maxima.copy()
        maxima.flags.writeable = False
        return maxima

    def at(self, alpha: float) -> Self:
        """The result at another level, without a new scan."""
        return replace(self, alpha=checked_alpha(alpha))

    @property
    def exact(self) -> bool:
        """Whether the level holds at any sample size, given the method's assumptions."""
        return self._evidence.exact

    @property
    def parameters(self) -> dict[str, float]:
        """The parameters of a fitted curve, by name. Empty for a fixed curve."""
        fit = self._evidence.sample.residuals.fit
        return dict(fit.parameters) if fit else {}

    @property
    def settings(self) -> dict[str, Any]:
        """The options that gave this result."""
        return {**self._evidence.settings, "alpha": self.alpha}

    @property
    def notes(self) -> list[str]:
        """What the user should know: rows left out, doubtful assumptions."""
        return [note.text for note in notes_of(self)]

    @cached_property
    def _minimal_table(self) -> pd.DataFrame:
        raise NotImplementedError

    def __repr__(self) -> str:
        settings, found = self.settings, self._minimal_table
        lines = [
            f"Multiscale test of {self.n:,} points against {settings['null']}, "
            f"{'exact' if self.exact else 'approximate'}, kernel {settings['kernel']}",
            f"T_n = {self.statistic:.4f}, critical value = {self.critical_value:.4f}, "
            f"p = {self.pvalue:.4g}: {'rejected' if self.reject else 'not rejected'} "
            f"at alpha = {self.alpha:g}",
        ]
        if len(found):
            lines.append(
                f"{counted(len(found), 'minimal ' + self._noun)}; "
                "the truth leaves the reference somewhere inside each:"
            )
            lines.append(found.to_string(index=False, max_rows=12))
        elif not self.reject:
            lines.append(f"No significant {self._noun}. That does not prove the reference right.")
        return "\n".join(lines + [f"Note: {text}" for text in self.notes])


@dataclass(frozen=True, eq=False, repr=False)
class Result(Outcome):
    """What `multiscale_test` returns. It is immutable, and prints as a summary."""

    _evidence: Evidence

    @property
    def intervals(self) -> pd.DataFrame:
        """The minimal significant intervals, by their start.

        With confidence 1 - alpha, for all of them at once, the true curve leaves the reference
        somewhere inside each one. The direction is a description, outside that guarantee.
        """
        return self._minimal_table.copy()

    def all_intervals(self) -> pd.DataFrame:
        """Every significant interval (D_alpha), with the columns of `intervals`."""
        calibration = self._evidence.calibration
        numbers = np.flatnonzero(
            np.concatenate(
                [
                    calibration.significant(chunk.score, self.alpha)
                    for chunk in self._evidence.observed.chunks()
                ]
            )
        )
        return self._evidence.table(self._evidence.observed.take(numbers).sorted())

    @cached_property
    def _minimal(self) -> Intervals:
        return self._evidence.minimal(self.alpha)

    @cached_property
    def _minimal_table(self) -> pd.DataFrame:
        return self._evidence.table(self._minimal)


AnyResult = TypeVar("AnyResult", bound=Outcome)

# The presentation layer's view of a result. These are not part of the public interface.


def evidence_of(result: Result) -> Evidence:
    return result._evidence


def findings_of(result: Outcome) -> Findings:
    return result._evidence


def found_of(result: Outcome) -> tuple[str, pd.DataFrame]:
    """What is found, "interval" or "rectangle"; and the table of the minimal ones, uncopied."""
    return result._noun, result._minimal_table


def with_row_notes(result: AnyResult, texts: list[str]) -> AnyResult:
    """Replace the count of incomplete rows by the reasons, which only the file's reader knows."""
    evidence = result._evidence
    others = (note for note in evidence.notes if note.topic != "rows")
    notes = (*(Note("rows", text) for text in texts), *others)
    return replace(result, _evidence=replace(evidence, notes=notes))


def minimal_of(result: Result) -> Intervals:
    """The rows of `result.intervals`, by point number."""
    return result._minimal


def notes_of(result: Outcome) -> list[Note]:
    """The notes with their topics, those that depend on alpha included."""
    evidence, notes = result._evidence, []
    if evidence.calibration.smallest_pvalue > result.alpha:
        notes.append(Note("powerless", _why_powerless(evidence, result.alpha)))
    if result.reject and result.pvalue > result.alpha:
        chance = evidence.calibration.chance_to_reject(result.alpha)
        text = (
            "The statistic is on the border of significance, and the randomized test rejected by "
            f"drawing lots (with chance {chance:.2g}). No interval is significant."
        )
        notes.append(Note("randomized", text))
    return [*notes, *evidence.notes]


def _why_powerless(evidence: Findings, alpha: float) -> str:
    calibration = evidence.calibration
    if not evidence.sample.residuals.signs.any():
        return "Nothing can be found: every point lies exactly on the reference."
    if not calibration.complete and alpha < 1 / calibration.size:
        cause = f"with {counted(len(calibration.maxima), 'resample')}"
        remedy = f"Use at least {np.ceil(1 / alpha) - 1:,.0f} resamples, or a larger α."
    elif np.isinf(calibration.maxima).any():
        cause, remedy = "with so many failed fits", "Choose a simpler model."
    elif evidence.settings["block"] > 1:
        cause, remedy = "with so few blocks", "Use more points, shorter blocks, or a larger α."
    else:
        cause, remedy = "with so few points that count", "Use more points, or a larger α."
    return (
        f"Nothing can be found at α = {alpha:g}: {cause}, the p-value cannot fall below "
        f"{calibration.smallest_pvalue:.3g}. {remedy}"
    )
