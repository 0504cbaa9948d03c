"""The words for each target: what the model is called, how it is off, and how that was tested."""

from typing import Any

import numpy as np

from mstest_core.errors import counted
from mstest_core.labels import expected_text, size_text
from mstest_core.regression import targets
from mstest_core.regression.check import ModelCheck
from mstest_core.regression.findings import Finding


def share_text(share: float) -> str:
    """Return a share as a percentage, with the digits that tell it from none and from all."""
    nearest = min(share, 1 - share)
    decimals = 0 if nearest >= 0.1 or not nearest else int(1 - np.floor(np.log10(100 * nearest)))
    return f"{round(100 * share, decimals):.10g}%"


class TargetWords:
    """These are the words for a mean."""

    draws = "bootstrap samples of the residuals, each scaled to its row's fitted spread"
    centre_name, has_points = "Local mean", True
    sides = ("Model too low", "Model too high")  # where the residuals are positive, and negative

    def __init__(self, check: ModelCheck) -> None:
        self.check, self.rows = check, check.rows

    @property
    def _of_y(self) -> str:
        is_of_residuals = np.array_equal(self.rows.y, self.rows.residuals)
        return "" if is_of_residuals else f" of {self.rows.name}"

    @property
    def subject(self) -> str:
        """What may be wrong, as in "the linear model of mpg"."""
        kind = f"{self.rows.regression.link.regression} " if self.rows.regression else ""
        return f"the {kind}model{self._of_y}"

    @property
    def axis_title(self) -> str:
        return f"{self.rows.name} − prediction" if self._of_y else self.rows.name

    def direction(self, finding: Finding) -> str:
        """Return the finding's public direction."""
        return "above" if finding.side > 0 else "below"

    def fault(self, finding: Finding) -> str:
        """Return words such as "too high"."""
        return "too low" if finding.side > 0 else "too high"

    def claim(self, finding: Finding, place: str) -> str:
        """Return what follows the subject, as in "is too high by about 3 for x = 1"."""
        return f"is {self.fault(finding)} by about {size_text(finding.offset)} {place}"

    def on_the_rest(self, side: int, offset: float) -> str:
        """Return a sentence on the rows outside all findings, which are off on this side."""
        fault = "too low" if side > 0 else "too high"
        return f"In the other rows it is {fault} by about {size_text(offset)} on average."

    def columns(self, finding: Finding) -> dict[str, Any]:
        """Return the finding's entries in the table for people."""
        return {"The model is": self.fault(finding), "By about": size_text(finding.offset)}

    def facts(self, finding: Finding) -> dict[str, Any]:
        """Return its further entries in the table for programs."""
        return {}


class RankWords(TargetWords):
    draws, centre_name = "random sign flips of the residuals' ranks", "Local median"


class CountWords(TargetWords):
    @property
    def draws(self) -> str:  # type: ignore[override]
        if self.check.target.scores.is_studentised:
            return TargetWords.draws
        return "samples of Poisson counts with the predicted means"

    def facts(self, finding: Finding) -> dict[str, Any]:
        observed, expected = (
            one[finding.inside].sum() for one in (self.rows.y, self.rows.predicted)
        )
        return {"observed": int(observed), "expected": float(expected)}

    def _amounts(self, finding: Finding) -> tuple[str, str]:
        observed, expected = self.facts(finding).values()
        return f"{observed:,}", expected_text(expected)

    def claim(self, finding: Finding, place: str) -> str:
        observed, expected = self._amounts(finding)
        return f"is {self.fault(finding)} {place}: {observed} observed, {expected} predicted"

    def columns(self, finding: Finding) -> dict[str, Any]:
        observed, expected = self._amounts(finding)
        return {"The model is": self.fault(finding), "Observed": observed, "Predicted": expected}


class ProbabilityWords(CountWords):
    draws = "samples of yes and no with the predicted probabilities"
    has_points, axis_title = False, "Share observed − predicted"

    def _amounts(self, finding: Finding) -> tuple[str, str]:
        observed, expected = self.facts(finding).values()
        return share_text(observed / finding.n_points), share_text(expected / finding.n_points)


class QuantileWords(TargetWords):
    draws = "samples of coins that say on which side of its prediction each outcome lies"

    @property
    def _noun(self) -> str:
        target = self.check.options.target
        return "median" if target in ("median", 0.5) else f"{100 * float(target):.10g}% quantile"

    @property
    def centre_name(self) -> str:  # type: ignore[override]
        return f"Local {self._noun}"

    @property
    def subject(self) -> str:
        return f"the predicted {self._noun}{self._of_y}"

    def columns(self, finding: Finding) -> dict[str, Any]:
        below = np.mean(self.rows.residuals[finding.inside] <= 0)
        return super().columns(finding) | {"Outcomes up to it": share_text(float(below))}


class CoverageWords(TargetWords):
    draws = "samples of coins that say whether each interval holds its outcome"
    centre_name, has_points, axis_title = "Local share", False, "Share of misses − stated"
    sides = ("Too many misses", "Too few misses")
    _MOSTLY = 0.75

    @property
    def _target(self) -> targets.Coverage:
        assert isinstance(self.check.target, targets.Coverage)
        return self.check.target

    @property
    def subject(self) -> str:
        return f"the {100 * self._target.share:.10g}% interval for {self.rows.name}"

    def facts(self, finding: Finding) -> dict[str, Any]:
        return dict(zip(("n_below", "n_above"), self._target.misses(finding.inside), strict=True))

    def direction(self, finding: Finding) -> str:
        below, above = self._target.misses(finding.inside)
        if finding.side < 0:
            return "inside"
        if max(below, above) < self._MOSTLY * (below + above):
            return "both"
        return "above" if above > below else "below"

    def on_the_rest(self, side: int, offset: float) -> str:
        return f"In the other rows it holds {share_text(self._target.share - offset)}."

    def _held(self, finding: Finding) -> str:
        return share_text(1 - sum(self._target.misses(finding.inside)) / finding.n_points)

    def fault(self, finding: Finding) -> str:
        faults = {"inside": "too wide", "both": "too narrow", "above": "too low at its upper end"}
        return faults.get(self.direction(finding), "too high at its lower end")

    def claim(self, finding: Finding, place: str) -> str:
        if finding.side < 0:
            return f"is too wide {place}: it holds {self._held(finding)}"
        below, above = self._target.misses(finding.inside)
        (fewer, other), (more, side) = sorted([(below, "below"), (above, "above")])
        return (
            f"holds only {self._held(finding)} {place}, with {counted(more, 'outcome')} {side} it "
            f"and {f'{fewer:,}' if fewer else 'none'} {other}"
        )

    def columns(self, finding: Finding) -> dict[str, Any]:
        below, above = self._target.misses(finding.inside)
        held = {"The interval is": self.fault(finding), "It holds": self._held(finding)}
        return held | {"Below it": f"{below:,}", "Above it": f"{above:,}"}


_WORDS: dict[type[targets.Target], type[TargetWords]] = {
    targets.Mean: TargetWords,
    targets.SymmetricErrors: RankWords,
    targets.Probabilities: ProbabilityWords,
    targets.Counts: CountWords,
    targets.Quantile: QuantileWords,
    targets.Coverage: CoverageWords,
}


def words_for(check: ModelCheck) -> TargetWords:
    return _WORDS[type(check.target)](check)
