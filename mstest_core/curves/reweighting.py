"""From an unweighted fit to a weighted one."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.curves.optimum import Task
from mstest_core.curves.scatter import local_errors, places_of, rounding_step
from mstest_core.curves.solvers import Solution
from mstest_core.curves.weights import Law, are_called_for, chosen_law, likeliest_law

_MOST_ROUNDS = 30


class Weighted(NamedTuple):
    task: Task
    found: Solution
    law: Law | None = None


class Reweighting(NamedTuple):
    task: Task
    found: Solution
    starts: Floats  # to try again, since weights may favour another optimum

    def by(self, spreads: Floats, before: Weighted | None = None) -> Weighted:
        solver, problem, y, loss = self.task
        task = Task.of(solver, replace(problem, spreads=spreads), y, loss.threshold)
        starts = before.found.parameters if before else np.vstack((self.found[0], self.starts))
        return Weighted(task, task.best(starts))

    def by_name(self, name: str) -> Weighted:
        """Return the weighted fit, for "none" and for the weights that follow the fitted values."""
        plain = Weighted(self.task, self.found)
        if name in ("none", "auto"):
            return (name == "auto" and self._estimated()) or plain
        law = chosen_law(name, self.task.y)
        best = self._following(law, plain, is_first=True)
        for _ in range(_MOST_ROUNDS):
            before, best = self._curve(best), self._following(law, best)
            if np.allclose(law.spreads(before), law.spreads(self._curve(best)), 1e-6, 0):
                break
        return best

    def _estimated(self) -> Weighted | None:
        """Return the fit with estimated weights, or None where the spread is plainly even.

        Two witnesses must agree that it is not. The local errors cannot be swayed by a deviation,
        and the residuals of the weighted fit are the keener.
        """
        plain = Weighted(self.task, self.found)
        local, residuals = self._errors(plain)
        if np.mean(local > self.task.loss.resolution * 1000) < 0.5:  # the data have no noise
            return None
        if self._bends_smoothly(plain):
            return None
        law = likeliest_law(self._curve(plain), local)
        if not law or not are_called_for(spreads := law.spreads(self._curve(plain)), local, local):
            return None
        first = self._following(law, plain, is_first=True)
        errors = self._errors(first)
        if not first.found.converged[0] or not are_called_for(spreads, errors[1], residuals):
            return None
        second = self._following(likeliest_law(self._curve(first), *errors) or law, first)
        return second if second.found.converged[0] else first

    def _bends_smoothly(self, fit: Weighted) -> bool:
        """Return whether the local errors are a bend, which would pass for a growing spread.

        Those of noise mostly alternate in sign, and those of a bend keep theirs.
        """
        places = places_of(*self.task.problem.variables.values())
        if len(places) < 8 or places[-1] + 1 < len(places):
            return False
        signs = np.sign(local_errors(places, self.task.y - self._curve(fit)))[1:-1]
        return bool(np.mean(signs[1:] * signs[:-1] > 0) > 0.75)

    def _following(self, law: Law, before: Weighted, is_first: bool = False) -> Weighted:
        spreads = law.spreads(self._curve(before))
        return self.by(spreads, None if is_first else before)._replace(law=law)

    def _curve(self, fit: Weighted) -> Floats:
        return self.task.problem.values(fit.found.parameters)[0]

    def _errors(self, fit: Weighted) -> list[Floats]:
        """Return the sizes of the local errors and of the residuals.

        Rounding hides none of either.
        """
        residuals, blur = self.task.y - self._curve(fit), rounding_step(self.task.y) / np.sqrt(12)
        local = local_errors(places_of(*self.task.problem.variables.values()), residuals)
        return [np.hypot(errors, blur) for errors in (local, residuals)]
