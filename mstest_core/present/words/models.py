"""A comparison of models, in words."""

import textwrap
from dataclasses import replace

import pandas as pd

from mstest_core.checks.far_points import Excursions
from mstest_core.checks.fit import (
    FailedRefits,
    LackOfFit,
    Undetermined,
    UnreachedPlateaus,
    UnsuitedWeights,
)
from mstest_core.checks.power import NoResiduals, Powerless
from mstest_core.curves.models import named_model
from mstest_core.errors import counted
from mstest_core.notes import FitRemark, LevelRemark, Note, first_of, remedies_of
from mstest_core.present.words.remedies import with_flags
from mstest_core.present.words.verdict import Verdict
from mstest_core.questions.models import Tried, topics_of
from mstest_core.questions.request import Request
from mstest_core.results.holding import model_noun

_OF_ONE_MODEL = (
    Powerless, NoResiduals, LackOfFit, Excursions, FailedRefits, Undetermined, UnreachedPlateaus,
    UnsuitedWeights, FitRemark, LevelRemark,
)  # fmt: skip


def models_verdict(tried: list[Tried]) -> Verdict:
    """Return the answer on the models that were tested, and say how many could not be."""
    headline, detail = _of_the_tested([one for one in tried if one.view])
    if untested := sum(one.view is None for one in tried):
        headline += f" {untested:,} more could not be tested."
    return Verdict(headline, detail)


def _of_the_tested(tried: list[Tried]) -> Verdict:
    passing = [one for one in tried if one.passes and "powerless" not in topics_of(one)]
    alpha, among = next(one.view.alpha for one in tried if one.view), counted(len(tried), "model")
    if passing:
        fewest = passing[0].n_parameters
        passing = [one for one in passing if _is_determined(one)] or passing
        also = " with all parameters determined" * (passing[0].n_parameters > fewest)
        simplest = [one for one in passing if one.n_parameters == passing[0].n_parameters]
        *others, last = (model_noun(one.null) for one in simplest)
        names = f"are {', '.join(others)} and {last}" if others else f"is {last}"
        failing = sum(one.view is not None and not one.passes for one in tried)
        caution = "" if _is_determined(simplest[0]) else " The data leave its parameters open."
        return Verdict(
            f"The data speak against {failing or 'none'} of {among}. Of those that pass{also}, the "
            f"simplest {names}.{caution}",
            f"A true model is rejected with a chance of about {100 * alpha:.10g}%, however many "
            "are tried. None is shown to be right, and a larger p is no reason to prefer one.",
        )
    if any(one.passes for one in tried):
        return Verdict("These data are too few to tell the models apart.", "Use more points.")
    return Verdict(
        f"None of {among} fits throughout at α = {alpha:.3g}.",
        "Test one by itself to see where it holds, or write a formula of your own.",
    )


def _is_determined(one: Tried) -> bool:
    fit = one.view.design.residuals.fit if one.view else None
    return fit is not None and not fit.undetermined


def title_of(one: Tried) -> str:
    model = named_model(one.null.model)
    return model.title[0].upper() + model.title[1:] if model else one.null.model


def outcome_of(one: Tried) -> str:
    if not (view := one.view):
        return "could not be tested"
    if not one.passes:
        why = "misses the replicates" if view.misses_replicates else "another fits far better"
        return "rejected" if view.reject else why
    if "powerless" in topics_of(one):
        return "too few points to tell"
    remarks = ["points far off"] * bool(view.excursions)
    remarks += ["parameters not determined"] * (not _is_determined(one))
    return "; ".join(["not rejected", *remarks])


def shared_notes(tried: list[Tried]) -> list[Note]:
    """On the file and the errors: as seen from the simplest model that passes, or else the last."""
    fitted = [one for one in tried if one.view]
    view = next((one for one in fitted if one.passes), fitted[-1]).view
    assert view
    notes = [note for note in view.notes if not isinstance(note, _OF_ONE_MODEL)]
    if weights := first_of(UnsuitedWeights, view.notes):
        notes.append(replace(weights, remedies=()))
    return notes


def models_summary(request: Request, tried: list[Tried]) -> str:
    rows = [
        (
            one.null.model,
            one.n_parameters,
            f"{one.view.pvalue:.3g}" if one.view else "",
            outcome_of(one),
        )
        for one in tried
    ]
    table = pd.DataFrame(rows, columns=["Model", "Parameters", "p", "Outcome"])
    notes = [f"Note: {n.text} {with_flags(remedies_of(n), request)}" for n in shared_notes(tried)]
    notes += [f"{one.null.model}: {one.error}" for one in tried if one.error]
    design = next(one.view.design for one in tried if one.view)
    tested = f"Tested {design.y_name} against {design.x_name}, n = {len(design):,}."
    before, *after = (
        textwrap.fill(text, 100)
        for text in (
            " ".join(models_verdict(tried)),
            *notes,
            f"{tested} For one model's parameters and places, use `mstest run` with --fit MODEL.",
        )
    )
    return "\n\n".join([before, table.to_string(index=False), *after])
