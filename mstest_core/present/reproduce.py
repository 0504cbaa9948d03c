"""The Python lines and the command that give a result again."""

import inspect
import shlex
from typing import Any

from mstest_core.analysis import Request
from mstest_core.inference.multiscale import multiscale_test
from mstest_core.tables.selection import ROW_NUMBER


def python_lines(request: Request, residuals: bool = False) -> str:
    reading = [repr(request.file), repr(request.columns), *_keywords(request.reading.given())]
    arguments = [
        "table.index" if request.x is None else f"table[{request.x!r}]",
        f"table[{request.y!r}]",
    ]
    null = f"table[{request.null_column!r}]" if request.null_column else repr(request.null)
    arguments += [f"null={null}", *_keywords(_changed(request.options))]
    return (
        "from mstest_core import multiscale_test, plot, read_table\n\n"
        f"table = read_table({', '.join(reading)})\n"
        "result = multiscale_test(\n" + "".join(f"    {item},\n" for item in arguments) + ")\n"
        "print(result)\n"
        f"figure = plot(result{', residuals=True' if residuals else ''})  # then figure.show()\n"
    )


def command_line(request: Request) -> str:
    """Quoted for a POSIX shell."""
    null = {"null_column": request.null_column} if request.null_column else {"null": request.null}
    flags = {
        "x": ROW_NUMBER if request.x is None else request.x,
        "y": request.y,
        **null,
        **_changed(request.options),
        **request.reading.given(),
    }
    is_flag_like = request.file.startswith("-") and request.file != "-"
    words = ["mstest", "run", f"./{request.file}" if is_flag_like else request.file]
    for name, value in flags.items():
        flag = "--" + name.replace("_", "-")
        words += [flag] if value is True else [flag, str(value)]
    return shlex.join(words)


def _changed(options: dict[str, Any]) -> dict[str, Any]:
    defaults = inspect.signature(multiscale_test).parameters
    return {name: value for name, value in options.items() if value != defaults[name].default}


def _keywords(options: dict[str, Any]) -> list[str]:
    return [f"{name}={value!r}" for name, value in options.items()]
