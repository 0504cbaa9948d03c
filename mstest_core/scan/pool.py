"""One pool of threads, shared by every computation of the process."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from typing import TypeVar

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")
Progress = Callable[[float], object]
_NAME = "mstest-pool"


def cores() -> int:
    """The number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(cores(), thread_name_prefix=_NAME)


if hasattr(os, "register_at_fork"):  # a forked child inherits the pool without its threads
    os.register_at_fork(after_in_child=_pool.cache_clear)


def each(
    work: Callable[[Task], Outcome], tasks: Sequence[Task], progress: Progress
) -> Iterator[Outcome]:
    """Yield `work(task)` for each task, in order, computed on all cores.

    Only a few tasks are queued at a time, so computations take turns. `progress` is called in the
    caller's thread with the share done; if it raises, the remaining tasks never start.
    """
    if threading.current_thread().name.startswith(_NAME):  # a task that waited here could deadlock
        yield from map(work, tasks)
        return
    ahead = 2 * cores()
    queued: deque[Future[Outcome]] = deque(_pool().submit(work, task) for task in tasks[:ahead])
    try:
        for done in range(len(tasks)):
            outcome = queued.popleft().result()
            if done + ahead < len(tasks):
                queued.append(_pool().submit(work, tasks[done + ahead]))
            progress((done + 1) / len(tasks))
            yield outcome
    finally:
        for future in queued:
            future.cancel()


def silent(share: float) -> None:
    """The progress callback of a caller who does not watch."""


def stage(progress: Progress, start: float, end: float) -> Progress:
    """The callback for a step that takes the whole from `start` to `end`."""
    return lambda share: progress(end if share >= 1 else start + share * (end - start))
