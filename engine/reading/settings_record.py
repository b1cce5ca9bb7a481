"""The nodes' `made_with` column: what a design remembers.

A cell reads `2;K_DAY=1.3;METHOD=lobachev;end;9f3c01ab;1/3;eJyr...`. First come the format version,
the settings that are not the defaults, and a mark that shows that no file format has cut them
short. Every node has those. Then comes one page of the rest, after its checksum and its number.
The rest is compressed JSON. Its pages are dealt out to the nodes in turn, so that a cell fits a
shapefile and no one node is needed. Version 1 ends at the mark.
"""

import base64
import json
import math
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ..base.journal import Journal, fatal, warning
from ..base.settings import Choice, Setting
from .provenance import NEWER_FORMAT
from .shapefile_text import LONGEST_BYTES

FORMAT_VERSION = 2
END = ";end"
PAGE_HEAD_BYTES, SHORTEST_PAGE = 20, 60
SAFE_COPIES = 3  # of each page
MOST_BYTES = 100_000_000  # unpacked

DAMAGED_RECORD = fatal(
    "damaged_record",
    "The nodes' made_with column is cut short or damaged, so the earlier steps' settings are "
    "unknown. Keep results in a GeoPackage, or clear the column to use the defaults.",
)
PAGES_LOST = warning(
    "record_incomplete",
    "Some of the nodes' made_with column is missing. The settings and the nodes' draws are known, "
    "but not the town or the tables that they came from. Give the quarters, the consumers and any "
    "catalogue again.",
)
MERGED = warning(
    "records_differ",
    "The nodes come from several designs. They keep their flows, but no one town is stored for "
    "them. Give the quarters and the consumers of them all.",
)
NO_ROOM = warning(
    "record_incomplete",
    "A shapefile of so few nodes has no room for the town and the tables of this design, so the "
    "next run must be given them again. Write a GeoPackage to keep them.",
)


@dataclass
class Record:
    settings: dict[str, str] = field(default_factory=dict)  # by parameter name
    parts: dict[str, Any] = field(default_factory=dict)  # plain lists, numbers and text
    version: int = FORMAT_VERSION
    is_merged: bool = False  # the nodes come from several designs, and this is the largest one's
    rivals: dict[str, list[str]] = field(default_factory=dict)  # where those differ; ours first


def write_record(record: Record, nodes: int, is_shapefile: bool, journal: Journal) -> list[str]:
    """A cell for each node."""
    head = ";".join([str(FORMAT_VERSION), *map("=".join, sorted(record.settings.items()))]) + END
    if not (record.parts and nodes):
        return [head] * nodes
    plain = json.dumps(_rounded(record.parts), sort_keys=True, separators=(",", ":"))
    text = base64.b64encode(zlib.compress(plain.encode(), 9)).decode()
    size = LONGEST_BYTES - len(head) - PAGE_HEAD_BYTES
    if is_shapefile and size * nodes < len(text):
        journal.add(NO_ROOM)
        return [f"{head};0;1/2;"] * nodes  # a page that tells the next run of the loss
    size = max(size, 1 if is_shapefile else SHORTEST_PAGE)
    if not is_shapefile and SAFE_COPIES * math.ceil(len(text) / size) > nodes:
        size = math.ceil(len(text) / max(nodes // SAFE_COPIES, 1))
    pages = [text[start : start + size] for start in range(0, len(text), size)]
    cells = [
        f"{head};{_checksum(text)};{number}/{len(pages)};{page}"
        for number, page in enumerate(pages, 1)
    ]
    return [cells[row % len(cells)] for row in range(nodes)]


def read_record(cells: Iterable[str], journal: Journal) -> Record:
    """That of most nodes, as some may have been added or copied in since."""
    votes: Counter[tuple[str, str]] = Counter()
    pages: dict[tuple[str, str], set[str]] = defaultdict(set)
    for cell, count in sorted(Counter(filter(None, cells)).items()):
        head, mark, rest = cell.partition(END)
        checksum, _, page = rest[1:].partition(";")
        votes[head + mark, checksum] += count
        pages[head + mark, checksum].add(page)
    if not votes:
        return Record()
    head, checksum = key = votes.most_common(1)[0][0]
    version = head.partition(";")[0]
    if version.isdecimal() and int(version) > FORMAT_VERSION:
        raise journal.failure(NEWER_FORMAT, "nodes", version=version)
    if not (version.isdecimal() and head.endswith(END)):
        raise journal.failure(DAMAGED_RECORD)
    parts = _parts(pages[key], checksum, journal) if checksum else {}
    # One node from elsewhere is a copied point, not a design.
    others = [_settings(one) for (one, _), count in votes.most_common()[1:] if count > 1]
    every = [_settings(head), *others]
    values = {
        name: [*dict.fromkeys(one.get(name, "") for one in every)]
        for name in sorted({name for one in every for name in one} - {"STEPS"})
    }
    if others:
        journal.add(MERGED)
    rivals = {name: texts for name, texts in values.items() if len(texts) > 1}
    return Record(every[0], parts, int(version), bool(others), rivals)


def _settings(head: str) -> dict[str, str]:
    return dict(entry.partition("=")[::2] for entry in head.split(";")[1:-1])


def _parts(pages: set[str], checksum: str, journal: Journal) -> dict[str, Any]:
    # By length too, so that a whole page comes after a copy of it that was cut short.
    by_number = dict(page.partition(";")[::2] for page in sorted(pages, key=len))
    text = "".join(by_number[key] for key in sorted(by_number, key=lambda key: (len(key), key)))
    try:
        if _checksum(text) == checksum:
            packed = base64.b64decode(text)
            return dict(json.loads(zlib.decompressobj().decompress(packed, MOST_BYTES)))
    except (ValueError, TypeError, zlib.error) as cause:
        raise journal.failure(DAMAGED_RECORD) from cause
    journal.add(PAGES_LOST)
    return {}


def _rounded(value: Any) -> Any:
    """So that a run which changes nothing writes the same text."""
    if isinstance(value, dict):
        return {key: _rounded(one) for key, one in value.items()}
    if isinstance(value, list | tuple):
        return [*map(_rounded, value)]
    return float(f"{value:.10g}") if isinstance(value, float) else value


def _checksum(text: str) -> str:
    return f"{zlib.crc32(text.encode()):08x}"


def as_entry(value: Any) -> str:
    return value.key if isinstance(value, Choice) else repr(float(value)).removesuffix(".0")


def from_entry(text: str, spec: Setting, journal: Journal) -> Any:
    try:
        if spec.options:
            return spec.options[text.upper()]
        kind = bool if spec.is_switch else int if spec.whole else float
        return kind(float(text))
    except (KeyError, ValueError, OverflowError) as cause:
        raise journal.failure(DAMAGED_RECORD) from cause
