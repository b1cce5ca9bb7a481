"""The norm that a run follows: Vodohin's own, unless the run has been given another."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from ..base.journal import Journal
from ..base.settings import setting
from .figures import Figure
from .norm import Norm
from .norm_file import lines_in, read_norm

BUILT_IN_FILE = Path(__file__).with_name("ukraine.csv")
BUILT_IN = read_norm(lines_in(BUILT_IN_FILE, Journal()), BUILT_IN_FILE.name, None, Journal())

# A context variable, so that runs in different threads can follow different norms.
_norm = ContextVar("norm", default=BUILT_IN)


def norm() -> Norm:
    return _norm.get()


def follow(other: Norm) -> None:
    """Until the enclosing `following` ends."""
    _norm.set(other)


@contextmanager
def following(other: Norm) -> Iterator[None]:
    token = _norm.set(other)
    try:
        yield
    finally:
        _norm.reset(token)


def norm_setting(figure: Figure, help: str, label: str = "", **details: Any) -> Any:
    """A setting whose default is this figure of the norm.

    One that fills a column is None by default, so that what an earlier run filled in can stay. So
    is one with an `unset_label`, which says what holds instead.
    """
    value = BUILT_IN.parts[figure.name].value
    if "fills" in details:
        details["unset_label"] = f"{value:g}"
    value = None if "unset_label" in details else value
    details |= {name: getattr(figure, name) for name in ("unit", "low", "high", "whole")}
    return setting(value, label or figure.label, help, figure=figure.name, **details)
