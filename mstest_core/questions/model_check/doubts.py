"""What may be wrong with the answer on a model. Each doubt is followed by its check."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mstest_core.checks.skewed import looks_skewed
from mstest_core.errors import counted, folded, quoted
from mstest_core.labels import expected_text, size_text
from mstest_core.notes import Doubt, Note, Notes, Priority
from mstest_core.regression import targets
from mstest_core.regression.check import ModelCheck
from mstest_core.regression.columns import is_an_id
from mstest_core.regression.terms import name_of_term
from mstest_core.regression.testing import SHARE_OF_PAIRS
from mstest_core.tables.names import SUBJECT_NAME

_FEW_SUBJECTS, _MANY_LABELS, _MANY_ROWS = 10, 20, 1000
_POOREST = 1.5  # a mean squared error, as a multiple of the outcome's variance
_UNLIKELY = 0.01
_SMALL = 0.25  # of the usual error
_FAR, _MOST_FAR = 10, 5  # usual errors, and rows


def notes_on(check: ModelCheck) -> list[Note]:
    checks = [_on_draws, _on_subjects, _on_the_scale, _on_the_rows]
    checks += [_on_skew, _on_size, _on_far_rows, _on_confidence, _on_counts]
    return [note for one in checks for note in one(check)]


@dataclass(frozen=True)
class Powerless(Doubt):
    topic, priority = "powerless", Priority.POWERLESS
    cause: str

    @property
    def observation(self) -> str:
        return f"{self.cause}, hardly any fault could be found at this α."


def _on_draws(check: ModelCheck) -> Notes:
    subjects = check.rows.subjects
    if check.reject:
        return
    if 1 / (check.options.n_resamples + 1) > SHARE_OF_PAIRS * check.alpha:
        more = {"n_resamples": int(20 / check.alpha)}
        yield Powerless("With so few resamples", remedies=(more,))
    elif subjects is not None and subjects.max() + 1 < _FEW_SUBJECTS:
        yield Powerless(f"With {counted(subjects.max() + 1, 'subject')}")


@dataclass(frozen=True)
class UnnamedSubjects(Doubt):
    topic, priority = "subject", Priority.SUBJECT
    advice = "If such rows share their errors, chance looks like a fault of the model."
    name: str

    @property
    def observation(self) -> str:
        return f"Several rows have the same {quoted(self.name)}. Are they repeated measurements?"


def may_name_subjects(name: str) -> bool:
    return is_an_id(name) or bool(SUBJECT_NAME.fullmatch(folded(name)))


def _on_subjects(check: ModelCheck) -> Notes:
    rows = check.rows
    if rows.subjects is not None:
        return
    columns: dict[str, pd.Series] = {one.name: one.values for one in rows.predictors} | {
        **rows.unused
    }
    for name in filter(may_name_subjects, columns):
        fewest = _FEW_SUBJECTS if name in rows.unused else _MANY_LABELS
        if fewest <= columns[name].nunique() <= len(columns[name]) / 1.5:
            yield UnnamedSubjects(name, remedies=({"subject": name},))
            return


class OtherScale(Doubt):
    topic, priority = "scale", Priority.ROLES
    observation = "The predictions are further from the outcomes than one plain mean would be."
    advice = "Are they of this column, and on its scale? A logarithm or an exposure is easily lost."


def _on_the_scale(check: ModelCheck) -> Notes:
    rows = check.rows
    is_of_the_mean = rows.method is not None and np.ptp(rows.predicted) > 0
    if check.reject and is_of_the_mean and np.mean(rows.residuals**2) > _POOREST * rows.y.var():
        yield OtherScale()


class WhichRows(Doubt):
    topic, priority = "held-out", Priority.CORRELATED
    observation = "Were these rows held out, or used to fit the model?"
    advice = "They were taken as held out. On its own rows, a flexible model cannot be judged."


class TrainingRows(Doubt):
    topic = "training"
    observation = "The model was fitted to these same rows, so p is only a guide."
    advice = (
        "A simple model's faults may then be missed, and a flexible one can look better or worse "
        "than it is. Rows that were held out would settle it."
    )


def _on_the_rows(check: ModelCheck) -> Notes:
    if check.rows.were_fitted:
        yield TrainingRows()
    elif not check.rows.regression and check.options.held_out is None:
        yield WhichRows(remedies=({"held_out": "yes"}, {"held_out": "no"}))


class SkewedErrors(Doubt):
    topic, priority = "skewed", Priority.DISPERSION
    observation = "The errors have one long tail, which signed ranks take for a fault."


def _on_skew(check: ModelCheck) -> Notes:
    is_of_ranks = isinstance(check.target, targets.SymmetricErrors)
    may_mislead = is_of_ranks and check.reject and check.options.target == "mean"
    if may_mislead and looks_skewed(check.rows.residuals[:20_000]):
        yield SkewedErrors(remedies=({"method": "bootstrap"},))


@dataclass(frozen=True)
class SmallFault(Doubt):
    topic = "small"
    advice = "With many rows, even a fault that matters to nobody is found."
    usual: float

    @property
    def observation(self) -> str:
        return f"Every fault is small beside the usual error of {size_text(self.usual)}."


def _on_size(check: ModelCheck) -> Notes:
    """Yield a doubt with a tolerance. A share has no usual error to be held against."""
    is_a_share = isinstance(check.target, targets.Probabilities | targets.Counts | targets.Coverage)
    has_many = len(check.rows) >= _MANY_ROWS
    if not (check.reject and has_many) or is_a_share or check.options.tolerance is not None:
        return
    usual = float(np.abs(check.rows.residuals).mean())
    if max(abs(finding.offset) for finding in check.every_finding) < _SMALL * usual:
        yield SmallFault(usual, remedies=({"tolerance": float(f"{_SMALL * usual:.1g}")},))


@dataclass(frozen=True)
class FarRows(Doubt):
    topic = "lone-point"
    advice = "So few rows make no finding, but they can sway a size or a fit. Look at them."
    count: int
    y: float
    predicted: float

    @property
    def observation(self) -> str:
        return (
            f"The model is very far off in {counted(self.count, 'row')}, most of all where it says "
            f"{self.predicted:.4g} for an outcome of {self.y:.4g}."
        )


def _on_far_rows(check: ModelCheck) -> Notes:
    """Yield a doubt on a few errors that dwarf all the others, even those of a long tail."""
    rows = check.rows
    if type(check.target) not in (targets.Mean, targets.SymmetricErrors):
        return
    sizes = np.abs(rows.residuals)
    *largest, next_largest = -np.sort(np.partition(-sizes, _MOST_FAR + 1)[: _MOST_FAR + 1])
    if count := sum(size > max(_FAR * np.median(sizes), 4 * next_largest) for size in largest):
        yield FarRows(int(count), rows.y[sizes.argmax()], rows.predicted[sizes.argmax()])


@dataclass(frozen=True)
class Overconfident(Doubt):
    topic, priority = "overconfident", Priority.DISPERSION
    advice = "The model is too sure of itself, and that can show along any predictor."
    count: int
    expected: float

    @property
    def observation(self) -> str:
        return (
            f"In {self.count:,} rows, what happened had been given a chance below {_UNLIKELY:.0%}. "
            f"Only {expected_text(self.expected)} such rows were to be expected."
        )


def _on_confidence(check: ModelCheck) -> Notes:
    if not isinstance(check.target, targets.Probabilities):
        return
    rows = check.rows
    lesser = np.minimum(rows.predicted, 1 - rows.predicted)
    count, expected = (
        np.sum(np.abs(rows.residuals) > 1 - _UNLIKELY),
        lesser[lesser < _UNLIKELY].sum(),
    )
    if count > 3 * expected + 2:
        yield Overconfident(int(count), float(expected))


@dataclass(frozen=True)
class NotPoisson(Doubt):
    topic, priority = "dispersion", Priority.DISPERSION
    advice = "Only their means were checked, by resampling the residuals."
    ratio: float

    @property
    def observation(self) -> str:
        return f"The counts have {size_text(self.ratio)} times the variance of Poisson counts."


def _on_counts(check: ModelCheck) -> Notes:
    if isinstance(check.target, targets.Counts) and check.target.dispersion is not None:
        yield NotPoisson(check.target.dispersion)


class MissingTerm(Doubt):
    """The verdict tells of it. Its remedy adds the term to a model that was fitted here."""

    topic, observation = "missing-term", "The fitted model lacks a bend or an interaction."


def missing_term(check: ModelCheck) -> MissingTerm | None:
    """Return the term for the strongest cause, or else echo, that can have one and has none."""
    if not (check.reject and (regression := check.rows.regression)):
        return None
    echoes = [echo for cause in check.findings for echo in check.echoes_of(cause)]
    for panel in [*check.findings, *echoes]:
        term, first = panel.predictors, panel.predictors[0]
        can_bend = first is not check.rows.prediction and len(first.bins.lows) > 2
        if (panel.is_pair or can_bend) and {*term} not in map(set, regression.terms):
            names = [name_of_term([one.name for one in t]) for t in (*regression.terms, term)]
            return MissingTerm(remedies=({"terms": names},))
    return None
