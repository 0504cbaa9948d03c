"""A file for each doubt: how it is detected, its words and its remedy.

Each file has `check(view)`, which yields its notes. They are shown in the order of these lists.
"""

from importlib import import_module

_AT_EACH_LEVEL = ["powerless", "replicates", "excursion", "peak", "drift", "spatial", "lots"]
_ONCE = ["one_sided", "coarse", "stuck", "fit", "repeated", "correlated", "skewed", "weighted"]

AT_EACH_LEVEL, ONCE = (
    tuple(import_module(f"{__name__}.{name}").check for name in names)
    for names in (_AT_EACH_LEVEL, _ONCE)
)
