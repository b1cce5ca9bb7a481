"""Text in shapefiles, which may not state their encoding, and which cut long values short."""

import struct
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..base.journal import Journal, fatal, warning
from ..base.table import Role, Table, columns_of
from ..base.text_files import decoded
from .features import Features
from .provenance import NOTE_COLUMN, is_tracked, write_notes

CYRILLIC, LONGEST_BYTES = "cp1251", 254
UNSTATED = (0, 0x57)  # the language byte; 0x57 is what programs write when they do not know
HEADER, FIELD_BYTES, SAMPLE_BYTES = struct.Struct("<4xIHH17xB2x"), 32, 4_000_000

READ_AS_CYRILLIC = warning(
    "encoding_guessed",
    "The shapefile {feature} does not state its encoding, and is read as Windows-1251. If names "
    "look wrong, put the right encoding in a .cpg file beside it.",
)
TOO_LONG = fatal(
    "text_too_long",
    "{feature} cannot be a shapefile, which would cut its column '{column}' short and so mislead "
    "the next step. Write a GeoPackage.",
)


def check_fits_shapefile(name: str, table: Table, journal: Journal) -> None:
    """Only the texts that a later step reads."""
    texts = {
        column: getattr(table, column)
        for column, spec in columns_of(type(table)).items()
        if spec.type == "text" and spec.role is not Role.RESULT
    }
    if is_tracked(type(table)):
        texts[NOTE_COLUMN] = write_notes(table)
    for column, values in texts.items():
        if any(len(one.encode()) > LONGEST_BYTES for one in values):
            raise journal.failure(TOO_LONG, name, column=column)


def has_all_records(table: Path, count: int) -> bool:
    with table.open("rb") as file:
        stated, start, size, _ = HEADER.unpack(file.read(HEADER.size).ljust(HEADER.size))
    return bool(stated == count and table.stat().st_size >= start + count * size)


def with_mended_text(features: Features, shapefile: Path, journal: Journal) -> Features:
    """Readers take such a file for Latin-1 or UTF-8. Cells edited since are left alone."""
    beside = {
        one.suffix.lower(): one for one in shapefile.parent.iterdir() if one.stem == shapefile.stem
    }
    if ".cpg" in beside or ".dbf" not in beside:
        return features
    data = beside[".dbf"].read_bytes()
    count, start, size, language = HEADER.unpack_from(data.ljust(HEADER.size))
    encoding = decoded(data[start : start + SAMPLE_BYTES])[1]
    if language not in UNSTATED or data[start:].isascii() or encoding not in (CYRILLIC, "utf-8"):
        return features

    def mended(text: Any, stored: bytes) -> Any:
        is_misread = isinstance(text, str) and (
            "\ufffd" in text or text.strip() == stored.decode("latin-1").strip()
        )
        return stored.decode(encoding, "replace") if is_misread else text

    cells, names, offset = dict(features.cells), {name: name for name in features.cells}, 1
    for name, at in zip(
        features.types, range(HEADER.size, start - FIELD_BYTES, FIELD_BYTES), strict=False
    ):
        title, kind, width = data[at : at + 11].split(b"\0")[0], data[at + 11], data[at + 16]
        if name in cells and (own_name := title.decode(encoding, "replace")) == mended(name, title):
            names[name] = own_name
            if kind == ord("C"):
                places = (start + row * size + offset for row in features.ids.tolist())
                stored = (
                    data[one : one + width].strip() if 0 <= one - start < count * size else b""
                    for one in places
                )
                cells[name] = [*map(mended, cells[name], stored)]
        offset += width
    if encoding == CYRILLIC:
        journal.add(READ_AS_CYRILLIC, shapefile.name)
    types = {names[name]: kind for name, kind in features.types.items() if name in cells}
    return replace(features, cells={names[name]: own for name, own in cells.items()}, types=types)
