"""Independent tasks on this computer's cores, or on any `concurrent.futures` executor."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, as_completed
from contextlib import contextmanager
from typing import TypeVar

from mstest_core.errors import InputError, quoted
from mstest_core.scan import pool
from mstest_core.scan.pool import Progress

Task = TypeVar("Task")
Value = TypeVar("Value")


def run_all(
    work: Callable[[Task], Value],
    tasks: Sequence[Task],
    executor: Executor | None,
    progress: Progress,
) -> list[Value]:
    """Each task carries its own seed, so the values do not depend on who computes them."""
    if executor is None:
        return list(pool.each(work, tasks, progress))
    futures = [executor.submit(work, task) for task in tasks]
    try:
        for done, future in enumerate(as_completed(futures), start=1):
            future.result()
            progress(done / len(futures))
        return [future.result() for future in futures]
    finally:
        for future in futures:
            future.cancel()


@contextmanager
def cluster(scheduler: str | None) -> Iterator[Executor | None]:
    """An executor on the Dask cluster at this address; for None, none."""
    if scheduler is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "A scheduler needs Dask. Install mstest with its extra: '.[dask]'."
        ) from None
    try:
        client = Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {quoted(scheduler, 100)}.") from error
    with client:
        yield client.get_executor(pure=False)
