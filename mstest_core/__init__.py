"""Where do my data leave this curve? Rohde's multiscale signed-rank test.

The names in `__all__` are the public interface. The subpackages are private and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mstest_core.errors import InputError
from mstest_core.version import __version__

if TYPE_CHECKING:
    from mstest_core.curves.fitted import Fitted
    from mstest_core.present.figures.plot import plot, save_figure
    from mstest_core.questions.comparison import compare
    from mstest_core.questions.curve import multiscale_test
    from mstest_core.questions.models import compare_models
    from mstest_core.questions.screening.screen import screen
    from mstest_core.questions.surface import multiscale_test_2d
    from mstest_core.results.result import Result, SurfaceResult
    from mstest_core.tables.frames import read_surface, read_table
    from mstest_core.teaching import theory
    from mstest_core.teaching.power import points_needed, power_study
    from mstest_core.teaching.scenarios import Scenario

__all__ = [
    "Fitted",
    "InputError",
    "Result",
    "Scenario",
    "SurfaceResult",
    "__version__",
    "compare",
    "compare_models",
    "multiscale_test",
    "multiscale_test_2d",
    "plot",
    "points_needed",
    "power_study",
    "read_surface",
    "read_table",
    "save_figure",
    "screen",
    "theory",
]

# Imported on first use, so that the command does not wait for libraries that it will not need.
_HOMES = {
    "Fitted": "curves.fitted",
    "compare": "questions.comparison",
    "compare_models": "questions.models",
    "Result": "results.result",
    "multiscale_test": "questions.curve",
    "SurfaceResult": "results.result",
    "multiscale_test_2d": "questions.surface",
    "screen": "questions.screening.screen",
    "read_surface": "tables.frames",
    "plot": "present.figures.plot",
    "save_figure": "present.figures.plot",
    "points_needed": "teaching.power",
    "power_study": "teaching.power",
    "Scenario": "teaching.scenarios",
    "read_table": "tables.frames",
}


def __getattr__(name: str) -> Any:
    if name == "theory":
        return import_module(f"{__name__}.teaching.theory")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
