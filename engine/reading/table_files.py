"""What can be told of a table's file before it is read."""

import re
import struct
import zipfile
from pathlib import Path
from typing import IO

from ..base.journal import Journal, fatal
from .formula_cells import TEXT_TABLES

WORKBOOKS = (".xlsx", ".xls", ".ods")
WITHOUT_NULLS = (".tab", ".mif")  # MapInfo's
CHUNK_BYTES, MOST_BYTES = 2**20, 2**30
# A BIFF8 FORMULA record: its type and length, a row, a column under 256, and 16 more bytes that are
# followed by the length of its expression.
_XLS_FORMULA = re.compile(rb"(?s)(?=\x06\x00(..)...\x00.{16}(..))")
_XLSX_UNCOMPUTED = re.compile(rb"</f>\s*(?:<v\s*/>|<v></v>)?\s*</c>")
_XLSX_EMPTY_TEXT = re.compile(rb'(?s)<c [^>]*t="str"[^>]*>.*?</c>')

TOO_MANY_ROWS = fatal(
    "too_large",
    "{feature} has over {most:.0f} rows or {size:.0f} MB, which is the most that can be taken. "
    "Give one part of it.",
)
XLS_FORMULAS = fatal(
    "unread_formulas",
    "{feature} has formulas, whose values cannot be read from an .xls file. Save it as .xlsx.",
)
UNCOMPUTED = fatal(
    "unread_formulas",
    "{feature} has formulas whose values were never computed. Open it in a spreadsheet and save "
    "it.",
)


def file_of(source: str) -> Path:
    """From 'book.xlsx|layername=Pipes'."""
    return Path(source.partition("|layername=")[0])


def is_table_file(value: object) -> bool:
    if not isinstance(value, str) or "|subset=" in value:
        return False
    path = file_of(value)
    return path.suffix.lower() in TEXT_TABLES + WORKBOOKS and path.is_file()


def check_table_file(path: Path, most_rows: int, journal: Journal) -> None:
    """Reads no further than the limit. A damaged file is left for its reader to refuse."""
    suffix, is_large = path.suffix.lower(), False
    try:
        if suffix == ".xls" and _has_xls_formulas(path.read_bytes()):
            raise journal.failure(XLS_FORMULAS, path.name)
        if suffix in TEXT_TABLES:
            with path.open("rb") as file:
                is_large = _has_more(file, b"\n", most_rows)
        elif suffix in (".xlsx", ".ods"):
            is_large = _is_large_workbook(path, most_rows, journal)
    except (OSError, zipfile.BadZipFile):
        return
    if is_large:
        raise journal.failure(TOO_MANY_ROWS, path.name, most=most_rows, size=MOST_BYTES / 2**20)


def _has_more(file: IO[bytes], mark: bytes, most: int) -> bool:
    count = size = 0
    while chunk := file.read(CHUNK_BYTES):
        count, size = count + chunk.count(mark), size + len(chunk)
        if count > most + 1 or size > MOST_BYTES:  # the header is a row too
            return True
    return False


def _is_large_workbook(path: Path, most_rows: int, journal: Journal) -> bool:
    with zipfile.ZipFile(path) as book:
        for part in (one for one in book.namelist() if re.search(r"sheets/[^/]+xml|^content", one)):
            with book.open(part) as file:
                if _has_more(file, b"table-row>" if "content" in part else b"</row>", most_rows):
                    return True
            cells = book.read(part)
            if b"</f>" in cells and _XLSX_UNCOMPUTED.search(_XLSX_EMPTY_TEXT.sub(b"", cells)):
                raise journal.failure(UNCOMPUTED, path.name)
    return False


def _has_xls_formulas(data: bytes) -> bool:
    lengths = (struct.unpack("<HH", found[1] + found[2]) for found in _XLS_FORMULA.finditer(data))
    return any(expression > 0 and whole == 22 + expression for whole, expression in lengths)
