"""Long work: a word on the first compilation, progress, and stopping when the inputs change."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any, TypeVar

import streamlit as st

from mstest_core.api.one_test import warm_up
from mstest_core.environment import LARGE_JOBS
from pages.parts.state import remember

Value = TypeVar("Value")
_TICK = 0.15  # seconds
_LARGE = threading.BoundedSemaphore(LARGE_JOBS)


@st.cache_resource(
    show_spinner="Starting the engine. The very first run compiles it for this computer, which "
    "takes some seconds; after that it is loaded from disk."
)
def _engine_ready() -> None:
    warm_up()


@contextmanager
def _turn(place: Any) -> Iterator[None]:
    """Wait for a turn.

    Only a few large jobs hold their working memory at a time. Small ones never wait here.
    """
    while not _LARGE.acquire(timeout=_TICK):
        place.progress(0.0, "Waiting for other visitors' large computations")
    try:
        yield
    finally:
        _LARGE.release()


def computed(
    slot: str,
    inputs: object,
    title: str,
    work: Callable[[Callable[[float], None]], Value],
    is_large: bool = False,
) -> Value:
    """Return `work(progress)`, remembered for these inputs.

    Streamlit raises inside any of its calls once an input has changed. So drawing the bar is also
    what ends an abandoned computation.
    """
    place, last = st.empty(), time.monotonic()

    def progress(share: float) -> None:
        nonlocal last
        if time.monotonic() - last > _TICK:
            place.progress(share, title)
            last = time.monotonic()

    def compute() -> Value:
        with place:
            _engine_ready()
        try:
            with _turn(place) if is_large else nullcontext():
                return work(progress)
        finally:
            place.empty()

    return remember(slot, inputs, compute)
