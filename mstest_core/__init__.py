"""Where do my data leave this curve? Rohde's multiscale signed-rank test.

The names in `__all__` are the public interface. The subpackages are private and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mstest_core.errors import InputError
from mstest_core.version import __version__

if TYPE_CHECKING:
    from mstest_core.inference.multiscale import multiscale_test
    from mstest_core.inference.result import Result
    from mstest_core.present.figure import plot
    from mstest_core.tables.selection import read_table

__all__ = ["InputError", "Result", "__version__", "multiscale_test", "plot", "read_table"]

# Imported on first use, so that the command does not wait for libraries that it will not need.
_HOMES = {
    "Result": "inference.result",
    "multiscale_test": "inference.multiscale",
    "plot": "present.figure",
    "read_table": "tables.selection",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
