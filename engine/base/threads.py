"""Work on large arrays, spread over the cores. numpy and scipy let other threads run meanwhile."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

from .journal import Journal

T = TypeVar("T")
R = TypeVar("R")

MOST_THREADS = 4  # each holds its own arrays, and more gain little


def in_threads(work: Callable[[T], R], parts: Sequence[T], journal: Journal) -> list[R]:
    """In the order of the parts, which must not depend on each other."""
    found: list[R] = []
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_THREADS))
    try:
        for future in [pool.submit(copy_context().run, work, one) for one in parts]:
            journal.advance(len(found) / len(parts))
            found.append(future.result())
    finally:
        pool.shutdown(cancel_futures=True)
    return found
