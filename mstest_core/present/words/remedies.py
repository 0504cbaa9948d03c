"""A doubt's remedy as the command's advice, and as the label of a page's button."""

from collections.abc import Sequence

from mstest_core.combinations import METHODS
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
    "null": lambda null: (
        "Test x as the predicted probability"
        if isinstance(null, str)
        else "Estimate the weights"
        if null.weights
        else f"Fit a {null.model.replace('linear', 'line')}"
    ),
    "dispersion": lambda _: "Allow for extra spread",
    "exposure": "Take {} as the exposure".format,
    "trials": "Take {} as the trials".format,
    "block": lambda block: f"Allow for {'correlation' if block == 'auto' else 'drift'}",
    "method": lambda name: f"Use the {name.replace('poisson', 'Poisson')} test",
    "n_resamples": "Use {:,} resamples".format,
    "missing": lambda codes: f"Treat {' and '.join(codes)} as missing",
    "transpose": lambda _: "Swap rows and columns",
    "encoding": lambda page: f"Read as {script_of(page)}",
}


def as_label(remedy: Remedy) -> str:
    if name := next((name for name in _LABELS if remedy.get(name) is not None), None):
        label, method = str(_LABELS[name](remedy[name])), remedy.get("method", "")
        is_both = name != "method" and method and METHODS[method].counts
        return label + (f" ({method.replace('poisson', 'Poisson')} test)" if is_both else "")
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
