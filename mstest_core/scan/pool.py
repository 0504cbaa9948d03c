"""One pool of threads, shared by every computation of the process."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import cache
from itertools import accumulate
from typing import TypeVar

from mstest_core.environment import THREADS

Task = TypeVar("Task")
Value = TypeVar("Value")
Progress = Callable[[float], object]
_NAME = "mstest-pool"


_running: set[object] = set()  # one token for each computation


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(THREADS, thread_name_prefix=_NAME)


if hasattr(os, "register_at_fork"):  # a forked child inherits the pool without its threads
    os.register_at_fork(after_in_child=_pool.cache_clear)


def each(
    work: Callable[[Task], Value],
    tasks: Sequence[Task],
    progress: Progress,
    costs: Sequence[int] | None = None,
) -> Iterator[Value]:
    """Yield `work(task)` for each task, in order, computed on all cores.

    A computation queues no more than its share of the threads, so a huge one cannot starve the
    others. `progress` is called in the
    caller's thread with the share of `costs` done; if it raises, the remaining tasks never start.
    """
    if threading.current_thread().name.startswith(_NAME):  # a task that waited here could deadlock
        yield from map(work, tasks)
        return
    spent = list(accumulate(costs or [1] * len(tasks)))
    queued: deque[Future[Value]] = deque()
    _running.add(token := object())
    try:
        for done in range(len(tasks)):
            while not queued or not queued[0].done():  # others go on while a slow task holds up
                share = 2 * THREADS if len(_running) == 1 else max(1, THREADS // len(_running))
                busy = [future for future in queued if not future.done()]
                following = done + len(queued)
                new = [
                    _pool().submit(work, t)
                    for t in tasks[following : following + max(0, share - len(busy))]
                ]
                queued.extend(new)
                wait(busy + new, return_when=FIRST_COMPLETED)
            value = queued.popleft().result()
            progress(spent[done] / spent[-1])
            yield value
    finally:
        _running.discard(token)
        for future in queued:
            future.cancel()


def silent(share: float) -> None:
    """Do nothing. This is the progress callback of a caller who does not watch."""


def stage(progress: Progress, start: float, end: float) -> Progress:
    """Return the callback for a step that takes the whole from `start` to `end`."""
    return lambda share: progress(end if share >= 1 else start + share * (end - start))
