"""A role for each column: those that an analysis has, and the settings that a change calls for.

These functions see names alone, since a widget's callback must not hold on to a table.
"""

from collections.abc import Mapping
from typing import Any

from mstest_core import Fitted
from mstest_core.analysis import Analysis

LABELS = {
    "x": "x",
    "x2": "Second x",
    "y": "y",
    "replicate": "Replicate of y",
    "series": "A series",
    "subject": "Subject",
    "group": "Group",
    "by": "Names the series",
    "exposure": "Exposure",
    "trials": "Trials",
    "prediction": "Prediction",
    "weight": "Weight",
    "reference": "Reference",
    "unused": "Not used",
}
_OF_NUMBERS = ("exposure", "trials", "weight", "reference")
_ON_EACH_PAGE = {
    "explore": ("x", "y", "replicate", "subject", "group", "prediction", *_OF_NUMBERS),
    "surface": ("x", "x2", "y", *_OF_NUMBERS),
    "many": ("x", "y", "series", "by", *_OF_NUMBERS),
}
_FOR_TEXT = ("subject", "group", "by")
_SHARED = ("replicate", "series", "by", "unused")  # several columns can have such a role
Cast = Mapping[str, str]  # the role of each column that is used


def cast_of(analysis: Analysis) -> dict[str, str]:
    """Return the role of each column that the analysis uses."""
    is_wide_screen = analysis.is_of_many and not analysis.by
    cast: dict[Any, str] = dict.fromkeys(analysis.y, "series" if is_wide_screen else "replicate")
    if analysis.y and not is_wide_screen:
        cast[analysis.y[0]] = "y"
    is_prediction = analysis.null in ("x", "x/100") and analysis.options.get("method") == "binomial"
    cast |= dict(zip(analysis.x, ("prediction" if is_prediction else "x", "x2"), strict=False))
    cast |= dict.fromkeys(analysis.by, "by")
    cast |= {name: role for role, name in (analysis.label_columns | analysis.size_columns).items()}
    cast |= {analysis.null_column: "reference", analysis.weights_column: "weight"}
    return {name: role for name, role in cast.items() if name is not None}


def possible_roles(page: str, kind: str, analysis: Analysis | None) -> list[str]:
    """Return the roles for a column of the kind "number", "date", "outcome" or "text"."""
    roles = list(_ON_EACH_PAGE[page])
    if not (analysis and isinstance(analysis.null, Fitted)):
        roles.remove("weight")
    if page == "many":
        roles.remove("y" if not (analysis and analysis.by) else "series")
    if kind != "number":
        others = {"date": ("x", "x2"), "outcome": ("y", "series")}.get(kind, ())
        letters = ("x", "x2") if page == "surface" else ()
        roles = [role for role in roles if role in (*_FOR_TEXT, *others, *letters)]
    return [*roles, "unused"]


def settings_after(cast: Cast, column: str, role: str, spare: list[str]) -> dict[str, Any]:
    """Return the settings that give the column this role. A value of None is to be forgotten.

    `spare` are the columns that could become y, if this one was.
    """
    before, new = cast.get(column, "unused"), dict(cast)
    holders = ("x", "prediction") if role in ("x", "prediction") else (role,)
    for name in [name for name in cast if cast[name] in holders and role not in _SHARED]:
        is_swap = {before, role} <= {"x", "x2", "y"}
        new[name] = before if is_swap else "unused"
    new[column] = role
    if before == "y" and "y" not in new.values():
        heirs = [*_with(new, "replicate"), *(n for n in spare if new.get(n, "unused") == "unused")]
        new |= dict.fromkeys([name for name in heirs if name != column][:1], "y")
    return _of_x_and_y(new) | _giving_up(before, new) | _taking_up(role, column, new)


def _with(cast: Cast, *roles: str) -> list[str]:
    return [name for name, role in cast.items() if role in roles]


def _of_x_and_y(cast: Cast) -> dict[str, Any]:
    """Return the settings that keep x and y as they stand, so that no new guess moves them."""
    if not cast.keys() - _with(cast, "unused"):
        return {}
    values: dict[str, Any] = {"x": next(iter(_with(cast, "x", "prediction")), "")}
    values |= {role: name for role in ("x2", "y") for name in _with(cast, role)}
    if "y" in values:
        values["replicates"] = _with(cast, "replicate")
    if series := _with(cast, "series"):
        values["columns"] = series
    return values


def _giving_up(role: str, cast: Cast) -> dict[str, Any]:
    settings: dict[str, dict[str, Any]] = {
        "subject": {"subject": ""},
        "group": {"group": "", "question": None},
        "by": {"by": _with(cast, "by"), "columns": None},
        "exposure": {"exposure": ""},
        "trials": {"trials": ""},
        "prediction": {"question": None},
        "weight": {"weights": None},
        "reference": {"reference": None},
    }
    return settings.get(role, {})


def _taking_up(role: str, column: str, cast: Cast) -> dict[str, Any]:
    settings: dict[str, dict[str, Any]] = {
        "subject": {"subject": column},
        "group": {"group": column, "question": "groups", "group_columns": None},
        "by": {"by": _with(cast, "by")},
        "exposure": {"exposure": column, "method": "poisson", "subject": ""},
        "trials": {"trials": column, "method": "binomial", "subject": ""},
        "prediction": {"question": "predictions"},
        "weight": {"weights": "column", "weights_column": column},
        "reference": {"question": "known", "reference": "column", "column": column},
    }
    return settings.get(role, {})
