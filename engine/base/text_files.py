"""The text in a file whose encoding nobody states."""

import codecs
import re

_BESIDE_LATIN = re.compile(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]")
_AMONG_THEMSELVES = re.compile(rb"(?<![A-Za-z])[\xc0-\xff](?![A-Za-z])")


def decoded(data: bytes, encoding: str = "") -> tuple[str, str]:
    """The text without padding, and the encoding that it was read in."""
    encoding = encoding or _encoding_of(data)
    return data.decode(encoding, "replace").replace("\0", "").lstrip("\ufeff").rstrip(
        "\x1a"
    ), encoding


def _encoding_of(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if data[:2].count(0) == 1:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # Accented letters stand within Latin words, while Cyrillic ones make words of their own.
        is_western = len(_BESIDE_LATIN.findall(data)) > len(_AMONG_THEMSELVES.findall(data))
        return "cp1252" if is_western else "cp1251"
    return "utf-8"
