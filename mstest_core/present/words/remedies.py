"""A doubt's remedy as the command's advice, and as the label of a page's button."""

from collections.abc import Sequence

from mstest_core.notes import Remedy
from mstest_core.options import TEST
from mstest_core.present.words.reproduce import as_flags, flag_words, quoted_word
from mstest_core.questions.request import Request
from mstest_core.questions.screening.request import ScreenRequest
from mstest_core.tables.formats.code_pages import script_of
from mstest_core.tables.options import COLUMNS, EACH_X, ROW_ORDER

_SUBJECTS = {
    COLUMNS: "Take each column as a subject",
    ROW_ORDER: "Take each listed curve as a subject",
    EACH_X: "Count each x once",
}
_LABELS = {  # by the first of these that a remedy sets
    "group": lambda name: f"Compare by {name}",
    "subject": lambda name: _SUBJECTS.get(name, f"Take {name} as the subject"),
    "null": lambda fitted: (
        "Estimate the weights"
        if fitted.weights
        else f"Fit a {fitted.model.replace('linear', 'line')}"
    ),
    "block": lambda block: f"Allow for {'correlation' if block == 'auto' else 'drift'}",
    "method": "Use the {} test".format,
    "n_resamples": "Use {:,} resamples".format,
    "missing": lambda codes: f"Treat {' and '.join(codes)} as missing",
    "transpose": lambda _: "Swap rows and columns",
    "encoding": lambda page: f"Read as {script_of(page)}",
}


def as_label(remedy: Remedy) -> str:
    if name := next((name for name in _LABELS if name in remedy), None):
        return str(_LABELS[name](remedy[name]))
    return ", ".join(f"{TEST[name].label}: {value}" for name, value in remedy.items())


def with_flags(remedies: Sequence[Remedy], request: Request | ScreenRequest) -> str:
    """The flags to add, and those of this request that would be in their way."""
    if not remedies:
        return ""
    given = {"null": request.null, "null_column": request.null_column} | request.options
    replaced = remedies[0] | ({"null_column": None} if "null" in remedies[0] else {})
    replaced |= {"null": None, "null_column": None} if "group" in replaced else {}
    before = as_flags({name: given.get(name) for name in replaced if given.get(name) != "0"})
    dropped = flag_words(dict.fromkeys(sorted(before.keys() - as_flags(replaced).keys()), True))
    ways = " or ".join(
        " ".join(map(quoted_word, flag_words(as_flags(remedy)))) for remedy in remedies
    )
    return f"Try {ways}" + (f", without {' and '.join(dropped)}." if dropped else ".")
