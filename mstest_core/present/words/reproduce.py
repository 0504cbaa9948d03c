"""The Python lines and the command that give a result again."""

import re
import shlex
from collections.abc import Mapping
from typing import Any

from mstest_core.curves.fitted import Fitted
from mstest_core.looks import PLAIN, Look
from mstest_core.options import Options
from mstest_core.questions.request import ComparisonRequest, Request
from mstest_core.questions.size_columns import size_columns
from mstest_core.sample.fit_range import range_text
from mstest_core.tables.options import COLUMNS, ROW_NUMBER

_FIGURE = "figure.pdf"


def python_lines(request: Request, look: Look = PLAIN, localize: bool = False) -> str:
    test, reader = request.test.__name__, request.reader
    names = ["Fitted"] * isinstance(request.null, Fitted) + [test, "plot", reader]
    by_row = [ROW_NUMBER] * bool(request.x_key is None and request.table.options.x_range)
    used = [repr(by_row + request.columns)] if request.columns else []
    reading = [repr(request.file), *used, *_keywords(request.reading)]
    x = "table.index" if request.x_key is None else f"table[{request.x_key!r}]"
    null = f"table[{request.null_column!r}]" if request.null_column else repr(request.null)
    if request.weights_column:
        null = f"{null[:-1]}, weights=table[{request.weights_column!r}])"
    y, pooling = f"table[{request.y_key!r}]", ""
    if request.y[1:] and COLUMNS not in request.labels.values():
        y, pooling = "y", f"y = {y}.stack().droplevel(1)\ntable = table.loc[y.index]\n"
    arguments = [x, y]
    for key, name in request.labels.items():
        arguments += [
            f"{key}=table[{name!r}]" if key in request.label_columns else f"{key}={name!r}"
        ]
    if isinstance(request, ComparisonRequest):
        arguments += [f"levels={request.levels!r}"] * bool(request.levels)
    else:
        arguments += [f"null={null}"]
    options, columns = Options.changed(request.options), size_columns(request.options)
    arguments += _keywords({name: own for name, own in options.items() if name not in columns})
    arguments += [f"{key}=table[{name!r}]" for key, name in columns.items()]
    drawn = {name: own for name, own in look.given().items() if not Look.declared()[name].folded}
    is_set = drawn != look.given()
    names += ["save_figure"] * is_set
    return (
        f"from mstest_core import {', '.join(names)}\n\n"
        f"table = {reader}({', '.join(reading)})\n{pooling}"
        f"result = {test}(\n"
        + "".join(f"    {item},\n" for item in arguments)
        + f"){'.localize()' * localize}\n"
        "print(result)\n"
        f"figure = plot({', '.join(['result', *_keywords(drawn)])})  # then figure.show()\n"
        + f"save_figure({', '.join(['result', repr(_FIGURE), *_keywords(look.given())])})\n"
        * is_set
    )


def command_line(
    request: Request, windows: bool = False, localize: bool = False, look: Look = PLAIN
) -> str:
    """The same for a POSIX shell and for cmd.exe, unless a name holds $, % or the like."""
    null = {"null_column": request.null_column} if request.null_column else {"null": request.null}
    null = {} if isinstance(request, ComparisonRequest) else null
    flags = request.flags | as_flags(null | Options.changed(request.options))
    flags |= {"weights": request.weights_column} if request.weights_column else {}
    flags |= {"localize": True} if localize else {}
    flags |= look.given() | {"out": _FIGURE} if look.given() else {}
    is_flag_like = request.file.startswith("-") and request.file != "-"
    file = f"./{request.file}" if is_flag_like else request.file
    words = ["mstest", "run", file, *flag_words(flags | request.table.options.given())]
    return " ".join(quoted_word(word, windows) for word in words)


def quoted_word(word: str, windows: bool = False) -> str:
    if re.fullmatch(r"[\w./:+-]+", word):
        return word
    if not re.search(r'[$`"!]|%.*%|\\(\\|$)', word):
        return f'"{word}"'
    if not windows:
        return shlex.quote(word)
    doubled = re.sub(r'(\\+)(?=["%]|$)', r"\1\1", word).replace('"', '""')
    return '"' + doubled.replace("%", '"^%"') + '"'


def as_flags(arguments: dict[str, Any]) -> dict[str, Any]:
    """A call's arguments by the names of their flags, where a fitted `null` takes several."""
    if isinstance(null := arguments.get("null"), Fitted):
        fit = {"fit": null.model, "start": _pairs(null.start), "fixed": _pairs(null.fixed)}
        fit |= {"loss": null.loss.replace("huber", ""), "on": null.on and range_text(null.on)}
        fit["weights"] = null.weights if isinstance(null.weights, str) else ""
        arguments = (
            {name: value or None for name, value in fit.items()} | arguments | {"null": None}
        )
    return {name: value for name, value in arguments.items() if value is not None}


def _pairs(values: Mapping[str, float] | None) -> str:
    return ",".join(f"{name}={value!r}" for name, value in (values or {}).items())


def flag_words(flags: dict[str, Any]) -> list[str]:
    words = []
    for name, given in flags.items():
        flag = "--" + name.replace("_", "-")
        for value in given if isinstance(given, list) else [given]:
            words += [flag] if value is True else [flag, str(value)]
    return words


def _keywords(options: dict[str, Any]) -> list[str]:
    return [f"{name}={value!r}" for name, value in options.items()]
