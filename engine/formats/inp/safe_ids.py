"""Ids that EPANET accepts."""

import re
from collections.abc import Sequence
from itertools import count

LONGEST_BYTES = 31
_REFUSED = re.compile(r'[\s;"\x00-\x1f]|^\[')


class SafeIds:
    """An id that is already acceptable is kept, and no new one takes its place."""

    def __init__(self, ids: Sequence[str]) -> None:
        self._taken = {name for name in ids if _is_safe(name)}
        self.of = [name if _is_safe(name) else self.new(name) for name in ids]

    def new(self, wanted: str) -> str:
        plain = _REFUSED.sub("_", wanted).encode()
        endings = ("" if number == 1 else f"~{number}" for number in count(1))
        options = (
            plain[: LONGEST_BYTES - len(ending)].decode(errors="ignore") + ending
            for ending in endings
        )
        name = next(option for option in options if option and option not in self._taken)
        self._taken.add(name)
        return name


def _is_safe(name: str) -> bool:
    return 0 < len(name.encode()) <= LONGEST_BYTES and not _REFUSED.search(name)
