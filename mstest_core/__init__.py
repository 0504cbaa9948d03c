"""Where do my data leave this curve? Rohde's multiscale signed-rank test.

The names in `__all__` are the public interface. The subpackages are private and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mstest_core.errors import InputError
from mstest_core.version import __version__

if TYPE_CHECKING:
    from mstest_core.curves.fitted import Fitted
    from mstest_core.inference.multiscale import multiscale_test
    from mstest_core.inference.regions import SurfaceResult
    from mstest_core.inference.result import Result
    from mstest_core.inference.surface import multiscale_test_2d
    from mstest_core.present.figure import plot
    from mstest_core.studies import theory
    from mstest_core.studies.power import points_needed, power_study
    from mstest_core.studies.scenarios import Scenario
    from mstest_core.studies.screening import screen
    from mstest_core.tables.matrix import read_surface
    from mstest_core.tables.selection import read_table

__all__ = [
    "Fitted",
    "InputError",
    "Result",
    "Scenario",
    "SurfaceResult",
    "__version__",
    "multiscale_test",
    "multiscale_test_2d",
    "plot",
    "points_needed",
    "power_study",
    "read_surface",
    "read_table",
    "screen",
    "theory",
]

# Imported on first use, so that the command does not wait for libraries that it will not need.
_HOMES = {
    "Fitted": "curves.fitted",
    "Result": "inference.result",
    "multiscale_test": "inference.multiscale",
    "SurfaceResult": "inference.regions",
    "multiscale_test_2d": "inference.surface",
    "screen": "studies.screening",
    "read_surface": "tables.matrix",
    "plot": "present.figure",
    "points_needed": "studies.power",
    "power_study": "studies.power",
    "Scenario": "studies.scenarios",
    "read_table": "tables.selection",
}


def __getattr__(name: str) -> Any:
    if name == "theory":
        return import_module(f"{__name__}.studies.theory")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
