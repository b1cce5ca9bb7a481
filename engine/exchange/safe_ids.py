"""Ids that EPANET and SWMM accept."""

import re
from collections.abc import Sequence
from itertools import count

from ..columns import IdMapping, Joints, Links

LONGEST_BYTES = 31
_REFUSED = re.compile(r'[\s;"\x00-\x1f]|^\[')


class SafeIds:
    """An id that is already acceptable is kept, and no new one takes its place."""

    def __init__(self, ids: Sequence[str], ignores_case: bool = False) -> None:
        self._key = str.upper if ignores_case else str
        kept = {self._key(name): name for name in reversed(ids) if _is_safe(name)}
        self._taken = set(kept)
        self.of = [name if kept.get(self._key(name)) == name else self.new(name) for name in ids]

    def new(self, wanted: str) -> str:
        plain = _REFUSED.sub("_", wanted).encode()
        endings = ("" if number == 1 else f"~{number}" for number in count(1))
        options = (
            plain[: LONGEST_BYTES - len(ending)].decode(errors="ignore") + ending
            for ending in endings
        )
        name = next(option for option in options if option and self._key(option) not in self._taken)
        self._taken.add(self._key(name))
        return name


def changed_ids(*tables: tuple[Joints | Links, SafeIds]) -> IdMapping:
    return IdMapping.from_rows(
        [
            {"layer": table.layer_name, "id": ours, "inp_id": theirs}
            for table, safe in tables
            for ours, theirs in zip(table.id, safe.of, strict=True)
            if ours != theirs
        ]
    )


def _is_safe(name: str) -> bool:
    return 0 < len(name.encode()) <= LONGEST_BYTES and not _REFUSED.search(name)
