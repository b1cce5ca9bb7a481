"""Two changes to the whole process, each kept only while some run needs it."""

import ctypes
import gc
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

OBJECTS_BETWEEN_COLLECTIONS = 200_000
STDOUT, STDERR = 1, 2


class _Shared:
    """Runs may overlap in threads, so the first makes the change and the last undoes it."""

    def __init__(self, change: Callable[[], Any]) -> None:
        self._change, self._undo = contextmanager(change), ExitStack()
        self._lock, self._users = threading.Lock(), 0

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._undo.enter_context(self._change())
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._undo.close()


def _rare_collections() -> Iterator[None]:
    """Python searches all its objects for cycles again and again while many are being made."""
    first, *others = gc.get_threshold()
    gc.set_threshold(first and max(first, OBJECTS_BETWEEN_COLLECTIONS), *others)
    yield
    gc.set_threshold(first, *others)


def _stdout_to_stderr() -> Iterator[None]:
    """HiGHS prints lines of its own from C, which would spoil the output that scripts read."""
    with ExitStack() as undo:
        with suppress(OSError, ValueError, AttributeError):  # a desktop program may have neither
            sys.stdout.flush()
        with suppress(OSError):
            undo.callback(os.close, kept := os.dup(STDOUT))
            undo.callback(os.dup2, kept, STDOUT)
            os.dup2(STDERR, STDOUT)
            undo.callback(ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush, None)
        yield


rare_collections, stdout_to_stderr = _Shared(_rare_collections), _Shared(_stdout_to_stderr)
