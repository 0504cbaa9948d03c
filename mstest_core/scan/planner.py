"""Which family to scan and with which engine. The choice depends on the input, never on timing."""

from collections.abc import Callable
from typing import Any, NamedTuple

from mstest_core.arrays import Floats
from mstest_core.errors import InputError
from mstest_core.scan import families, products, recurrence
from mstest_core.scan.draws import Draws
from mstest_core.scan.pool import Progress
from mstest_core.scan.problem import Kernel, Points, Scan, Sets

Engine = Callable[[Points, Any, Kernel, Draws, Progress], Scan]


class Sizes(NamedTuple):
    """Numbers of distinct x values, each measured once."""

    interactive: int  # `auto` scans in full up to here
    limit: int  # a full scan is refused beyond


RECURRENCE = Sizes(interactive=3000, limit=10_000)
PRODUCTS = Sizes(interactive=700, limit=3000)
REFITTED = Sizes(interactive=50, limit=500)
MOST_REFITTED = 100_000


class Plan(NamedTuple):
    name: str
    family: Sets
    engine: Engine


def plan(x: Floats, kernel: Kernel, scan: str, refitted: bool = False) -> Plan:
    """The plan for a sample with these sorted x. If `refitted`, every resample is ranked anew."""
    if refitted and len(x) > MOST_REFITTED:
        raise InputError(
            f"A fitted curve can be tested on at most {MOST_REFITTED:,} points, as it is refitted "
            f"for every resample; there are {len(x):,}. Use a part of them, or a fixed curve."
        )
    edges = families.edges_of(x)
    n, values = len(x), len(edges) - 1
    # With repeated x the products form n values^2 weights; the recurrence still takes n^2 steps.
    size = (n * values**2) ** (1 / 3)
    engine: Engine = products.scan
    sizes = PRODUCTS
    if refitted:
        sizes = REFITTED
    elif recurrence.applies(x, kernel) and n / RECURRENCE.interactive <= size / sizes.interactive:
        engine, sizes, size = recurrence.scan, RECURRENCE, n
    if scan == "sparse" or (scan == "auto" and round(size) > sizes.interactive):
        return Plan("sparse", families.sparse(edges), products.scan)
    if round(size) > sizes.limit:
        raise InputError(
            f"A full scan of {n:,} points would take too long: with these settings the limit is "
            f"{sizes.limit:,} (more if x values repeat). Use the sparse scan instead."
        )
    return Plan("full", families.full(edges), engine)
