"""The nodes' `made_with` column: the settings of earlier steps that were not the defaults.

With it, a later step repeats an earlier one's work the same way, and the note can list every
setting. It reads `1;K_DAY=1.3;METHOD=lobachev;end`: the format version, the settings, and a mark
that shows that no file format has cut the text short.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from ..journal import Journal, fatal
from ..settings import Choice, Setting
from .provenance import NEWER_FORMAT

FORMAT_VERSION = 1
END = "end"

DAMAGED_RECORD = fatal(
    "damaged_record",
    "The nodes' made_with column is cut short or damaged, so the earlier steps' settings are "
    "unknown. Keep results in a GeoPackage, or clear the column to use the defaults.",
)


def write_record(record: Mapping[str, str]) -> str:
    return ";".join([str(FORMAT_VERSION), *map("=".join, sorted(record.items())), END])


def read_record(cells: Iterable[str], journal: Journal) -> dict[str, str]:
    """Every node holds the same text, bar those added or copied in since."""
    texts = Counter(sorted(filter(None, cells)))
    if not texts:
        return {}
    version, *entries = texts.most_common(1)[0][0].split(";")
    if version.isdecimal() and int(version) > FORMAT_VERSION:
        raise journal.failure(NEWER_FORMAT, "nodes", version=version)
    if entries[-1:] != [END]:
        raise journal.failure(DAMAGED_RECORD)
    return dict(entry.partition("=")[::2] for entry in entries[:-1])


def as_entry(value: Any) -> str:
    return value.key if isinstance(value, Choice) else f"{float(value):.12g}"


def from_entry(text: str, spec: Setting, journal: Journal) -> Any:
    try:
        if spec.options:
            return spec.options[text.upper()]
        kind = bool if isinstance(spec.default, bool) else int if spec.whole else float
        return kind(float(text))
    except (KeyError, ValueError) as cause:
        raise journal.failure(DAMAGED_RECORD) from cause
