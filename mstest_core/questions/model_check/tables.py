"""A model's check as tables for programs."""

from typing import Any

import numpy as np
import pandas as pd

from mstest_core.questions.model_check.words import words_for
from mstest_core.regression.check import ModelCheck
from mstest_core.regression.panels import Side

_OF_A_SIDE = ("predictor", "start", "end", "category")
_OF_THE_SECOND = tuple(f"{name}2" for name in _OF_A_SIDE)
_SIZES = ("direction", "n_points", "offset", "p_adjusted")


def predictors_table(check: ModelCheck) -> pd.DataFrame:
    """Return a row for each predictor: the causes, then the echoes, then the rest.

    Both predictors of a pair that is a cause are causes, and share its p-value if that is smaller.
    """
    outcome, echoes = check.outcome, check.explanation.echoes
    pvalues = {panel.name: outcome.pvalue_of(panel) for panel in check.singles}
    causes = list(dict.fromkeys(one.name for panel in check.findings for one in panel.predictors))
    for panel in check.findings:
        for predictor in panel.predictors:
            pvalues[predictor.name] = min(pvalues[predictor.name], outcome.pvalue_of(panel))
    by = {panel.name: cause.name for panel, cause in echoes.items() if panel.name not in causes}
    names = pd.Index(list(dict.fromkeys([*causes, *pvalues])), name="predictor")
    table = pd.DataFrame({"p_adjusted": [pvalues[name] for name in names]}, names)
    table["flagged"] = table["p_adjusted"] <= check.alpha
    table["explained_by"] = pd.Series([by.get(name) for name in names], names, object)
    return table


def findings_table(check: ModelCheck) -> pd.DataFrame:
    """Return the findings. A cell that does not apply, such as a category's start, holds None."""
    words, rows = words_for(check), []
    for finding in check.every_finding:
        sides = [entry for side in finding.sides for entry in _entries(side)]
        row = dict(zip((*_OF_A_SIDE, *_OF_THE_SECOND), [*sides, *[None] * 4], strict=False))
        sizes = words.direction(finding), finding.n_points, finding.offset, finding.pvalue
        rows.append(row | dict(zip(_SIZES, sizes, strict=True)) | words.facts(finding))
    names = dict.fromkeys([*_OF_A_SIDE, *_SIZES, *_OF_THE_SECOND, *(rows[0] if rows else ())])
    table = pd.DataFrame(rows, columns=list(names), dtype=object)
    kinds = {"direction": "str", "n_points": int, "offset": float, "p_adjusted": float}
    facts = {name: type(rows[0][name]) for name in list(names)[12:]}
    return table.astype({"predictor": "str"} | kinds | facts)


def _entries(side: Side) -> tuple[Any, ...]:
    ends = (end.item() if isinstance(end, np.generic) else end for end in (side.low, side.high))
    return side.predictor.name, *ends, side.category


def as_text_where_mixed(table: pd.DataFrame) -> pd.DataFrame:
    """Return the findings as files hold them, with dates in ISO form and any text as text."""

    def plain(cell: Any) -> Any:
        if isinstance(cell, pd.Timestamp) and cell.tzinfo is None and cell == cell.normalize():
            return cell.date().isoformat()
        return cell.isoformat() if isinstance(cell, pd.Timestamp | pd.Timedelta) else cell

    mixed = [name for name, column in table.items() if column.dtype == object]
    return table.assign(
        **{name: pd.Series(map(plain, table[name]), dtype=object) for name in mixed}
    )
