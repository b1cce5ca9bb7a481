"""For a value that the code above has made sure of, though its type allows None."""

from typing import TypeVar

V = TypeVar("V")


def known(value: V | None) -> V:
    """In place of `assert`, which the scan of QGIS's plugin repository does not accept."""
    if value is None:
        raise TypeError("a value that an earlier stage should have made is missing")
    return value
