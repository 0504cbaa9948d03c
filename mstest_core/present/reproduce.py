"""The Python lines and the command that give a result again."""

import inspect
import shlex
from typing import Any

from mstest_core.analysis import Request
from mstest_core.curves.fitted import Fitted
from mstest_core.inference.multiscale import multiscale_test
from mstest_core.tables.selection import ROW_NUMBER


def python_lines(request: Request, residuals: bool = False) -> str:
    test, reader = (
        ("multiscale_test_2d", "read_surface")
        if request.is_surface
        else ("multiscale_test", "read_table")
    )
    names = ["Fitted"] * isinstance(request.null, Fitted) + [test, "plot", reader]
    columns = [] if request.matrix else [repr(request.columns)]
    reading = [repr(request.file), *columns, *_keywords(request.reading.given())]
    x = f"table[{[request.x, request.x2] if request.is_surface else request.x!r}]"
    null = f"table[{request.null_column!r}]" if request.null_column else repr(request.null)
    arguments = ["table.index" if request.x is None else x, f"table[{request.y!r}]", f"null={null}"]
    arguments += _keywords(_changed(request.options))
    return (
        f"from mstest_core import {', '.join(names)}\n\n"
        f"table = {reader}({', '.join(reading)})\n"
        f"result = {test}(\n" + "".join(f"    {item},\n" for item in arguments) + ")\n"
        "print(result)\n"
        f"figure = plot(result{', residuals=True' if residuals else ''})  # then figure.show()\n"
    )


def command_line(request: Request) -> str:
    """Quoted for a POSIX shell."""
    columns = [
        ("x", request.x or ROW_NUMBER),
        *[("x", request.x2)] * request.is_surface,
        ("y", request.y),
    ]
    options = {**_reference_flags(request), **_changed(request.options), **request.reading.given()}
    is_flag_like = request.file.startswith("-") and request.file != "-"
    words = ["mstest", "run", f"./{request.file}" if is_flag_like else request.file]
    for name, value in [*([("matrix", True)] if request.matrix else columns), *options.items()]:
        flag = "--" + name.replace("_", "-")
        words += [flag] if value is True else [flag, str(value)]
    return shlex.join(words)


def _reference_flags(request: Request) -> dict[str, Any]:
    null = request.null
    if request.null_column:
        return {"null_column": request.null_column}
    if not isinstance(null, Fitted):
        return {"null": null}
    start = ",".join(f"{name}={value!r}" for name, value in (null.start or {}).items())
    flags = {"fit": null.model, "start": start, "loss": null.loss.replace("huber", "")}
    return {name: value for name, value in flags.items() if value}


def _changed(options: dict[str, Any]) -> dict[str, Any]:
    defaults = inspect.signature(multiscale_test).parameters
    return {name: value for name, value in options.items() if value != defaults[name].default}


def _keywords(options: dict[str, Any]) -> list[str]:
    return [f"{name}={value!r}" for name, value in options.items()]
