"""Yes and no as 1 and 0. In a table they stay text, since they may as well name two groups."""

import numpy as np
import pandas as pd

from mstest_core.errors import folded
from mstest_core.tables.values.cells import MISSING

_YES = ("yes", "y", "true", "t", "ja", "wahr", "oui", "vrai", "si", "sí", "verdadero")
_NO = ("no", "n", "false", "f", "nein", "falsch", "non", "faux", "falso")
_EVENTS = ("dead", "died", "deceased", "positive", "pos", "success", "present")
_NO_EVENTS = ("alive", "survived", "negative", "neg", "failure", "absent")
_MEANINGS = (
    dict.fromkeys(MISSING, np.nan)
    | dict.fromkeys(_YES + _EVENTS, 1.0)
    | dict.fromkeys(_NO + _NO_EVENTS, 0.0)
)


def holds_outcomes(cells: pd.Series) -> bool:
    """Return whether most of some cells say yes or no.

    One letter alone, such as the F of F and M, says nothing.
    """
    if cells.dtype.kind not in "OU":
        return False
    words = _words(cells.iloc[:: 1 + len(cells) // 500].dropna())
    words = words[~words.isin(MISSING)]
    known = words[words.isin(_MEANINGS)]
    is_telling = known.nunique() > 1 or known.str.len().max() > 1
    return bool(len(known) > 0.8 * len(words) and is_telling)


def as_outcomes(cells: pd.Series, event: str | None = None) -> pd.Series:
    """Return yes and no as 1 and 0. What is neither, and not missing, stays as it is.

    If the `event` is named, that word is 1 and every other is 0.
    """
    codes, labels = pd.factorize(cells)
    words = _words(pd.Series(labels))
    meanings = [_MEANINGS.get(word, label) for word, label in zip(words, labels, strict=True)]
    if event:
        meanings = [
            np.nan if word in MISSING else float(folded(word) == folded(event)) for word in words
        ]
    return pd.Series([*meanings, np.nan]).iloc[codes].set_axis(cells.index).rename(cells.name)


def event_in(cells: pd.Series) -> str:
    """Return the word that counts as 1, unless it is a plain yes."""
    return next((word for word in _words(pd.Series(cells.unique())) if word in _EVENTS), "")


def _words(cells: pd.Series) -> pd.Series:
    return cells.astype(str).str.strip().str.casefold()
