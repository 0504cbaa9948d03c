import threading
import time

import pytest

from mstest_core.environment import THREADS
from mstest_core.scan import pool


def test_a_huge_job_takes_only_its_share_of_the_pool_and_stops_when_abandoned():
    started, release = [], threading.Event()

    def slow(task):
        started.append(task)
        time.sleep(0.005)

    def progress(share):
        if release.is_set():
            raise InterruptedError

    def huge():
        with pytest.raises(InterruptedError):
            list(pool.each(slow, range(10**5), progress))

    other = threading.Thread(target=huge)
    other.start()
    assert list(pool.each(abs, range(-20, 0), pool.silent)) == list(range(20, 0, -1))
    assert other.is_alive()
    release.set()
    other.join()
    count = len(started)
    list(pool.each(abs, range(50), pool.silent))
    assert len(started) <= count + THREADS < 10**5
