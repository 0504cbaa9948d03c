"""Where do my data leave this curve? Rohde's multiscale signed-rank test.

The names in `__all__` are the public interface. The subpackages are private and may change.
"""

from mstest_core.errors import InputError
from mstest_core.inference.multiscale import multiscale_test
from mstest_core.inference.result import Result
from mstest_core.version import __version__

__all__ = ["InputError", "Result", "__version__", "multiscale_test"]
